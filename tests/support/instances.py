"""Instances for tests of the service."""

from solver.model.generator import paper_instance

# Building A-C costs 60 and carries 12 units for 6 each; the way round by B would cost 100 + 120.
THREE_TOWNS = {
    "name": "three towns",
    "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 3, "y": 4}, {"id": "C", "x": 6, "y": 0}],
    "costs": {"build_per_length": 10},
    "demands": [{"origin": "A", "destination": "C", "amount": 12}],
}
THREE_TOWNS_OPTIMUM = 132


def long_job(**options):
    """Runs until it is cancelled or reaches its time limit, even with several times the demand."""
    options = {"gap": 0, "threads": 1, "time_limit": 600} | options
    return paper_instance(80) | {"costs": {"build_per_length": 40}, "options": options}


def large_job(**options):
    """As `long_job`, and so large that the API hands its work to a helper process."""
    return paper_instance(130) | {"options": long_job(**options)["options"]}
