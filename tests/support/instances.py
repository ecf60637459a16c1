"""Instances for tests of the service."""

import random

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


def congested_grid(side=4):
    """Its capacities bind, so costing a design takes a linear programme."""
    rng, places = random.Random(1), [(x, y) for x in range(side) for y in range(side)]
    pairs = [(a, b) for a in places for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in places]
    links = [
        {"from": str(a), "to": str(b), "unit_cost": 1 + rng.random(), "capacity": 4 + 4 * rng.random()}
        | ({"status": "existing"} if k % 3 else {"build_cost": 5 + 30 * rng.random()})
        for k, (a, b) in enumerate(pairs)
    ]
    trips = (rng.sample(places, 2) for _ in range(40))
    demands = [{"origin": str(a), "destination": str(b), "amount": 1 + 3 * rng.random()} for a, b in trips]
    return {"links": links, "demands": demands, "costs": {"unserved_cost": 20}, "options": {"gap": 0.05}}
