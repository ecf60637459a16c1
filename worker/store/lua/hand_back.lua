guard()
local id, token = unpack(ARGV)
if get(id, 'token') ~= token then return 0 end
if get(id, 'cancel_requested') then
  conclude_cancelled(id)
else
  count('handed_back', 1)
  hand_back(id)
end
return 1
