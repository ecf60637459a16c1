guard()
local id, owner = unpack(ARGV)
if not owns(owner, id) then return nil end
cancel(id)
return record(id)
