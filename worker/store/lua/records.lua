-- Reading and writing a record's fields.

local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

local function get(id, field) return redis.call('HGET', job_key(id), field) end
local function set(id, ...) redis.call('HSET', job_key(id), ...) end
local function owns(owner, id) return get(id, 'owner') == owner end
local function count(name, by) return redis.call('HINCRBY', COUNTERS, name, by) end
local function counted(name) return tonumber(redis.call('HGET', COUNTERS, name) or 0) end
local function points_of(sweep) return redis.call('ZRANGE', points_key(sweep), 0, -1) end

local function record(id)
  local fields = redis.call('HGETALL', job_key(id))
  local position = redis.call('ZRANK', line_key(get(id, 'owner')), id)
  if position then
    fields[#fields + 1] = 'queue_position'
    fields[#fields + 1] = tostring(position)
  end
  return fields
end

local function with_parts(id, parts)
  local reply, sweep = { record(id) }, get(id, 'sweep_id')
  for position, part in ipairs(parts) do
    local shared = part == 'instance' and sweep
    reply[position + 1] = redis.call('GET', shared and sweep_instance_key(sweep) or part_key(id, part))
  end
  return reply
end

local function sweep_with(id, outcomes)
  local points = points_of(id)
  for position, point in ipairs(points) do
    local fields = redis.call('HMGET', job_key(point), 'id', 'value', 'status', 'error', 'error_code', 'has_result', 'keep')
    if outcomes then fields[#fields + 1] = redis.call('GET', part_key(point, 'outcome')) end
    points[position] = fields
  end
  return { redis.call('HGETALL', sweep_key(id)), points }
end
