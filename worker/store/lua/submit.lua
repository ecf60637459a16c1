guard()
local id, owner, most_queued, digest, fingerprint, instance, baseline = unpack(ARGV, 1, 7)
upgrade(owner)

if get(id, 'status') then return { 'new', record(id) } end
local earlier = digest ~= '' and redis.call('GET', idempotency_key(owner, digest))
if earlier then
  if get(earlier, 'fingerprint') ~= fingerprint then return { 'key_reused' } end
  return { 'repeated', record(earlier) }
end
local refusal = lack_of_room(owner, 1, most_queued, #instance + #baseline)
if refusal then return { refusal } end

redis.call('SET', part_key(id, 'instance'), instance)
if baseline ~= '' then redis.call('SET', part_key(id, 'baseline'), baseline) end
remember_request(job_key(id), id, owner, digest, fingerprint)
create(id, owner, unpack(ARGV, 8))
return { 'new', record(id) }
