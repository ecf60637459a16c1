"""Closing the gap: the root's ascent, branch and bound, and the primal heuristics that they guide."""
