-- Take back the job of the attempt with this token or, given none, every job whose lease has run out.
guard()
local token, most_attempts, reason = unpack(ARGV)
local ids = token ~= '' and { held_with(token) } or redis.call('ZRANGEBYSCORE', LEASES, '-inf', now())
local records = {}
for position, id in ipairs(ids) do
  if get(id, 'cancel_requested') then
    conclude_cancelled(id)
  elseif token == '' and get(id, 'unconfirmed') then
    hand_back(id)
  elseif tonumber(get(id, 'attempts')) >= tonumber(most_attempts) then
    set(id, 'error', reason)
    conclude(id, 'failed', false)
  else
    revoke(id)
    count('retries', 1)
    enqueue(id)
  end
  records[position] = record(id)
end
return records
