-- The id of the latest change.
local last = redis.call('XREVRANGE', CHANGES, '+', '-', 'COUNT', 1)[1]
return last and last[1] or '0-0'
