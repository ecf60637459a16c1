"""Adding or dropping one link, repairing only the parts of the trees that it touches."""

import numpy as np

from solver.engine.kernels.compiler import NONE, inlined, inner
from solver.engine.kernels.heap import push
from solver.engine.problem import Problem
from solver.engine.routing.state import EFFORT, JOURNAL_SIZE, NO_DEMAND, NO_PARENT, STRANDED, Routing
from solver.engine.routing.trees import flip, log, may_leave, settle

ALWAYS = np.inf
REFUSED = np.inf


@inner
def toggle(problem: Problem, routing: Routing, link: int, limit: float) -> float:
    """Add or drop a link if that changes the cost by less than `limit`; return the change or REFUSED.

    Only the limit ALWAYS may strand a demand, which then counts for nothing in the cost.
    """
    adding = not routing.built[link]
    flip(problem, routing, link)
    change = problem.build_cost[link] if adding else -problem.build_cost[link]
    nodes, logged, stranded = len(problem.through), 0, 0
    for group in range(len(problem.origin)):
        before = logged
        if adding:
            logged = _shorten(problem, routing, group, link, logged)
        else:
            for slot in range(2 * link, 2 * link + 2):
                if routing.parent[group * nodes + problem.ends[slot ^ 1]] == slot:
                    logged = _regrow(problem, routing, group, problem.ends[slot ^ 1], logged)
        for entry in range(before, logged):
            label, old = routing.journal_label[entry], routing.journal_distance[entry]
            if routing.amount[label] != NO_DEMAND:
                new = routing.distance[label]
                stranded += int(new == np.inf) - int(old == np.inf)
                change += routing.amount[label] * (
                    (new if new < np.inf else 0) - (old if old < np.inf else 0)
                )
        # Dropping only ever lengthens routes, so the groups still to come cannot redeem it.
        if not adding and limit != ALWAYS and (stranded > 0 or change >= limit):
            change = REFUSED
            break

    routing.tally[EFFORT] += logged + len(problem.origin) // 16 + 1
    if change >= limit:
        _restore(routing, logged)
        flip(problem, routing, link)
        return REFUSED
    routing.tally[STRANDED] += stranded
    routing.tally[JOURNAL_SIZE] = logged
    return float(change)


@inlined
def _restore(routing: Routing, logged: int) -> None:
    for entry in range(logged):
        routing.distance[routing.journal_label[entry]] = routing.journal_distance[entry]
        routing.parent[routing.journal_label[entry]] = routing.journal_parent[entry]


@inlined
def _shorten(problem: Problem, routing: Routing, group: int, link: int, logged: int) -> int:
    base = group * len(problem.through)
    for slot in range(2 * link, 2 * link + 2):
        tail, head = problem.ends[slot], problem.ends[slot ^ 1]
        distance = routing.distance[base + tail] + problem.unit_cost[problem.tariff[group], slot]
        if distance < routing.distance[base + head] and may_leave(problem, group, tail):
            logged = log(routing, logged, base + head)
            routing.distance[base + head], routing.parent[base + head] = distance, slot
            return settle(problem, routing, group, push(routing.heap, 0, head, distance), logged)
    return logged


@inlined
def _regrow(problem: Problem, routing: Routing, group: int, root: int, logged: int) -> int:
    """Cut off the subtree below `root`, and reach its nodes again from the rest of the tree."""
    base, unit_cost = group * len(problem.through), problem.unit_cost[problem.tariff[group]]
    start = entry = logged
    logged = log(routing, logged, base + root)
    while entry < logged:
        node = routing.journal_label[entry] - base
        routing.distance[base + node], routing.parent[base + node] = np.inf, NO_PARENT
        for at in range(problem.first_slot[node], problem.first_slot[node] + routing.degree[node]):
            slot = routing.built_slots[at]
            if routing.parent[base + problem.ends[slot ^ 1]] == slot:
                logged = log(routing, logged, base + problem.ends[slot ^ 1])
        entry += 1

    size = 0
    for entry in range(start, logged):
        node, best, parent = routing.journal_label[entry] - base, np.inf, NO_PARENT
        for at in range(problem.first_slot[node], problem.first_slot[node] + routing.degree[node]):
            slot = routing.built_slots[at] ^ 1
            distance = routing.distance[base + problem.ends[slot]] + unit_cost[slot]
            if distance < best and may_leave(problem, group, problem.ends[slot]):
                best, parent = distance, slot
        if best < np.inf:
            routing.distance[base + node], routing.parent[base + node] = best, parent
            size = push(routing.heap, size, node, best)
    settle(problem, routing, group, size, NONE)
    return logged
