-- A webhook's state is on its job or sweep: `waiting` for the end, `sending`, and then `delivered` or `failed`.

local function send_webhook(key)
  if redis.call('HGET', key, 'webhook_status') ~= 'waiting' then return end
  redis.call('HSET', key, 'webhook_status', 'sending', 'webhook_due_at', now())
  redis.call('ZADD', DELIVERIES, now(), key)
end

local function send_webhook_if_ended(sweep)
  if redis.call('HGET', sweep_key(sweep), 'webhook_status') ~= 'waiting' then return end
  for _, point in ipairs(points_of(sweep)) do
    if not get(point, 'finished_at') then return end
  end
  send_webhook(sweep_key(sweep))
end
