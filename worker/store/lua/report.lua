#!lua flags=allow-oom
local id, token, lease, batch, progress, progress_in_stream, paced_events, design = unpack(ARGV, 1, 8)
if get(id, 'token') ~= token then return 'lost' end
redis.call('ZADD', LEASES, now() + lease, id)

-- A batch comes twice if the reply to it was lost.
if progress ~= '' and tonumber(batch) > tonumber(get(id, 'batch')) then
  set(id, 'batch', batch, 'progress', progress)
  set(id, 'progress_in_stream', progress_in_stream, 'paced_events', paced_events)
  if design ~= '' then redis.call('SET', part_key(id, 'design'), design) end
  for position = 9, #ARGV, 2 do emit(id, ARGV[position], ARGV[position + 1]) end
  if #ARGV > 8 then redis.call('PUBLISH', CHANGES, id) end
end
return get(id, 'cancel_requested') and 'cancel' or 'continue'
