guard()
local id, owner = unpack(ARGV)
if get(id, 'owner') ~= owner then return nil end
cancel(id)
return record(id)
