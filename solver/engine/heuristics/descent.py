"""Local search by adding and dropping single choices, looking only where something has changed."""

from typing import NamedTuple

import numpy as np

from solver.engine.heuristics.repair import PathFinder
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import NONE, inlined, inner, kernel
from solver.engine.problem import Problem
from solver.engine.routing.moves import REFUSED, toggle
from solver.engine.routing.state import EFFORT, JOURNAL_SIZE, NO_PARENT, ROUTING_CHANGE, Routing
from solver.engine.routing.trees import slots_of, total_cost
from solver.network.dtypes import Floats, Ints, Mask

# A gain below this fraction of the cost could be rounding error, and chasing it might never end.
NOTICEABLE = 1e-11

# Places in `Agenda.counts`.
_FIRST, _LAST, TRAIL_SIZE, LAST_EFFORT = range(4)


class Agenda(NamedTuple):
    """The choices that are worth another look, and the trail of those toggled so far."""

    queue: Ints
    queued: Mask
    trail: Ints
    counts: Ints
    worth: Floats
    """Per choice: what it saved the demands, or would have, when it was last looked at."""


def new_agenda(problem: Problem) -> Agenda:
    choices = len(problem.build_cost)
    trail = np.zeros(4 * choices + min(len(problem.through), 8 * choices), np.int64)
    return Agenda(
        np.zeros(choices, np.int64),
        np.zeros(choices, np.bool_),
        trail,
        np.zeros(4, np.int64),
        np.zeros(choices),
    )


@inlined
def enqueue(problem: Problem, agenda: Agenda, choice: int) -> None:
    # A choice that is free stays built.
    if not agenda.queued[choice] and problem.build_cost[choice] > 0:
        agenda.queued[choice] = True
        agenda.queue[agenda.counts[_LAST] % len(agenda.queue)] = choice
        agenda.counts[_LAST] += 1


@inlined
def clear(agenda: Agenda) -> None:
    for turn in range(agenda.counts[_FIRST], agenda.counts[_LAST]):
        agenda.queued[agenda.queue[turn % len(agenda.queue)]] = False
    agenda.counts[:LAST_EFFORT] = 0


@inlined
def postpone_the_trail(problem: Problem, agenda: Agenda) -> None:
    """Move the choices that were just toggled to the back of the queue."""
    trail = agenda.trail[: agenda.counts[TRAIL_SIZE]]
    for _ in range(agenda.counts[_LAST] - agenda.counts[_FIRST]):
        choice = agenda.queue[agenda.counts[_FIRST] % len(agenda.queue)]
        agenda.counts[_FIRST] += 1
        agenda.queued[choice], toggled = False, False
        for other in trail:
            toggled |= other == choice
        if not toggled:
            enqueue(problem, agenda, choice)
    for choice in trail:
        enqueue(problem, agenda, choice)


@inner
def move(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, choice: int, limit: float
) -> float:
    """Toggle a choice as `toggle` does, then queue its neighbours and those that it took traffic from."""
    if agenda.counts[TRAIL_SIZE] == len(agenda.trail):
        return REFUSED
    change = toggle(problem, routing, choice, limit)
    agenda.worth[choice] = abs(routing.money[ROUTING_CHANGE])
    if change != REFUSED:
        agenda.trail[agenda.counts[TRAIL_SIZE]] = choice
        agenda.counts[TRAIL_SIZE] += 1
        for entry in range(routing.tally[JOURNAL_SIZE]):
            slot = routing.journal_parent[entry]
            if slot != NO_PARENT and slot != routing.parent[routing.journal_label[entry]]:
                enqueue(problem, agenda, problem.choice[slot >> 1])
        for own in slots_of(problem, choice):
            node = problem.ends[own]
            for slot in problem.slots[problem.first_slot[node] : problem.first_slot[node + 1]]:
                neighbour = problem.choice[slot >> 1]
                if routing.built[neighbour] or finder.allowed[neighbour]:
                    enqueue(problem, agenda, neighbour)
    return change


@inner
def work_off(
    problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, pinned: int, least_gain: float
) -> float:
    """Toggle each queued choice but `pinned` if that pays, while effort lasts. Return the change in cost."""
    total = 0.0
    while agenda.counts[_FIRST] < agenda.counts[_LAST]:
        if read(routing.halt, 0) or routing.tally[EFFORT] > agenda.counts[LAST_EFFORT]:
            break
        choice = agenda.queue[agenda.counts[_FIRST] % len(agenda.queue)]
        agenda.counts[_FIRST] += 1
        agenda.queued[choice] = False
        if choice != pinned and (routing.built[choice] or finder.allowed[choice]):
            change = move(problem, routing, finder, agenda, choice, -least_gain)
            total += change if change != REFUSED else 0.0
    return total


@kernel
def descend(problem: Problem, routing: Routing, finder: PathFinder, agenda: Agenda, choices: Ints) -> float:
    """Improve the loaded design, trying `choices` in order first. Return its cost."""
    clear(agenda)
    for choice in choices:
        enqueue(problem, agenda, choice)
    work_off(problem, routing, finder, agenda, NONE, NOTICEABLE * total_cost(problem, routing))
    return total_cost(problem, routing)
