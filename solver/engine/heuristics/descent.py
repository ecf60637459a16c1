"""Local search by adding and dropping single links, looking only where something has changed."""

from typing import NamedTuple

import numpy as np

from solver.engine.heuristics.repair import PathFinder
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import NONE, inlined, inner, kernel
from solver.engine.problem import Problem
from solver.engine.routing.moves import REFUSED, toggle
from solver.engine.routing.state import JOURNAL_SIZE, NO_PARENT, Routing
from solver.engine.routing.trees import total_cost
from solver.network.dtypes import Ints, Mask

# A gain below this fraction of the cost could be rounding error, and chasing it might never end.
NOTICEABLE = 1e-11

# Places in `Agenda.counts`.
_FIRST, _LAST, TRAIL_SIZE = range(3)


class Agenda(NamedTuple):
    """The links that are worth another look, and the trail of those toggled so far."""

    queue: Ints
    queued: Mask
    trail: Ints
    counts: Ints


def new_agenda(problem: Problem) -> Agenda:
    links = len(problem.build_cost)
    trail = np.zeros(2 * links + len(problem.through), np.int64)
    return Agenda(np.zeros(links, np.int64), np.zeros(links, np.bool_), trail, np.zeros(3, np.int64))


@inlined
def enqueue(problem: Problem, agenda: Agenda, link: int) -> None:
    # A link that is free to build stays built.
    if not agenda.queued[link] and problem.build_cost[link] > 0:
        agenda.queued[link] = True
        agenda.queue[agenda.counts[_LAST] % len(agenda.queue)] = link
        agenda.counts[_LAST] += 1


@inlined
def clear(agenda: Agenda) -> None:
    for turn in range(agenda.counts[_FIRST], agenda.counts[_LAST]):
        agenda.queued[agenda.queue[turn % len(agenda.queue)]] = False
    agenda.counts[:] = 0


@inner
def move(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, link: int, limit: float
) -> float:
    """Toggle a link as `toggle` does, then queue its neighbours and the links that it took traffic from."""
    if agenda.counts[TRAIL_SIZE] == len(agenda.trail):
        return REFUSED
    change = toggle(problem, routing, link, limit)
    if change != REFUSED:
        agenda.trail[agenda.counts[TRAIL_SIZE]] = link
        agenda.counts[TRAIL_SIZE] += 1
        for entry in range(routing.tally[JOURNAL_SIZE]):
            slot = routing.journal_parent[entry]
            if slot != NO_PARENT and slot != routing.parent[routing.journal_label[entry]]:
                enqueue(problem, agenda, slot >> 1)
        for node in problem.ends[2 * link : 2 * link + 2]:
            for slot in problem.slots[problem.first_slot[node] : problem.first_slot[node + 1]]:
                if routing.built[slot >> 1] or finder.allowed[slot >> 1]:
                    enqueue(problem, agenda, slot >> 1)
    return change


@inner
def work_off(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, pinned: int, least_gain: float
) -> float:
    """Toggle each queued link but `pinned` if that pays, until none is left. Return the change in cost."""
    total = 0.0
    while agenda.counts[_FIRST] < agenda.counts[_LAST] and not read(routing.halt, 0):
        link = agenda.queue[agenda.counts[_FIRST] % len(agenda.queue)]
        agenda.counts[_FIRST] += 1
        agenda.queued[link] = False
        if link != pinned and (routing.built[link] or finder.allowed[link]):
            change = move(problem, routing, finder, agenda, link, -least_gain)
            total += change if change != REFUSED else 0.0
    return total


@kernel
def descend(problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, links: Ints) -> float:
    """Improve the loaded design, trying `links` in order first. Return its cost."""
    clear(agenda)
    for link in links:
        enqueue(problem, agenda, link)
    work_off(problem, routing, finder, agenda, NONE, NOTICEABLE * total_cost(problem, routing))
    return total_cost(problem, routing)
