"""Real servers for tests to start, and a client for them."""
