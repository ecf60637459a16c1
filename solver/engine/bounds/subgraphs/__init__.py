"""The layout for sites and project lists: each demand has multipliers only on a small graph of its own.

That graph holds the arcs that lie on some path of the demand, with free links contracted wherever they
leave no choice. For facility location one multiplier per demand is left, as in the classical relaxation.

Costs are detours from the demand's shortest path, and its origin's multiplier is 0. A path whose detour is
more than the multiplier at the destination cannot undercut it. So arcs are sorted by the least detour of a
path through them, and only those below that multiplier are priced.
"""
