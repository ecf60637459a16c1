local id, owner, with_outcomes = unpack(ARGV)
if redis.call('HGET', sweep_key(id), 'owner') ~= owner then return nil end
return sweep_with(id, with_outcomes == '1')
