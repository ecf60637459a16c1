"""The life of a job: its record, its queue and the process that solves it."""
