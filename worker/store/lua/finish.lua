guard()
local id, token, status, text, outcome = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
if status == 'failed' then
  set(id, 'error', text)
else
  redis.call('SET', part_key(id, 'result'), text)
  if outcome ~= '' then redis.call('SET', part_key(id, 'outcome'), outcome) end
end
conclude(id, status, status ~= 'failed')
return 1
