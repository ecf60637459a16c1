#!lua flags=no-writes
local messages = ARGV[1]
return math.max(redis.call('ZCARD', QUEUE) - redis.call('LLEN', messages), 0)
