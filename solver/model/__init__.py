"""The documents that go in and come out, in the user's own ids."""
