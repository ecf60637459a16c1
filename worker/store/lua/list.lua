local owner, status, before, limit = unpack(ARGV)
local ids = redis.call('ZREVRANGEBYSCORE', list_key(owner, status), '(' .. before, '-inf', 'LIMIT', 0, limit)
local records = {}
for position, id in ipairs(ids) do records[position] = record(id) end
return records
