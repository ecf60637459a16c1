-- With the status `sending`, it is due again after the pause.
guard()
local kind, id, status, cause, pause = unpack(ARGV)
local key = kind == 'job' and job_key(id) or sweep_key(id)
if redis.call('HGET', key, 'webhook_status') ~= 'sending' then return end
redis.call('HSET', key, 'webhook_status', status, 'webhook_error', cause)
if status == 'sending' then return redis.call('ZADD', DELIVERIES, now() + pause, key) end
redis.call('ZREM', DELIVERIES, key)
count('webhooks:' .. status, 1)
