guard()
local id, owner, limits, digest, fingerprint, reserved, instance = unpack(ARGV, 1, 7)
-- The fields of the sweep; of all its points; and of each point, beginning with its id. Names and values in turn.
local fields, common, points = cjson.decode(ARGV[8]), cjson.decode(ARGV[9]), cjson.decode(ARGV[10])

if redis.call('EXISTS', sweep_key(id)) == 1 then return { 'new', sweep_with(id) } end
local earlier = digest ~= '' and redis.call('GET', idempotency_key(owner, digest))
if earlier then
  if redis.call('HGET', sweep_key(earlier), 'fingerprint') ~= fingerprint then return { 'key_reused' } end
  return { 'repeated', sweep_with(earlier) }
end
local refused = refusal(owner, #points, #instance + #points * reserved, limits)
if refused then return refused end

local number = count('sweeps', 1)
redis.call('HSET', sweep_key(id), 'id', id, 'owner', owner, 'number', number, 'created_at', now(), unpack(fields))
redis.call('SET', sweep_instance_key(id), instance)
redis.call('ZADD', sweeps_key(owner), number, id)
remember_request(sweep_key(id), id, owner, digest, fingerprint)
for position, point in ipairs(points) do
  redis.call('ZADD', points_key(id), position, point[1])
  set(point[1], 'sweep_id', id, unpack(common))
  create(point[1], owner, reserved, unpack(point, 2))
end
weigh_sweep(id)
return { 'new', sweep_with(id) }
