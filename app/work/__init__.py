"""What a request needs computed: functions of bytes and records, which can run in another process."""
