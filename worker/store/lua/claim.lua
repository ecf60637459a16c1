guard()
local token, lease = unpack(ARGV)

-- The first in line of the owner who has the fewest running or, among equals, has waited longest for a turn.
local function next_job()
  local chosen, fewest = nil, math.huge
  for _, owner in ipairs(redis.call('ZRANGE', TURNS, 0, -1)) do
    local first = redis.call('ZRANGE', line_key(owner), 0, 0)[1]
    local running = first and redis.call('ZCARD', list_key(owner, 'running'))
    if first and running < fewest then chosen, fewest = first, running end
  end
  if chosen then redis.call('ZADD', TURNS, count('turn', 1), get(chosen, 'owner')) end
  return chosen
end

local function held_already()
  for _, id in ipairs(redis.call('ZRANGE', LEASES, 0, -1)) do
    if get(id, 'token') == token then return id end
  end
end

-- For a sweep's point: that of the nearest lower value to have succeeded, which also fits a higher budget.
local function neighbouring_design(id)
  local sweep, design = get(id, 'sweep_id'), nil
  for _, point in ipairs(sweep and points_of(sweep) or {}) do
    if point == id then break end
    if get(point, 'status') == 'succeeded' then design = part_key(point, 'design') end
  end
  return design and redis.call('GET', design) or false
end

local id = held_already()
if not id then
  id = next_job()
  if not id then return nil end
  local time = now()
  observe('wait', time - get(id, 'queued_at'))
  set(id, 'token', token, 'batch', 0, 'unconfirmed', 1, 'claimed_at', time)
  redis.call('HSETNX', job_key(id), 'started_at', time)
  redis.call('HINCRBY', job_key(id), 'attempts', 1)
  enter_status(id, 'running')
end
redis.call('ZADD', LEASES, now() + lease, id)
return { with_parts(id, { 'instance', 'design', 'baseline' }), neighbouring_design(id) }
