guard()
local id, owner = unpack(ARGV)
if redis.call('HGET', sweep_key(id), 'owner') ~= owner then return 0 end
for _, point in ipairs(points_of(id)) do
  if cancel(point) then redis.call('HSET', sweep_key(id), 'cancel_requested', 1) end
end
return 1
