"""Where most of the network exists: each group's few real choices, joined by today's distances.

Take a cheapest route with as few unbuilt links as can be. Every stretch of it that holds one is shorter
than today's way between the stretch's ends, or that way would do. So a stop, which is one direction of
such a link, is kept for a group only if it passes that test with everything built; and so are the
*hops* between stops, and the *exits* from a stop to a destination. Today's route becomes the cost of going
unserved. The groups' small graphs then hang from one origin, as a problem whose every design costs
what it did before.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.engine.kernels.team import Team
from solver.engine.presolve.distances import StopDistances, TodayAndBest
from solver.engine.problem import DemandRows, LinkRows, Problem, assemble, money_of
from solver.engine.routing.shortest_paths import demands_of
from solver.network.dtypes import Floats, Ints, Mask

# Sums of the same costs in another order differ by less than this share.
_TIE = 1e-14
_ORIGIN = -1


class _Piece(NamedTuple):
    """A group's graph, with nodes numbered from 0: two for each stop, and then the destinations."""

    nodes: int
    tail: Ints
    head: Ints
    cost: Floats
    choice: Ints
    destination: Ints
    amount: Floats
    today: Floats
    constant: float


def with_shortcuts(
    problem: Problem,
    most_links: int,
    team: Team,
    halt: Ints,
    on_bound: Callable[[float], None] = lambda _: None,
) -> Problem | None:
    """The same choices in a problem of one group. None if it would be too large, or after a halt.

    It takes a while, so `on_bound` is told early what the demands pay with everything built.
    """
    if problem.build_cost.min(initial=1) > 0:
        return None
    paid, pieces = TodayAndBest(*np.zeros((2, len(problem.amount)))), []
    for cost_class in np.unique(problem.cost_class):
        stops = StopDistances(problem, cost_class, team, halt)
        origins = stops.from_origins(paid)
        on_bound(float(np.sum(problem.amount * paid.best)))
        between = stops.from_points()
        for group, today, best in zip(stops.groups.tolist(), *origins, strict=True):
            if halt[0] or most_links < 0:
                return None
            pieces.append(_piece(problem, stops, group, TodayAndBest(today, best), between, paid))
            most_links -= len(pieces[-1].cost)
    return _joined(problem, pieces) if most_links >= 0 else None


def _beats(cost: Floats, rival: Floats) -> Mask:
    beats: Mask = cost < rival * (1 - _TIE)
    return beats


def _piece(
    problem: Problem,
    stops: StopDistances,
    group: int,
    origin: TodayAndBest,
    between: TodayAndBest,
    pays: TodayAndBest,
) -> _Piece:
    demands, start = demands_of(problem, group), problem.ends[stops.slot]
    amount, paid, arrival = problem.amount[demands], pays.today[demands], origin.best[stops.tail] + stops.cost
    may_start = problem.through[start] | (start == problem.origin[group])
    kept = np.flatnonzero(_beats(arrival, origin.today[stops.head]) & may_start)
    helped = _beats(pays.best[demands], paid)
    constant = float(amount[~helped] @ paid[~helped])
    goal, amount, paid = stops.column[problem.destination[demands][helped]], amount[helped], paid[helped]

    # The latest arrival at a stop's end that can still help someone.
    onward = between.best[stops.head[kept, None], goal]
    useful = _beats(arrival[kept, None] + onward, paid)
    spare = np.subtract(paid, onward, out=np.zeros_like(onward), where=useful)
    latest = spare.max(axis=1, initial=0) + _TIE * paid.max(initial=0)
    kept, latest = kept[useful.any(axis=1)], latest[useful.any(axis=1)]
    tail, head, cost = stops.tail[kept], stops.head[kept], stops.cost[kept]
    arrival, entry = arrival[kept], origin.today[tail]

    hop = between.today[head[:, None], tail]
    before, after = np.nonzero(
        _beats(arrival[:, None] + hop, entry) & (arrival[:, None] + hop + cost <= latest)
    )
    hop = hop[before, after]
    needed = _beats(cost[before] + hop, between.today[tail[before], tail[after]])
    needed &= _beats(hop + cost[after], between.today[head[before], head[after]]) & (before != after)
    before, after, hop = before[needed], after[needed], hop[needed]
    entered = np.flatnonzero((entry + cost <= latest) & np.isfinite(entry))

    exits = between.today[head[:, None], goal]
    helps = _beats(arrival[:, None] + exits, paid)
    helps &= _beats(cost[:, None] + exits, between.today[tail[:, None], goal])
    exits[~helps] = np.inf
    exits, amount, paid, excess = _merged(exits, amount, paid)
    left, demand = np.nonzero(np.isfinite(exits))

    own, free = np.arange(len(kept)), np.argmin(problem.build_cost)
    return _Piece(
        nodes=2 * len(own) + len(paid),
        tail=np.concatenate([2 * own, np.full(len(entered), _ORIGIN), 2 * before + 1, 2 * left + 1]),
        head=np.concatenate([2 * own + 1, 2 * entered, 2 * after, 2 * len(own) + demand]),
        cost=np.concatenate([cost, entry[entered], hop, exits[left, demand]]),
        choice=np.append(
            problem.choice[stops.slot[kept] >> 1], np.full(len(entered) + len(hop) + len(left), free)
        ),
        destination=2 * len(own) + np.arange(len(paid)),
        amount=amount,
        today=paid,
        constant=constant + excess,
    )


def _merged(exits: Floats, amount: Floats, paid: Floats) -> tuple[Floats, Floats, Floats, float]:
    """Demands whose costs all differ by the same sum become the nearest. What is left over comes last."""
    if len(paid) < 2 or np.isinf(paid).any():
        return exits, amount, paid, 0.0
    open_, order = np.isfinite(exits), np.argsort(paid, kind="stable")
    savings = np.where(open_, paid - exits, 0)
    # Like demands have the same signature, unless rounding parts them. Whether they are alike is checked.
    signature = (savings * np.sqrt(np.arange(2, len(exits) + 2))[:, None]).sum(axis=0).astype(np.float32)
    _, first, kind = np.unique(signature[order], return_index=True, return_inverse=True)
    leader = np.empty_like(order)
    leader[order] = order[first][kind]
    further = paid - paid[leader]
    mismatch = np.abs(np.where(open_, exits, 0) - np.where(open_, exits[:, leader] + further, 0))
    alike = ((mismatch <= 10 * _TIE * exits) & (open_ == open_[:, leader])).all(axis=0)
    leaders, member = np.unique(np.where(alike, leader, np.arange(len(paid))), return_inverse=True)
    return (
        exits[:, leaders],
        np.bincount(member, amount).astype(np.float64),
        paid[leaders],
        float(amount[alike] @ further[alike]),
    )


def _joined(problem: Problem, pieces: list[_Piece]) -> Problem:
    """Node 0 is the origin. Node 1 has no link, so its demand always pays what no choice can change."""
    first = np.cumsum([2, *(piece.nodes for piece in pieces)])
    numbered = list(zip(first, pieces, strict=False))
    choice = np.concatenate([piece.choice for piece in pieces])
    order = np.argsort(choice, kind="stable")
    ends, unit_cost = np.empty((len(order), 2), np.int64), np.full((1, len(order), 2), np.inf)
    ends[:, 0] = np.concatenate(
        [np.where(piece.tail == _ORIGIN, 0, piece.tail + at) for at, piece in numbered]
    )[order]
    ends[:, 1] = np.concatenate([piece.head + at for at, piece in numbered])[order]
    unit_cost[0, :, 0] = np.concatenate([piece.cost for piece in pieces])[order]

    destination = np.concatenate([[1], *(piece.destination + at for at, piece in numbered)])
    amount = np.concatenate([[problem.amount.max() or 1.0], *(piece.amount for piece in pieces)])
    constant = sum(piece.constant for piece in pieces) / amount[0]
    today, zeros = (
        np.concatenate([[constant], *(piece.today for piece in pieces)]),
        np.zeros_like(destination),
    )
    links, demands = (
        LinkRows(ends, unit_cost, np.full(len(order), np.inf), choice[order]),
        DemandRows(zeros, destination, amount, zeros, today),
    )
    return assemble(np.ones(first[-1], np.bool_), links, money_of(problem), demands)
