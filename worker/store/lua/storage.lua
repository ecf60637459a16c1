-- What each owner holds of the store. A job or a sweep counts with its `bytes`, and with what is `reserved`
-- for the result that it has yet to write.

-- The rest is for the server's own buffers.
local SHARE_FOR_JOBS = 0.9
-- A job's entries in the indexes, and its message.
local INDEX_BYTES = 1500

local function charge(key, field, bytes)
  local owner, before = unpack(redis.call('HMGET', key, 'owner', field))
  local more = bytes - (before or 0)
  redis.call('HSET', key, field, bytes)
  count(field, more)
  count('held:' .. owner, more)
end

local function weight_of(key) return redis.call('MEMORY', 'USAGE', key, 'SAMPLES', 0) or 0 end

local function weigh_job(id)
  local bytes = INDEX_BYTES + weight_of(job_key(id))
  for _, part in ipairs(PARTS) do bytes = bytes + weight_of(part_key(id, part)) end
  charge(job_key(id), 'bytes', bytes)
end

local function weigh_sweep(id)
  charge(sweep_key(id), 'bytes', weight_of(sweep_key(id)) + weight_of(sweep_instance_key(id)))
end

-- The job has written all that it will.
local function settle(id)
  charge(job_key(id), 'reserved', 0)
  weigh_job(id)
end

local function discharge(key)
  charge(key, 'bytes', 0)
  charge(key, 'reserved', 0)
end

-- The API's settings, which workers do not have. 0 is none.
local function remember_quota(bytes, is_shared)
  redis.call('HSET', COUNTERS, 'quota', bytes, 'is_shared', is_shared)
end

local function limit(bytes) return bytes > 0 and bytes or math.huge end

-- The bytes that the server uses, and the most that it may. Without INFO, only jobs are counted.
local function store_memory()
  local memory = redis.pcall('INFO', 'memory')
  if type(memory) ~= 'string' then memory = '' end
  local most = limit(tonumber(memory:match('maxmemory:(%d+)') or 0))
  return tonumber(memory:match('used_memory:(%d+)') or counted('bytes')), most
end

-- Nil if the owner may take so many bytes more. Otherwise why not, what it holds, and the limit that it meets.
local function lack_of_storage(owner, bytes)
  local used, most = store_memory()
  local held, room, set_quota = counted('held:' .. owner), most * SHARE_FOR_JOBS, limit(counted('quota'))
  local free = room - used - counted('reserved')
  -- With no quota set, a key that shares the store may have half of what the others leave.
  local share = set_quota == math.huge and counted('is_shared') == 1 and 0.5 or 1
  local quota, largest = math.min(set_quota, (held + free) * share), math.min(set_quota, room * share)
  if held + bytes <= quota then return nil end
  if bytes > largest and used < room then return 'too_large', held, largest end
  if held > 0 and (held + bytes > set_quota or bytes <= free) then return 'key_storage_full', held, quota end
  return 'store_full', held, room
end
