-- The solving processes that are named count as ready for so many milliseconds.
guard()
local time = now()
for position = 2, #ARGV do redis.call('ZADD', SLOTS, time + ARGV[1], ARGV[position]) end
redis.call('ZREMRANGEBYSCORE', SLOTS, '-inf', time)
