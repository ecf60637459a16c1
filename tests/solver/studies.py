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


def one_way(seed):
    """No link leads both ways, so demands of different origins can be pooled."""
    rng = random.Random(f"one-way {seed}")
    while True:
        document = wider(rng.randrange(10**6), nodes=rng.randint(3, 5), links=9, demands=8, budgeted=0)
        for link in document["links"]:
            link["directed"], _ = True, link.pop("reverse_unit_cost", None)
        fixed, undecided = oracle.choices(document)
        if oracle.design_cost(document, fixed.union(*undecided)) < math.inf:
            spent = oracle.build_cost(document, fixed.union(*undecided))
            return document | ({"budget": spent * rng.uniform(0.6, 1)} if rng.random() < 0.3 else {})


def sites(seed):
    """Plants serve customers through one or two layers of sites. Some links are two-way, but lead nowhere."""
    rng, layers = random.Random(f"sites {seed}"), 1 + seed % 2
    plants, customers, directed = ["p", "q"][: rng.choice([1, 2])], range(rng.randint(3, 7)), seed % 3 > 0
    stages = [[f"{layer}.{k}" for k in range(6 // layers)] for layer in range(layers)]

    def link(tail, head, build_cost, **more):
        return {"from": tail, "to": head, "build_cost": build_cost, "unit_cost": rng.uniform(0, 9)} | more

    links = [link(s, f"{s}'", rng.uniform(5, 30), directed=True) for stage in stages for s in stage]
    if seed % 4 == 1:
        links[0]["project"] = links[-1]["project"] = "both"
    for tails, heads in zip(
        [plants, *([f"{s}'" for s in stage] for stage in stages)], [*stages, customers], strict=True
    ):
        pairs = [(a, b) for a in tails for b in heads if a == tails[0] or rng.random() < 0.8]
        links += [
            link(a, b, 0, status="existing", directed=directed or heads is not customers) for a, b in pairs
        ]
    links += [link("p", 0, 0, status="existing", directed=True, unit_cost=25), link("p", 1, 9, directed=True)]
    links += [link("q", stages[0][0], 4, directed=True)] * (len(plants) - 1)
    demands = [
        {"origin": plant, "destination": customer, "amount": rng.uniform(0.3, 3)}
        | ({"unserved_cost": rng.uniform(10, 40)} if rng.random() < 0.3 else {})
        | ({"unit_costs": {"1": 15}} if rng.random() < 0.1 else {})
        for plant in plants
        for customer in customers
    ]
    ends = dict.fromkeys(link[end] for link in links for end in ("from", "to"))
    nodes = [{"id": node, "through": node not in customers} for node in ends]
    return {"nodes": nodes, "links": links, "demands": demands} | ({"budget": 60} if seed % 5 == 0 else {})


DRAWS = {
    "one-way": one_way,
    "sites": sites,
    "mixed": mixed,
    "wider": wider,
    "city": city,
    "scattered": scattered,
}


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
