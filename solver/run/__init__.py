"""A solve in progress: what it has found, when it must stop, and who is told."""
