-- How many solving processes are alive, provided that this user could store a job for them.
guard()
return redis.call('ZCOUNT', SLOTS, now(), '+inf')
