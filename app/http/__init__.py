"""What applies to every route: who may ask, how bodies are read, and how failures are told."""
