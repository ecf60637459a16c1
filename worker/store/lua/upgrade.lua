-- Every script begins here. It refuses a store in a later format, and upgrades one in an earlier format whole.
--
-- Releases of formats 1 to 3 make no such check. They are shut out by a string under each name where they
-- expect a record or an index, which stops their scripts before they write.

local FORMER = {
  queue = 'netdesign:queue', leases = 'netdesign:leases', slots = 'netdesign:slots', counters = 'netdesign:counters',
}
local NOTICE = 'This store was upgraded, and releases of formats 1 to 3 cannot use it. Upgrade them or stop them.'
-- As `worker/footprint.py` gives for short ids.
local RESERVED_FOR_A_JOB, RESERVED_FOR_A_LINK = 16000, 80
-- How the errors began before they had codes. Any other was a sweep's point whose budget was too small.
local FORMER_ERRORS = {
  ['The worker died'] = 'worker_lost', ['The worker ran out'] = 'out_of_memory', ['The solver failed'] = 'solver_error',
  ['No design within'] = 'no_design_found', ['No flows within'] = 'no_design_found',
}

-- Only an owner with a kept job can have none in the indexes, and format 3 listed those.
local function former_owners()
  local owners = {}
  for _, field in ipairs(redis.call('HGETALL', FORMER.counters)) do
    local owner = field:match('^upgraded:(.+)')
    if owner then owners[owner] = true end
  end
  for _, index in ipairs({ FORMER.queue, FORMER.leases, ENDED }) do
    for _, id in ipairs(redis.call('ZRANGE', index, 0, -1)) do
      local owner = redis.call('HGET', former_key(id), 'owner')
      if owner then owners[owner] = true end
    end
  end
  return owners
end

local function sunk_cost_of(id, parent)
  local vary, inherited = get(id, 'vary'), tonumber(get(parent, 'sunk_cost') or 0)
  if vary == 'build_cost_scale' then return inherited * get(id, 'value') end
  -- It is the last key of a text that may be very long.
  local baseline = redis.call('GET', part_key(id, 'baseline')) or ''
  return inherited + tonumber(baseline:sub(-60):match('"sunk_cost":([^,}]+)}$') or 0)
end

local function to_format_3(id)
  local parent = get(id, 'parent_id')
  if parent and not get(id, 'study_id') then
    set(id, 'study_id', get(parent, 'study_id') or parent)
    set(id, 'sunk_cost', string.format('%.17g', sunk_cost_of(id, parent)))
  end
  join_study(id)
end

local function error_code_of(reason)
  for beginning, code in pairs(FORMER_ERRORS) do
    if reason:sub(1, #beginning) == beginning then return code end
  end
  return 'no_design'
end

local function to_format_4(id)
  local status, reason = get(id, 'status'), get(id, 'error')
  set(id, 'format', 4, 'priority', get(id, 'sweep_id') and -1 or 0)
  if reason then set(id, 'error_code', error_code_of(reason)) end
  weigh_job(id)
  if status ~= 'queued' and status ~= 'running' then return end
  charge(job_key(id), 'reserved', RESERVED_FOR_A_JOB + RESERVED_FOR_A_LINK * cjson.decode(get(id, 'size')).links)
  -- A running job's worker is shut out from here on.
  if status == 'queued' then join_line(id) else give_up(id) end
end

local function upgrade()
  guard()
  for _, key in ipairs({ STORE_FORMAT, 'netdesign:bell', FORMER.queue, FORMER.leases, FORMER.slots, FORMER.counters }) do
    need('SET', key, '0', 'GET')
  end
  need('RENAME', former_key('0'), job_key('0'))
  local owners, jobs = former_owners(), {}
  for owner in pairs(owners) do
    for _, id in ipairs(redis.call('ZRANGE', list_key(owner, 'all'), 0, -1)) do
      if redis.call('HGET', former_key(id), 'status') then jobs[#jobs + 1] = id end
    end
  end

  if redis.call('EXISTS', FORMER.counters) == 1 then redis.call('RENAME', FORMER.counters, COUNTERS) end
  redis.call('DEL', 'netdesign:bell')
  for _, key in pairs(FORMER) do redis.call('SET', key, NOTICE) end
  for owner in pairs(owners) do
    redis.call('HDEL', COUNTERS, 'upgraded:' .. owner)
    for _, id in ipairs(redis.call('ZRANGE', sweeps_key(owner), 0, -1)) do
      redis.call('HSET', sweep_key(id), 'format', 4)
      weigh_sweep(id)
    end
  end
  for _, id in ipairs(jobs) do
    redis.call('RENAME', former_key(id), job_key(id))
    redis.call('SET', former_key(id), FORMAT)
  end
  -- Parents come before their children.
  for _, id in ipairs(jobs) do
    to_format_3(id)
    to_format_4(id)
  end
  if #jobs > 0 then count('upgraded', #jobs) end
  redis.call('SET', STORE_FORMAT, FORMAT)
end

local store_format = tonumber(redis.call('GET', STORE_FORMAT) or 0)
if store_format > FORMAT then
  error({ err = 'OUTDATED the store is in format ' .. store_format .. ', and this release knows ' .. FORMAT .. ': upgrade it' })
elseif store_format < FORMAT then
  upgrade()
end
