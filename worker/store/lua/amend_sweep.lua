guard()
local id, owner, renames, name, keep = unpack(ARGV)
if redis.call('HGET', sweep_key(id), 'owner') ~= owner then return 0 end
if renames == '1' then rename(sweep_key(id), name) end
for _, point in ipairs(keep ~= '' and points_of(id) or {}) do set_kept(point, keep == '1') end
return 1
