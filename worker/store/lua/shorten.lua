guard()
local latest = now() + ARGV[1]
for _, index in ipairs({ LEASES, SLOTS }) do
  for _, name in ipairs(redis.call('ZRANGEBYSCORE', index, latest, '+inf')) do
    redis.call('ZADD', index, latest, name)
  end
end
