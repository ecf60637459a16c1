"""Seeded random instances."""

import functools
import math
import random

from solver import Instance
from solver.model.generator import paper_instance
from tests.solver import oracle


def paper(nodes, seed=0):
    return Instance.model_validate(paper_instance(nodes, seed))


def mixed(seed, nodes=None, links=None, demands=None):
    """A feasible document in which each feature of the model may or may not appear."""
    rng = random.Random(seed)
    while True:
        document = _draw(
            rng, nodes or rng.randint(2, 7), links or rng.randint(1, 10), demands or rng.randint(1, 9)
        )
        usable = {
            *oracle.ids_with_status(document, "candidate"),
            *oracle.ids_with_status(document, "existing"),
        }
        if oracle.design_cost(document, usable) < math.inf:
            return document


@functools.cache
def solved(seed):
    """A small mixed document, its instance and its enumerated optimum."""
    document = mixed(seed)
    return document, Instance.model_validate(document), oracle.optimum(document)


def wider(seed, nodes=None, links=None, demands=None, budgeted=0.65):
    """A mixed document that may also have a budget, build weight, unserved costs, projects, required links.

    Only its budget can make it infeasible. Validation refuses the plainest of those, at `/budget`.
    """
    rng = random.Random(f"wider {seed}")
    has_budget = rng.random() < budgeted
    while True:
        document = _draw(
            rng, nodes or rng.randint(2, 7), links or rng.randint(3, 10), demands or rng.randint(1, 9)
        )
        _widen(rng, document)
        fixed, undecided = oracle.choices(document)
        stopped = set(oracle.ids_with_status(document, "forbidden"))
        if fixed & stopped or oracle.design_cost(document, fixed.union(*undecided)) == math.inf:
            continue
        if not has_budget:
            return document
        if (budget := _budget(rng, document, fixed, undecided)) is not None:
            return document | {"budget": budget}


def _widen(rng, document):
    required, in_project, optional = rng.choice([0, 0, 0.2]), rng.choice([0, 0.5]), rng.choice([0, 0, 0.5, 1])
    links, costs = document["links"], {}
    unit_costs = [link["unit_cost"] for link in links]

    def unserved_cost():
        """Sometimes exactly the cost of a route."""
        if rng.random() < 0.2:
            return rng.choice([0, *unit_costs])
        return rng.uniform(0, 1.5) * (max(unit_costs) + max(link["build_cost"] for link in links) / 2)

    for link in links:
        if "status" not in link and rng.random() < required:
            link["status"] = "required"
        if rng.random() < in_project:
            link["project"] = rng.choice(["east", 1, "1", *range(2, len(links) // 3)])
    for demand in document["demands"]:
        if rng.random() < optional:
            demand["unserved_cost"] = unserved_cost()
    if rng.random() < 0.15:
        costs["unserved_cost"] = unserved_cost()
    if rng.random() < 0.6:
        costs["build_weight"] = rng.choice([0, 0, 0.05, 0.3, 2.5])
    document["costs"] = costs


def _budget(rng, document, fixed, undecided):
    """Mostly between the least that could do and what the best design would spend without one.

    Mostly None where those are the same, so that the document is drawn again.
    """
    some = fixed.union(*(ids for ids in undecided if rng.random() < 0.6))
    if len(undecided) > 10 or rng.random() < 0.08:
        return oracle.build_cost(document, some)
    best = min(oracle.designs(document), key=lambda design: oracle.design_cost(document, design))
    least, most = oracle.least_budget(document), oracle.build_cost(document, best)
    if least == most and rng.random() < 0.85:
        return None
    between = [rng.uniform(least, most) for _ in range(4)]
    return rng.choice([least * rng.uniform(0.8, 1), least, most * 0.999, most, *between])


def _draw(rng, nodes, links, demands):
    one_way, uphill, fixed, closed, own, free = (rng.choice([0, 0, 0.3]) for _ in range(6))
    whole, unit = rng.random() < 0.4, rng.choice([1, 1, 1, 1e-9, 1e9])

    def number(largest):
        return 0 if rng.random() < free else rng.randint(1, largest) if whole else rng.uniform(0, largest)

    def link():
        tail, head = rng.sample(range(nodes), 2) if rng.random() < 0.97 else (0, 0)
        row = {"from": tail, "to": head, "build_cost": number(40) * unit, "unit_cost": number(6) * unit}
        if rng.random() < one_way:
            row["directed"] = True
        elif rng.random() < uphill:
            row["reverse_unit_cost"] = number(9) * unit
        if rng.random() < fixed:
            row["status"] = rng.choice(["existing", "forbidden"])
        return row

    def demand():
        row = {"origin": rng.randrange(nodes), "destination": rng.randrange(nodes), "amount": number(5)}
        if rng.random() < own:
            row["unit_costs"] = {str(rng.randint(1, links)): number(30) * unit for _ in range(3)}
        return row

    return {
        "nodes": [{"id": node, "through": rng.random() >= closed / 2} for node in range(nodes)],
        "links": [link() for _ in range(links)],
        "demands": [demand() for _ in range(demands)],
        "connect_all": rng.random() < 0.15,
    }
