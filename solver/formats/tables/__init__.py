"""From tables, whatever format they came in, to the parts of an instance."""
