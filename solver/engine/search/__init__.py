"""Closing the gap: the root's ascent, branch and bound, and the hunt for better designs."""
