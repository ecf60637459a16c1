-- Making, reading, amending and removing jobs and sweeps.

-- New jobs stop short of the store's memory limit, to leave room for accepted ones to finish.
local SHARE_FOR_NEW_JOBS = 0.9

local function lack_of_room(owner, jobs, most_queued, bytes)
  if redis.call('ZCARD', list_key(owner, 'queued')) + jobs > tonumber(most_queued) then return 'queue_full' end
  local memory = redis.pcall('INFO', 'memory')
  if type(memory) ~= 'string' then return nil end
  local used, most = memory:match('used_memory:(%d+)'), tonumber(memory:match('maxmemory:(%d+)') or 0)
  if most > 0 and used + bytes > most * SHARE_FOR_NEW_JOBS then return 'store_full' end
end

local function remember_request(key, id, owner, digest, fingerprint)
  if digest == '' then return end
  redis.call('HSET', key, 'idempotency', digest, 'fingerprint', fingerprint)
  redis.call('SET', idempotency_key(owner, digest), id)
end

local function forget_request(key, owner)
  local digest = redis.call('HGET', key, 'idempotency')
  if digest then redis.call('DEL', idempotency_key(owner, digest)) end
end

local function create(id, owner, ...)
  upgrade(owner)
  local number = count('number', 1)
  set(id, 'id', id, 'owner', owner, 'number', number, 'created_at', now(), ...)
  redis.call('ZADD', list_key(owner, 'all'), number, id)
  join_study(id, owner)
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

local function points_of(sweep) return redis.call('ZRANGE', points_key(sweep), 0, -1) end

local function with_parts(id, parts)
  local reply, sweep = { record(id) }, get(id, 'sweep_id')
  for position, part in ipairs(parts) do
    local shared = part == 'instance' and sweep
    reply[position + 1] = redis.call('GET', shared and sweep_key(sweep) .. ':instance' or part_key(id, part))
  end
  return reply
end

local function sweep_with(id, outcomes)
  local points = points_of(id)
  for position, point in ipairs(points) do
    points[position] = redis.call('HMGET', job_key(point), 'id', 'value', 'status', 'error', 'has_result', 'keep')
    if outcomes then points[position][7] = redis.call('GET', part_key(point, 'outcome')) end
  end
  return { redis.call('HGETALL', sweep_key(id)), points }
end

-- A sweep goes with its last point.
local function remove(id)
  local owner, sweep = get(id, 'owner'), get(id, 'sweep_id')
  upgrade(owner)
  leave_status(id)
  for _, index in ipairs({ list_key(owner, 'all'), list_key(owner, 'kept'), study_key(owner, get(id, 'study_id')) }) do
    redis.call('ZREM', index, id)
  end
  forget_request(job_key(id), owner)
  for _, part in ipairs(PARTS) do redis.call('UNLINK', part_key(id, part)) end
  redis.call('DEL', job_key(id))
  announce(id)
  if not sweep then return end
  redis.call('ZREM', points_key(sweep), id)
  announce(sweep)
  if redis.call('EXISTS', points_key(sweep)) == 1 then return end
  forget_request(sweep_key(sweep), owner)
  redis.call('ZREM', sweeps_key(owner), sweep)
  redis.call('UNLINK', sweep_key(sweep), sweep_key(sweep) .. ':instance')
end
