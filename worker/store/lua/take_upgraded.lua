-- How many jobs an upgrade moved. Only the first to ask is told.
local jobs = counted('upgraded')
if jobs > 0 then redis.call('HDEL', COUNTERS, 'upgraded') end
return jobs
