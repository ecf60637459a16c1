-- Making, amending and removing jobs and sweeps.

-- The reply that refuses so many new jobs of so many bytes in all, if they do not fit.
local function refusal(owner, jobs, bytes, limits)
  local most_queued, quota, is_shared = unpack(cjson.decode(limits))
  if redis.call('ZCARD', line_key(owner)) + jobs > most_queued then return { 'queue_full' } end
  remember_quota(quota, is_shared)
  bytes = bytes + jobs * INDEX_BYTES
  local reason, held, most = lack_of_storage(owner, bytes)
  return reason and { reason, bytes, held, most }
end

local function remember_request(key, id, owner, digest, fingerprint)
  if digest == '' then return end
  redis.call('HSET', key, 'idempotency', digest, 'fingerprint', fingerprint)
  redis.call('SET', idempotency_key(owner, digest), id)
end

local function forget_request(key)
  local owner, digest = unpack(redis.call('HMGET', key, 'owner', 'idempotency'))
  if digest then redis.call('DEL', idempotency_key(owner, digest)) end
end

local function join_study(id)
  local study = get(id, 'study_id') or id
  set(id, 'study_id', study)
  redis.call('ZADD', study_key(get(id, 'owner'), study), get(id, 'number'), id)
end

local function create(id, owner, reserved, ...)
  local number = count('number', 1)
  set(id, 'id', id, 'owner', owner, 'number', number, 'created_at', now(), ...)
  redis.call('ZADD', list_key(owner, 'all'), number, id)
  redis.call('SET', former_key(id), FORMAT)
  join_study(id)
  charge(job_key(id), 'reserved', tonumber(reserved))
  enqueue(id)
end

local function rename(key, name)
  if name == '' then redis.call('HDEL', key, 'name') else redis.call('HSET', key, 'name', name) end
end

-- A job that is let go has the whole retention time again, so that one slip does not lose it.
local function set_kept(id, keep)
  local kept = list_key(get(id, 'owner'), 'kept')
  if keep then
    set(id, 'keep', 1)
    redis.call('ZADD', kept, get(id, 'number'), id)
    redis.call('ZREM', ENDED, id)
  elseif redis.call('HDEL', job_key(id), 'keep') == 1 then
    redis.call('ZREM', kept, id)
    if get(id, 'finished_at') then
      set(id, 'let_go_at', now())
      redis.call('ZADD', ENDED, get(id, 'let_go_at'), id)
    end
  end
end

local function forget(key)
  forget_request(key)
  discharge(key)
  redis.call('ZREM', DELIVERIES, key)
  redis.call('DEL', key)
end

-- A sweep goes with its last point.
local function remove(id)
  local owner, sweep = get(id, 'owner'), get(id, 'sweep_id')
  leave_status(id)
  for _, index in ipairs({ list_key(owner, 'all'), list_key(owner, 'kept'), study_key(owner, get(id, 'study_id')) }) do
    redis.call('ZREM', index, id)
  end
  for _, part in ipairs(PARTS) do redis.call('UNLINK', part_key(id, part)) end
  redis.call('DEL', former_key(id))
  forget(job_key(id))
  announce(id)
  if not sweep then return end
  redis.call('ZREM', points_key(sweep), id)
  announce(sweep)
  if redis.call('EXISTS', points_key(sweep)) == 1 then return send_webhook_if_ended(sweep) end
  redis.call('ZREM', sweeps_key(owner), sweep)
  redis.call('UNLINK', sweep_instance_key(sweep))
  forget(sweep_key(sweep))
end
