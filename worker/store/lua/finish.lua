#!lua flags=allow-oom
local id, token, status, outcome = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
if status == 'failed' then
  set(id, 'error', outcome)
else
  redis.call('SET', part_key(id, 'result'), outcome)
end
conclude(id, status, status ~= 'failed')
return 1
