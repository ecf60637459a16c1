-- Each of `statuses` (joined by spaces), `keep` and `study` is empty, or filters the jobs.
local owner, statuses, keep, study, before, limit = unpack(ARGV)
local index = study ~= '' and study_key(owner, study)
  or list_key(owner, keep == '1' and 'kept' or statuses:match('^%a+$') or 'all')
local records = {}
repeat
  local ids = redis.call('ZREVRANGEBYSCORE', index, '(' .. before, '-inf', 'LIMIT', 0, limit)
  for _, id in ipairs(ids) do
    local status = get(id, 'status')
    if status and (statuses == '' or statuses:find(status)) and (keep == '' or (get(id, 'keep') or '0') == keep) then
      records[#records + 1] = record(id)
      if #records == tonumber(limit) then return records end
    end
  end
  before = #ids == tonumber(limit) and get(ids[#ids], 'number')
until not before
return records
