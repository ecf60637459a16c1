#!lua flags=allow-oom
-- New jobs stop short of the store's memory limit, to leave room for accepted ones to finish.
local SHARE_FOR_NEW_JOBS = 0.9
local id, owner, most_queued, digest, fingerprint, instance, baseline = unpack(ARGV, 1, 7)

local function is_full()
  local memory = redis.pcall('INFO', 'memory')
  if type(memory) ~= 'string' then return false end
  local used, most = memory:match('used_memory:(%d+)'), tonumber(memory:match('maxmemory:(%d+)') or 0)
  return most > 0 and used + #instance + #baseline > most * SHARE_FOR_NEW_JOBS
end

if get(id, 'status') then return { 'new', record(id) } end
local earlier = digest ~= '' and redis.call('GET', idempotency_key(owner, digest))
if earlier then
  if get(earlier, 'fingerprint') ~= fingerprint then return { 'key_reused' } end
  return { 'repeated', record(earlier) }
end
if redis.call('ZCARD', list_key(owner, 'queued')) >= tonumber(most_queued) then return { 'queue_full' } end
if is_full() then return { 'store_full' } end

local number = count('number', 1)
redis.call('SET', part_key(id, 'instance'), instance)
if baseline ~= '' then redis.call('SET', part_key(id, 'baseline'), baseline) end
set(id, 'id', id, 'owner', owner, 'number', number, 'created_at', now(), unpack(ARGV, 8))
if digest ~= '' then
  set(id, 'idempotency', digest, 'fingerprint', fingerprint)
  redis.call('SET', idempotency_key(owner, digest), id)
end
redis.call('ZADD', list_key(owner, 'all'), number, id)
enqueue(id)
return { 'new', record(id) }
