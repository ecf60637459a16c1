#!lua flags=allow-oom
local token, lease = unpack(ARGV)
local id = held_with(token)
if not id then
  id = redis.call('ZRANGE', QUEUE, 0, 0)[1]
  if not id then return nil end
  local time = now()
  observe('wait', time - get(id, 'queued_at'))
  set(id, 'token', token, 'batch', 0, 'claimed_at', time)
  redis.call('HSETNX', job_key(id), 'started_at', time)
  redis.call('HINCRBY', job_key(id), 'attempts', 1)
  enter_status(id, 'running')
  redis.call('ZADD', LEASES, time + lease, id)
end
return with_parts(id, { 'instance', 'design', 'baseline' })
