"""The two methods, each a short loop over the bounds, the heuristics and the search."""
