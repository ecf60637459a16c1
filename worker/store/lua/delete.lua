guard()
local id, owner = unpack(ARGV)
if get(id, 'owner') ~= owner then return 0 end
remove(id)
return 1
