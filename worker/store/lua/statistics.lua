local bounds = {}
for position, bound in ipairs(BUCKETS) do bounds[position] = tostring(bound) end
return { redis.call('ZCOUNT', SLOTS, now(), '+inf'), redis.call('HGETALL', COUNTERS), bounds }
