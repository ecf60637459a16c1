guard()
local id, owner = unpack(ARGV)
if redis.call('HGET', sweep_key(id), 'owner') ~= owner then return 0 end
for _, point in ipairs(points_of(id)) do remove(point) end
return 1
