-- The migration to format 3, which gave each job its study and its sunk cost.

local function join_study(id, owner)
  local study = get(id, 'study_id') or id
  set(id, 'study_id', study)
  redis.call('ZADD', study_key(owner, study), get(id, 'number'), id)
  redis.call('HSET', COUNTERS, 'upgraded:' .. owner, get(id, 'number'))
end

local function sunk_cost_of(id, parent)
  local vary, inherited = get(id, 'vary'), tonumber(get(parent, 'sunk_cost') or 0)
  if vary == 'build_cost_scale' then return inherited * get(id, 'value') end
  -- It is the last key of a text that may be very long.
  local baseline = redis.call('GET', part_key(id, 'baseline')) or ''
  return inherited + tonumber(baseline:sub(-60):match('"sunk_cost":([^,}]+)}$') or 0)
end

-- Whatever shows, makes or removes an owner's jobs calls this first. Parents come before their children.
local function upgrade(owner)
  local done = redis.call('HGET', COUNTERS, 'upgraded:' .. owner) or 0
  local ids = redis.call('ZRANGEBYSCORE', list_key(owner, 'all'), '(' .. done, '+inf')
  if #ids > 0 then guard() end
  for _, id in ipairs(ids) do
    local parent = get(id, 'parent_id')
    if parent and not get(id, 'study_id') then
      set(id, 'study_id', get(parent, 'study_id') or parent)
      set(id, 'sunk_cost', string.format('%.17g', sunk_cost_of(id, parent)))
    end
    join_study(id, owner)
  end
end

local function owns(owner, id)
  upgrade(owner)
  return get(id, 'owner') == owner
end
