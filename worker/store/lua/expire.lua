guard()
local retention, limit = unpack(ARGV)
local removed = {}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', ENDED, '-inf', now() - retention, 'LIMIT', 0, limit)) do
  -- The record decides. Workers of formats 1 and 2 put kept jobs in the index too.
  if get(id, 'keep') then
    redis.call('ZREM', ENDED, id)
  else
    remove(id)
    removed[#removed + 1] = id
  end
end
return removed
