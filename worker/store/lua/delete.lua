guard()
local id, owner = unpack(ARGV)
if not owns(owner, id) then return 0 end
remove(id)
return 1
