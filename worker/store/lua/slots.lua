return redis.call('ZRANGEBYSCORE', SLOTS, now(), '+inf')
