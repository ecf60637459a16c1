local id, owner = unpack(ARGV, 1, 2)
if not owns(owner, id) then return nil end
return with_parts(id, { unpack(ARGV, 3) })
