-- Whether this user may use every channel.
return redis.acl_check_cmd('PSUBSCRIBE', '*') and redis.acl_check_cmd('PUBLISH', 'netdesign:', '')
