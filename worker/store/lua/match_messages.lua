-- Drop the messages that outnumber the queued jobs, and say how many are missing.
local messages = ARGV[1]
local missing = counted('jobs:queued') - redis.call('LLEN', messages)
if missing < 0 then redis.call('LTRIM', messages, -missing, -1) end
return math.max(missing, 0)
