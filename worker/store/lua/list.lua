-- Each of `status`, `keep` and `study` is empty, or filters the jobs.
local owner, status, keep, study, before, limit = unpack(ARGV)
upgrade(owner)
local index = study ~= '' and study_key(owner, study)
  or list_key(owner, keep == '1' and 'kept' or status ~= '' and status or 'all')
local records = {}
repeat
  local ids = redis.call('ZREVRANGEBYSCORE', index, '(' .. before, '-inf', 'LIMIT', 0, limit)
  for _, id in ipairs(ids) do
    if get(id, 'status') and (status == '' or get(id, 'status') == status)
      and (keep == '' or (get(id, 'keep') or '0') == keep) then
      records[#records + 1] = record(id)
      if #records == tonumber(limit) then return records end
    end
  end
  before = #ids == tonumber(limit) and get(ids[#ids], 'number')
until not before
return records
