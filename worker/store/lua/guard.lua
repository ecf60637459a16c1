local function need(command, ...)
  if not redis.acl_check_cmd(command, ...) then
    error({ err = 'NOPERM this user may not run ' .. table.concat({ command, ... }, ' ') })
  end
end

-- Redis does not undo a script that fails halfway. So each script that writes calls this first, to meet
-- whatever the store would refuse before anything has changed.
local function guard()
  redis.call('TIME')
  need('MEMORY', 'USAGE', TURNS)
  for _, words in ipairs({
    { 'DEL' }, { 'EXISTS' }, { 'GET' }, { 'HDEL', '0' }, { 'HGET', '0' }, { 'HGETALL' }, { 'HINCRBY', '0', '0' },
    { 'HMGET', '0' }, { 'HSET', '0', '0' }, { 'HSETNX', '0', '0' }, { 'SET', '0' }, { 'UNLINK' },
    { 'XADD', '*', '0', '0' }, { 'ZADD', '0', '0' }, { 'ZCARD' }, { 'ZRANGE', '0', '0' },
    { 'ZRANGEBYSCORE', '0', '0' }, { 'ZRANK', '0' }, { 'ZREM', '0' }, { 'ZREMRANGEBYSCORE', '0', '0' },
  }) do
    need(words[1], TURNS, unpack(words, 2))
  end
  for _, key in ipairs({
    job_key('0'), former_key('0'), list_key('0', '0'), idempotency_key('0', '0'), sweep_key('0'), sweeps_key('0'),
  }) do
    need('SET', key, '0', 'GET')
  end
  for key, kind in pairs({
    [TURNS] = 'zset', [LEASES] = 'zset', [ENDED] = 'zset', [SLOTS] = 'zset', [DELIVERIES] = 'zset',
    [COUNTERS] = 'hash', [CHANGES] = 'stream',
  }) do
    need('SET', key, '0', 'GET')
    local found = redis.call('TYPE', key).ok
    if found ~= kind and found ~= 'none' then
      error({ err = 'WRONGTYPE another program keeps a ' .. found .. ' at ' .. key })
    end
  end
end
