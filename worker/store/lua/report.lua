guard()
local id, token, slot, lease, batch, progress, progress_in_stream, paced_events, design = unpack(ARGV, 1, 9)
if get(id, 'token') ~= token then return 'lost' end
renew(id, slot, lease)

-- A batch comes twice if the reply to it was lost.
if progress ~= '' and tonumber(batch) > tonumber(get(id, 'batch')) then
  set(id, 'batch', batch, 'progress', progress)
  set(id, 'progress_in_stream', progress_in_stream, 'paced_events', paced_events)
  if design ~= '' then redis.call('SET', part_key(id, 'design'), design) end
  for position = 10, #ARGV, 2 do emit(id, ARGV[position], ARGV[position + 1]) end
  if #ARGV > 9 then announce(id) end
end
return get(id, 'cancel_requested') and 'cancel' or 'continue'
