#!lua flags=allow-oom
local id, owner = unpack(ARGV)
if get(id, 'owner') ~= owner then return nil end
local status = get(id, 'status')
if status == 'queued' or status == 'running' then set(id, 'cancel_requested', 1) end
if status == 'queued' then conclude_cancelled(id) end
return record(id)
