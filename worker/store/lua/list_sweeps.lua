local owner, before, limit = unpack(ARGV)
local sweeps = redis.call('ZREVRANGEBYSCORE', sweeps_key(owner), '(' .. before, '-inf', 'LIMIT', 0, limit)
for position, id in ipairs(sweeps) do sweeps[position] = sweep_with(id) end
return sweeps
