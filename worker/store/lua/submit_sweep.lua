guard()
local id, owner, most_queued, digest, fingerprint, instance = unpack(ARGV, 1, 6)
-- The fields of the sweep; of all its points; and of each point, beginning with its id. Names and values in turn.
local fields, common, points = cjson.decode(ARGV[7]), cjson.decode(ARGV[8]), cjson.decode(ARGV[9])

if redis.call('EXISTS', sweep_key(id)) == 1 then return { 'new', sweep_with(id) } end
local earlier = digest ~= '' and redis.call('GET', idempotency_key(owner, digest))
if earlier then
  if redis.call('HGET', sweep_key(earlier), 'fingerprint') ~= fingerprint then return { 'key_reused' } end
  return { 'repeated', sweep_with(earlier) }
end
local refusal = lack_of_room(owner, #points, most_queued, #instance + #points * 2 * #ARGV[8])
if refusal then return { refusal } end

local number = count('sweeps', 1)
redis.call('HSET', sweep_key(id), 'id', id, 'owner', owner, 'number', number, 'created_at', now(), unpack(fields))
redis.call('SET', sweep_key(id) .. ':instance', instance)
redis.call('ZADD', sweeps_key(owner), number, id)
remember_request(sweep_key(id), id, owner, digest, fingerprint)
for position, point in ipairs(points) do
  redis.call('ZADD', points_key(id), position, point[1])
  set(point[1], 'sweep_id', id, unpack(common))
  create(point[1], owner, unpack(point, 2))
end
return { 'new', sweep_with(id) }
