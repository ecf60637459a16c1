"""Seeded instances shaped like planners' studies, and small enough to enumerate."""

import functools
import math
import random

from solver import Instance, InvalidInstance
from tests.solver import oracle
from tests.solver.samples import mixed, wider


def city(seed):
    """Most links exist. There are one-way, parallel and free ones, closed nodes and own costs."""
    rng = random.Random(f"city {seed}")
    document = wider(seed, nodes=rng.randint(6, 12), links=26, demands=rng.choice([6, 40]), budgeted=0)
    for link in document["links"][7:]:
        if link.get("status", "candidate") == "candidate":
            link |= {"status": "existing", "unit_cost": 3 * link["unit_cost"]}
    for link in document["links"][:7]:
        if rng.random() < 0.3:
            street = rng.choice(document["links"][7:])
            link |= {"from": street["from"], "to": street["to"]}
    if rng.random() < 0.4:
        fixed, undecided = oracle.choices(document)
        document["budget"] = oracle.build_cost(document, fixed.union(*undecided[::2]))
    return document


def scattered(seed):
    """A few unrelated pairs on a ring with chords, with little or nothing to pay for routing."""
    rng, nodes = random.Random(f"scattered {seed}"), 9
    unit, optional = rng.choice([0, 0.3, 2]), rng.choice([0, 0, 0.3])
    ends = [(n, (n + 1) % nodes) for n in range(nodes)] + [rng.sample(range(nodes), 2) for _ in range(3)]
    links = [
        {"from": a, "to": b, "build_cost": rng.uniform(5, 20), "unit_cost": unit * rng.uniform(1, 3)}
        | rng.choice([{}] * 7 + [{"status": "existing"}, {"status": "existing"}, {"project": "p"}])
        for a, b in ends
    ]
    order = rng.sample(range(nodes), nodes)
    demands = [
        {"origin": order[a], "destination": order[b], "amount": rng.uniform(0.5, 2)}
        | ({"unserved_cost": rng.uniform(5, 40)} if rng.random() < optional else {})
        for a, b in [(0, 1), (2, 3), (4, 5), (6, 7), (8, rng.randrange(8))]
    ]
    closed = rng.choice([None, None, 0])
    document = {
        "nodes": [{"id": n, "through": n != closed} for n in range(nodes)],
        "links": links,
        "demands": demands,
    }
    return document | ({"budget": rng.uniform(60, 110)} if rng.random() < 0.3 else {})


DRAWS = {"mixed": mixed, "wider": wider, "city": city, "scattered": scattered}


@functools.cache
def enumerated(kind, count):
    """The seed, document, instance and optimum of each draw that validation accepts."""
    found = []
    for seed in range(count):
        document = DRAWS[kind](seed)
        optimum = oracle.optimum(document)
        try:
            found.append((seed, document, Instance.model_validate(document), optimum))
        except (InvalidInstance, ValueError):
            assert optimum == math.inf, seed
    return found
