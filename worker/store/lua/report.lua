guard()
local id, token, lease, batch, progress, progress_in_stream, paced_events, design = unpack(ARGV, 1, 8)
if get(id, 'token') ~= token then return 'lost' end
redis.call('ZADD', LEASES, now() + lease, id)

-- A batch comes twice if the reply to it was lost.
if progress ~= '' and tonumber(batch) > tonumber(get(id, 'batch')) then
  set(id, 'batch', batch, 'progress', progress)
  set(id, 'progress_in_stream', progress_in_stream, 'paced_events', paced_events)
  if design ~= '' then redis.call('SET', part_key(id, 'design'), design) end
  local events, bytes = {}, 0
  for position = 9, #ARGV do events[position - 8], bytes = ARGV[position], bytes + #ARGV[position] end
  -- No room is reserved for a job's history, so it has gaps where there was none to spare.
  if bytes > 0 and lack_of_storage(get(id, 'owner'), bytes) then
    set(id, 'progress_in_stream', 0)
  elseif bytes > 0 then
    emit(id, events)
    announce(id)
  end
  weigh_job(id)
end
return get(id, 'cancel_requested') and 'cancel' or 'continue'
