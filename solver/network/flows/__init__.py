"""The cheapest flows within capacities: a linear programme over paths, which are generated as it needs them.

For any tolls t ≥ 0 on the arcs, no flows cost less than

    Σ amount × min(cheapest way under cost + toll, unserved cost) − Σ t × capacity.

HiGHS only proposes the tolls. That sum is worked out apart from it, so no bound rests on its tolerances.
"""
