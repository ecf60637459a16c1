-- A job's way from one status to the next.
local BUCKETS = { 0.01, 0.05, 0.25, 1, 5, 15, 60, 300, 900, 3600 }
-- One step of priority outweighs any difference between jobs' numbers.
local PRIORITY_STEP = 2 ^ 44

local function announce(id) redis.call('XADD', CHANGES, 'MAXLEN', '~', 1000, '*', 'job', id) end

local function observe(histogram, milliseconds)
  local bucket = '+Inf'
  for position = #BUCKETS, 1, -1 do
    if milliseconds <= BUCKETS[position] * 1000 then bucket = BUCKETS[position] end
  end
  count(histogram .. ':' .. bucket, 1)
  count(histogram .. ':milliseconds', math.max(milliseconds, 0))
end

-- Each event is a kind and then its data.
local function emit(id, events)
  local key, number = part_key(id, 'events'), tonumber(get(id, 'last_event') or 0)
  for position = 1, #events, 2 do
    number = number + 1
    redis.call('XADD', key, number .. '-0', events[position], events[position + 1])
  end
  set(id, 'last_event', number)
end

local function leave_status(id)
  local status = get(id, 'status')
  if not status then return end
  local owner = get(id, 'owner')
  for _, index in ipairs({ list_key(owner, status), line_key(owner), LEASES, ENDED }) do
    redis.call('ZREM', index, id)
  end
  count('jobs:' .. status, -1)
end

-- A job keeps its number, so one that was interrupted goes back ahead of its equals that came after it.
local function join_line(id)
  local owner = get(id, 'owner')
  redis.call('ZADD', line_key(owner), get(id, 'number') - get(id, 'priority') * PRIORITY_STEP, id)
  redis.call('ZADD', TURNS, 'NX', 0, owner)
end

local function enter_status(id, status)
  leave_status(id)
  set(id, 'status', status)
  redis.call('ZADD', list_key(get(id, 'owner'), status), get(id, 'number'), id)
  count('jobs:' .. status, 1)
  if status == 'queued' then join_line(id) end
  local fields, snapshot = record(id), {}
  for position = 1, #fields, 2 do snapshot[fields[position]] = fields[position + 1] end
  emit(id, { 'status', cjson.encode(snapshot) })
  announce(id)
end

local function enqueue(id)
  set(id, 'queued_at', now())
  enter_status(id, 'queued')
  weigh_job(id)
end

-- Take the job from its attempt, which can then write no more.
local function revoke(id)
  redis.call('HDEL', job_key(id), 'token', 'batch', 'unconfirmed')
end

local function conclude(id, status, has_result)
  local time = now()
  if get(id, 'progress_in_stream') == '0' then emit(id, { 'progress', get(id, 'progress') }) end
  if get(id, 'status') == 'running' then observe('solve', time - get(id, 'claimed_at')) end
  revoke(id)
  set(id, 'finished_at', time, 'has_result', has_result and 1 or 0)
  send_webhook(job_key(id))
  enter_status(id, status)
  if has_result then emit(id, { 'result', '' }) end
  if not get(id, 'keep') then redis.call('ZADD', ENDED, time, id) end
  count('ended:' .. status, 1)
  if has_result and redis.call('EXISTS', part_key(id, 'result')) == 0 then weigh_job(id) else settle(id) end
  local sweep = get(id, 'sweep_id')
  if not sweep then return end
  send_webhook_if_ended(sweep)
  announce(sweep)
end

local function fail(id, code, reason)
  set(id, 'error_code', code, 'error', reason)
  conclude(id, 'failed', false)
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

-- The attempt stops through no fault of the job's.
local function give_up(id)
  if get(id, 'cancel_requested') then return conclude_cancelled(id) end
  count('handed_back', 1)
  hand_back(id)
end

-- False if it had ended already.
local function cancel(id)
  local status = get(id, 'status')
  if status ~= 'queued' and status ~= 'running' then return false end
  set(id, 'cancel_requested', 1)
  if status == 'queued' then conclude_cancelled(id) end
  return true
end
