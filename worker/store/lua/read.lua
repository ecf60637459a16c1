local id, owner = unpack(ARGV, 1, 2)
if get(id, 'owner') ~= owner then return nil end
return with_parts(id, { unpack(ARGV, 3) })
