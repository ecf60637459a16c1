local id, owner, first, limit = unpack(ARGV)
if not owns(owner, id) then return nil end
return { record(id), redis.call('XRANGE', part_key(id, 'events'), first .. '-0', '+', 'COUNT', limit) }
