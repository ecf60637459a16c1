guard()
local id, result = unpack(ARGV)
if get(id, 'has_result') == '1' and redis.call('SET', part_key(id, 'result'), result, 'NX') then settle(id) end
