local bounds = {}
for position, bound in ipairs(BUCKETS) do bounds[position] = tostring(bound) end
local used, most = store_memory()
return {
  redis.call('ZCOUNT', SLOTS, now(), '+inf'), redis.call('HGETALL', COUNTERS), bounds,
  used, most < math.huge and most or 0, redis.call('ZCARD', DELIVERIES),
}
