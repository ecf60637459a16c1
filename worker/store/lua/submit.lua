guard()
local id, owner, limits, digest, fingerprint, reserved, instance, baseline = unpack(ARGV, 1, 8)

if get(id, 'status') then return { 'new', record(id) } end
local earlier = digest ~= '' and redis.call('GET', idempotency_key(owner, digest))
if earlier then
  if get(earlier, 'fingerprint') ~= fingerprint then return { 'key_reused' } end
  return { 'repeated', record(earlier) }
end
local refused = refusal(owner, 1, #instance + #baseline + reserved, limits)
if refused then return refused end

redis.call('SET', part_key(id, 'instance'), instance)
if baseline ~= '' then redis.call('SET', part_key(id, 'baseline'), baseline) end
remember_request(job_key(id), id, owner, digest, fingerprint)
create(id, owner, reserved, unpack(ARGV, 9))
return { 'new', record(id) }
