guard()
local id, token, code, reason = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
fail(id, code, reason)
return 1
