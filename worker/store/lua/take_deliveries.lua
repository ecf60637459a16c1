-- Jobs and sweeps whose webhook is due. Each is due again after the lease, in case its sender dies.
local lease, limit = unpack(ARGV)
local keys, jobs, sweeps = redis.call('ZRANGEBYSCORE', DELIVERIES, '-inf', now(), 'LIMIT', 0, limit), {}, {}
if #keys > 0 then guard() end
for _, key in ipairs(keys) do
  local id = redis.call('HGET', key, 'id')
  redis.call('ZADD', DELIVERIES, now() + lease, key)
  redis.call('HINCRBY', key, 'webhook_attempts', 1)
  if key == job_key(id) then jobs[#jobs + 1] = record(id) else sweeps[#sweeps + 1] = sweep_with(id) end
end
return { jobs, sweeps }
