guard()
local id, owner, renames, name, keep = unpack(ARGV)
if not owns(owner, id) then return nil end
if renames == '1' then rename(job_key(id), name) end
if keep ~= '' then set_kept(id, keep == '1') end
return record(id)
