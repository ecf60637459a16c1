#!lua flags=allow-oom
local slot, lifetime = unpack(ARGV)
local time = now()
redis.call('ZADD', SLOTS, time + lifetime, slot)
redis.call('ZREMRANGEBYSCORE', SLOTS, '-inf', time)
