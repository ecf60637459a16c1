-- The id of a stream's last entry.
local last = redis.call('XREVRANGE', ARGV[1], '+', '-', 'COUNT', 1)[1]
return last and last[1] or '0-0'
