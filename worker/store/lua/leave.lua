guard()
redis.call('ZREM', SLOTS, ARGV[1])
