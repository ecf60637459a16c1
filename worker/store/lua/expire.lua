guard()
local retention, limit = unpack(ARGV)
local ids = redis.call('ZRANGEBYSCORE', ENDED, '-inf', now() - retention, 'LIMIT', 0, limit)
for _, id in ipairs(ids) do remove(id) end
return ids
