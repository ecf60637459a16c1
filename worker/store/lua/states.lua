-- A job's way from one status to the next.
local BUCKETS = { 0.01, 0.05, 0.25, 1, 5, 15, 60, 300, 900, 3600 }

local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

local function get(id, field) return redis.call('HGET', job_key(id), field) end
local function set(id, ...) redis.call('HSET', job_key(id), ...) end
local function record(id) return redis.call('HGETALL', job_key(id)) end
local function count(name, by) return redis.call('HINCRBY', COUNTERS, name, by) end
local function announce(id) redis.call('XADD', CHANGES, 'MAXLEN', '~', 1000, '*', 'job', id) end
local function ring() redis.call('XADD', BELL, 'MAXLEN', '~', 100, '*', 'ring', 1) end

-- The attempt has its lease for so long, and its process counts as a worker for half of that.
local function renew(id, slot, lease)
  local time = now()
  if id then redis.call('ZADD', LEASES, time + lease, id) end
  redis.call('ZADD', SLOTS, time + lease / 2, slot)
end

local function observe(histogram, milliseconds)
  local bucket = '+Inf'
  for position = #BUCKETS, 1, -1 do
    if milliseconds <= BUCKETS[position] * 1000 then bucket = BUCKETS[position] end
  end
  count(histogram .. ':' .. bucket, 1)
  count(histogram .. ':milliseconds', math.max(milliseconds, 0))
end

local function emit(id, kind, data)
  local number = redis.call('HINCRBY', job_key(id), 'last_event', 1)
  redis.call('XADD', part_key(id, 'events'), number .. '-0', kind, data)
end

local function leave_status(id)
  local status = get(id, 'status')
  if not status then return end
  redis.call('ZREM', list_key(get(id, 'owner'), status), id)
  for _, index in ipairs({ QUEUE, LEASES, ENDED }) do redis.call('ZREM', index, id) end
  count('jobs:' .. status, -1)
  if status == 'running' and redis.call('ZCARD', QUEUE) > 0 then ring() end
end

local function enter_status(id, status)
  leave_status(id)
  set(id, 'status', status)
  redis.call('ZADD', list_key(get(id, 'owner'), status), get(id, 'number'), id)
  count('jobs:' .. status, 1)
  local fields, snapshot = record(id), {}
  for position = 1, #fields, 2 do snapshot[fields[position]] = fields[position + 1] end
  emit(id, 'status', cjson.encode(snapshot))
  announce(id)
end

-- A job keeps its number, so one that was interrupted goes back ahead of those that came after it.
local function enqueue(id)
  set(id, 'queued_at', now())
  enter_status(id, 'queued')
  redis.call('ZADD', QUEUE, get(id, 'number'), id)
  redis.call('ZADD', TURNS, 'NX', 0, get(id, 'owner'))
  ring()
end

-- Take the job from its attempt, which can then write no more.
local function revoke(id)
  redis.call('HDEL', job_key(id), 'token', 'batch', 'unconfirmed')
end

local function conclude(id, status, has_result)
  local time = now()
  if get(id, 'progress_in_stream') == '0' then emit(id, 'progress', get(id, 'progress')) end
  if get(id, 'status') == 'running' then observe('solve', time - get(id, 'claimed_at')) end
  revoke(id)
  set(id, 'finished_at', time, 'has_result', has_result and 1 or 0)
  enter_status(id, status)
  if has_result then emit(id, 'result', '') end
  if not get(id, 'keep') then redis.call('ZADD', ENDED, time, id) end
  count('ended:' .. status, 1)
  if get(id, 'sweep_id') then announce(get(id, 'sweep_id')) end
end

-- With no worker to write a result, a saved design stands as one, and is priced when it is read.
local function conclude_cancelled(id)
  conclude(id, 'cancelled', redis.call('EXISTS', part_key(id, 'design')) == 1)
end

-- Queue the job again as if this attempt had never been.
local function hand_back(id)
  revoke(id)
  redis.call('HINCRBY', job_key(id), 'attempts', -1)
  enqueue(id)
end

-- False if it had ended already.
local function cancel(id)
  local status = get(id, 'status')
  if status ~= 'queued' and status ~= 'running' then return false end
  set(id, 'cancel_requested', 1)
  if status == 'queued' then conclude_cancelled(id) end
  return true
end

local function held_with(token)
  for _, id in ipairs(redis.call('ZRANGE', LEASES, 0, -1)) do
    if get(id, 'token') == token then return id end
  end
end
