guard()
local id, token, status, result, outcome, flows = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
redis.call('SET', part_key(id, 'result'), result)
if outcome ~= '' then redis.call('SET', part_key(id, 'outcome'), outcome) end
conclude(id, status, true)
-- They only save time, so no room is reserved for them.
if flows ~= '' and not lack_of_storage(get(id, 'owner'), #flows) then
  redis.call('SET', part_key(id, 'flows'), flows)
  weigh_job(id)
end
return 1
