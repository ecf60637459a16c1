guard()
local id, token = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
give_up(id)
return 1
