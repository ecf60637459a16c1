"""Drawn instances with capacities, and their optima by enumeration. Shares no code with the solver."""

import functools
import math
import random

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from tests.solver import oracle
from tests.solver.samples import wider


def with_capacities(seed, **sizes):
    """A document of the wider model in which most links are limited, and some are there in another size."""
    rng, document = random.Random(f"capacities {seed}"), wider(seed, budgeted=0, **sizes)
    total, links = sum(demand["amount"] for demand in document["demands"]), document["links"]
    for link in rng.sample(links, min(len(links), rng.choice([0, 1, 2]))):
        links.append(link | {"build_cost": link["build_cost"] * rng.uniform(0.5, 2)})
    tightness, whole = rng.choice([0.35, 0.6, 1]), rng.random() < 0.5
    for link in links:
        if rng.random() < 0.8:
            capacity = 0 if rng.random() < 0.04 else total * tightness * rng.uniform(0.15, 1)
            link["capacity"] = math.ceil(capacity) if whole else capacity
    if rng.random() < 0.4:
        fixed, undecided = oracle.choices(document)
        document["budget"] = oracle.build_cost(document, fixed.union(*undecided)) * rng.uniform(0.4, 0.95)
    return document


def design_cost(document, link_ids):
    """With a flow for each demand on each way of each link."""
    if oracle.design_cost(document, link_ids) == math.inf:
        return math.inf
    closed, links = oracle.closed_nodes(document), document["links"]
    chosen = [k for k in range(len(links)) if oracle.link_id(document, k) in link_ids]
    nodes, costs, balance, load, rooms, wanted = {}, [], [], [], {}, {}

    def column(number, tail, head, cost):
        balance.extend(
            (nodes.setdefault((number, end), len(nodes)), len(costs), sign)
            for end, sign in ((tail, -1), (head, 1))
        )
        costs.append(cost)

    for number, (origin, destination, amount, own, unserved) in enumerate(oracle.priced_demands_of(document)):
        for k in chosen:
            for way, (tail, head, cost) in enumerate(oracle.ways_of(document, k, own)):
                if tail == origin or tail not in closed:
                    if "capacity" in links[k]:
                        load.append((rooms.setdefault((k, way), len(rooms)), len(costs), 1))
                    column(number, tail, head, cost)
        if unserved < math.inf:
            column(number, origin, destination, unserved)
        wanted[number, origin], wanted[number, destination] = -amount, amount

    def matrix(entries, height):
        row, column, value = np.array(entries, int).reshape(-1, 3).T
        return coo_array((value, (row, column)), (height, len(costs)))

    building = document.get("costs", {}).get("build_weight", 1) * oracle.build_cost(document, link_ids)
    if not costs:
        return building
    scale, room = max(costs) or 1, [links[k]["capacity"] for k, _ in rooms]
    net = [wanted.get(key, 0) for key in nodes]
    answer = linprog(np.array(costs) / scale, matrix(load, len(room)), room, matrix(balance, len(net)), net)
    return building + answer.fun * scale if answer.status == 0 else math.inf


def optimum(document):
    """Infinite if no design is feasible. Capacities only add to a cost, so most designs need no programme."""
    fixed, undecided = oracle.choices(document)
    if design_cost(document, fixed.union(*undecided)) == math.inf:
        return math.inf
    designs = [design for design in oracle.designs(document) if oracle.within_budget(document, design)]
    best, too_narrow = math.inf, []
    for least, design in sorted(((oracle.design_cost(document, d), d) for d in designs), key=lambda p: p[0]):
        if least >= best:
            break
        if not any(design <= other for other in too_narrow):
            best = min(best, cost := design_cost(document, design))
            too_narrow += [design] * (cost == math.inf)
    return best


@functools.cache
def enumerated(seed):
    document = with_capacities(seed, nodes=3 + seed % 3, links=5 + seed % 3)
    return document, optimum(document)


def tight(seed, nodes=8, links=26, demands=8, directed=True):
    """Too many links to enumerate, with capacities near the size of one demand."""
    rng = random.Random(f"tight {seed}")
    ring = [(node, (node + 1) % nodes) for node in range(nodes)]
    ends = ring + [tuple(rng.sample(range(nodes), 2)) for _ in range(links - nodes)]
    return {
        "nodes": [{"id": node} for node in range(nodes)],
        "links": [
            {"from": tail, "to": head, "directed": directed, "unit_cost": rng.randint(1, 9)}
            | {"build_cost": rng.randint(40, 200) * (4 if k < nodes else 1)}
            | {"capacity": 20 * demands if k < nodes else rng.randint(5, 25)}
            for k, (tail, head) in enumerate(ends)
        ],
        "demands": [
            dict(
                zip(("origin", "destination"), rng.sample(range(nodes), 2), strict=True),
                amount=rng.randint(5, 20),
            )
            for _ in range(demands)
        ],
    }
