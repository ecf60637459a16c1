#!lua flags=allow-oom
local id, token = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
if get(id, 'cancel_requested') then
  conclude_cancelled(id)
else
  revoke(id)
  redis.call('HINCRBY', job_key(id), 'attempts', -1)
  count('handed_back', 1)
  enqueue(id)
end
return 1
