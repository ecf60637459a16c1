#!lua flags=no-writes
return redis.call('ZRANGEBYSCORE', SLOTS, now(), '+inf')
