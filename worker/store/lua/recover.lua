-- Take back the jobs whose token begins so or, given nothing, every job whose lease has run out.
guard()
local holder, most_attempts, reason = unpack(ARGV)
local ids = {}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', LEASES, '-inf', holder == '' and now() or '+inf')) do
  if get(id, 'token'):sub(1, #holder) == holder then ids[#ids + 1] = id end
end
local records = {}
for position, id in ipairs(ids) do
  if get(id, 'cancel_requested') then
    conclude_cancelled(id)
  elseif holder == '' and get(id, 'unconfirmed') then
    hand_back(id)
  elseif tonumber(get(id, 'attempts')) >= tonumber(most_attempts) then
    fail(id, 'worker_lost', reason)
  else
    revoke(id)
    count('retries', 1)
    enqueue(id)
  end
  records[position] = record(id)
end
return records
