"""Adding or dropping one choice, repairing only the parts of the trees that it touches."""

import numpy as np

from solver.engine.kernels.compiler import NONE, ZERO, inlined, inner
from solver.engine.kernels.heap import push
from solver.engine.problem import Problem
from solver.engine.routing.state import (
    BUDGET_MULTIPLIER,
    EFFORT,
    JOURNAL_SIZE,
    NO_DEMAND,
    NO_PARENT,
    ROUTING_CHANGE,
    STRANDED,
    Routing,
)
from solver.engine.routing.trees import flip, log, may_leave, settle, slots_of

ALWAYS = np.inf
REFUSED = np.inf
# As a limit: work out the whole change, and then refuse it.
NEVER = -np.inf


@inner
def toggle(problem: Problem, routing: Routing, choice: int, limit: float) -> float:
    """Add or drop a choice if that changes the cost by less than `limit`; return the change or REFUSED.

    Money counts at the budget multiplier. Only the limit ALWAYS may strand a demand, which then counts
    for nothing in the cost. Even a refusal notes the change in routing, or as much as it saw of it.
    """
    adding = not routing.built[choice]
    flip(problem, routing, choice)
    price = routing.money[BUDGET_MULTIPLIER] * (
        problem.build_cost[choice] if adding else -problem.build_cost[choice]
    )
    slots, change, logged, stranded = slots_of(problem, choice), 0.0, ZERO, 0
    for group in range(len(problem.origin)):
        before = logged
        if adding:
            logged = _shorten(problem, routing, group, slots, logged)
        else:
            logged = _regrow(problem, routing, group, slots, logged)
        for entry in range(before, logged):
            label = routing.journal_label[entry]
            demand = first = routing.demand[label]
            while demand != NO_DEMAND:
                old = min(routing.journal_distance[entry], problem.unserved_cost[demand])
                new = min(routing.distance[label], problem.unserved_cost[demand])
                stranded += int(new == np.inf) - int(old == np.inf)
                change += problem.amount[demand] * (
                    (new if new < np.inf else 0) - (old if old < np.inf else 0)
                )
                demand += 1
                if (
                    demand == problem.first_demand[group + 1]
                    or problem.destination[demand] != problem.destination[first]
                ):
                    break
        # Dropping only ever lengthens routes, so the groups still to come cannot redeem it.
        if not adding and limit != ALWAYS and (stranded > 0 or change + price >= limit > NEVER):
            change = change if stranded <= 0 else np.inf
            break

    routing.tally[EFFORT] += logged + len(slots) * len(problem.origin) // 32 + 1
    routing.money[ROUTING_CHANGE] = change
    if change + price >= limit:
        _restore(routing, logged)
        flip(problem, routing, choice)
        return REFUSED
    routing.tally[STRANDED] += stranded
    routing.tally[JOURNAL_SIZE] = logged
    return float(change + price)


@inlined
def _restore(routing: Routing, logged: int) -> None:
    for entry in range(logged):
        routing.distance[routing.journal_label[entry]] = routing.journal_distance[entry]
        routing.parent[routing.journal_label[entry]] = routing.journal_parent[entry]


@inlined
def _shorten(problem: Problem, routing: Routing, group: int, slots: range, logged: int) -> int:
    base, size = group * len(problem.through), ZERO
    for slot in slots:
        tail, head = problem.ends[slot], problem.ends[slot ^ 1]
        distance = routing.distance[base + tail] + problem.unit_cost[problem.cost_class[group], slot]
        if distance < routing.distance[base + head] and may_leave(problem, group, tail):
            if routing.heap.place[head] == 0:
                logged = log(routing, logged, base + head)
            routing.distance[base + head], routing.parent[base + head] = distance, slot
            size = push(routing.heap, size, head, distance)
    return settle(problem, routing, group, size, logged) if size else logged


@inlined
def _regrow(problem: Problem, routing: Routing, group: int, slots: range, logged: int) -> int:
    """Cut off the subtrees below these slots, and reach their nodes again from the rest of the tree."""
    base, start = group * len(problem.through), logged
    for slot in slots:
        if routing.parent[base + problem.ends[slot ^ 1]] == slot:
            logged = log(routing, logged, base + problem.ends[slot ^ 1])
    if logged == start:
        return logged

    entry, unit_cost = start, problem.unit_cost[problem.cost_class[group]]
    while entry < logged:
        node = routing.journal_label[entry] - base
        routing.distance[base + node], routing.parent[base + node] = np.inf, NO_PARENT
        for at in range(problem.first_slot[node], problem.first_slot[node] + routing.degree[node]):
            slot = routing.built_slots[at]
            if routing.parent[base + problem.ends[slot ^ 1]] == slot:
                logged = log(routing, logged, base + problem.ends[slot ^ 1])
        entry += 1

    size = ZERO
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
