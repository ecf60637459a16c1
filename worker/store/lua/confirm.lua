-- The reply to a claim has arrived, so from here on the attempt counts.
guard()
local id, token = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
redis.call('HDEL', job_key(id), 'unconfirmed')
return 1
