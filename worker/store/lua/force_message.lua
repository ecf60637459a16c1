-- A script may write to a full store, where Celery may not.
redis.call('LPUSH', ARGV[1], ARGV[2])
