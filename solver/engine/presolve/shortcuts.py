"""Where most of the network exists: each group's few real choices, joined by today's distances.

Take a cheapest route with as few unbuilt links as can be. Every stretch of it that holds one is shorter
than today's way between the stretch's ends, or that way would do. So a *stop*, which is one direction of
such a link, is kept for a group only if it passes that test with everything built; and so are the
*hops* between stops, and the *exits* from a stop to a destination. Today's route becomes the cost of going
unserved. The groups' small graphs then hang from one origin, as a problem whose every design costs
what it did before.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from solver.engine.kernels.team import Team
from solver.engine.problem import DemandRows, LinkRows, Problem, assemble, money_of
from solver.engine.routing.survey import (
    Graph,
    demands_of,
    distances_within,
    graph_of,
    in_pieces,
    new_search,
    search_group,
)
from solver.network.dtypes import Floats, Ints, Mask

# Sums of the same costs in another order differ by less than this share.
_TIE = 1e-14
_ORIGIN = -1


class _Stops(NamedTuple):
    """Under one tariff. Tables have a row per point, which is a node at which some stop starts or ends."""

    slot: Ints
    cost: Floats
    tail: Ints
    head: Ints
    """As rows."""
    column: Ints
    """Per node."""
    today: Floats
    best: Floats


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


def with_shortcuts(problem: Problem, most_links: int, team: Team, halt: Ints) -> Problem | None:
    """The same choices in a problem of one group. None if it would be too large, or after a halt."""
    free, pieces, room = problem.build_cost == 0, [], np.array([most_links])
    if not free.any():
        return None
    for tariff in np.unique(problem.tariff):
        graphs = [graph_of(problem, built, problem.unit_cost[tariff]) for built in (free, np.ones_like(free))]
        stops = _survey_stops(problem, tariff, graphs, team, halt)
        groups = np.flatnonzero(problem.tariff == tariff)
        for found in in_pieces(
            partial(_pieces, problem, stops, graphs, room, halt), groups, len(problem.ends), team
        ):
            pieces += found
        if halt[0] or sum(len(piece.cost) for piece in pieces) > most_links or len(pieces) <= groups[-1]:
            return None
    return _joined(problem, pieces)


def _survey_stops(problem: Problem, tariff: int, graphs: list[Graph], team: Team, halt: Ints) -> _Stops:
    unit_cost, nodes = problem.unit_cost[tariff], len(problem.through)
    slot = np.flatnonzero(np.repeat(problem.build_cost[problem.choice] > 0, 2) & np.isfinite(unit_cost))
    points = np.unique(problem.ends[np.append(slot, slot ^ 1)])
    columns = np.append(points, np.setdiff1d(problem.destination, points))
    column = np.zeros(nodes, np.int64)
    column[columns] = np.arange(len(columns))
    today, best = tables = np.full((2, len(points), len(columns)), np.inf)

    def fill(rows: Ints) -> None:
        search = new_search(nodes)
        for row in rows:
            if problem.through[points[row]] and not halt[0]:
                for table, graph in zip(tables, graphs, strict=True):
                    table[row] = distances_within(graph, search, points[row], np.inf)[columns]
            tables[:, row, row] = 0

    in_pieces(fill, np.arange(len(points)), len(problem.ends), team)
    tail, head = column[problem.ends[slot]], column[problem.ends[slot ^ 1]]
    return _Stops(slot, unit_cost[slot], tail, head, column, today, best)


def _pieces(
    problem: Problem, stops: _Stops, graphs: list[Graph], room: Ints, halt: Ints, groups: Ints
) -> list[_Piece]:
    today, best, pieces = new_search(len(problem.through)), new_search(len(problem.through)), []
    for group in groups:
        if halt[0] or room[0] < 0:
            break
        demands = demands_of(problem, group)
        search_group(problem, graphs[0], today, group)
        paid = np.minimum(today.distance[problem.destination[demands]], problem.unserved_cost[demands])
        distances_within(graphs[1], best, problem.origin[group], paid.max())
        pieces.append(_piece(problem, stops, group, today.distance, best.distance, paid))
        room -= len(pieces[-1].cost)
    return pieces


def _beats(cost: Floats, rival: Floats) -> Mask:
    beats: Mask = cost < rival * (1 - _TIE)
    return beats


def _piece(problem: Problem, stops: _Stops, group: int, today: Floats, best: Floats, paid: Floats) -> _Piece:
    demands, start, end = demands_of(problem, group), problem.ends[stops.slot], problem.ends[stops.slot ^ 1]
    amount, arrival = problem.amount[demands], best[start] + stops.cost
    kept = np.flatnonzero(
        _beats(arrival, today[end]) & (problem.through[start] | (start == problem.origin[group]))
    )
    goal = stops.column[problem.destination[demands]]
    helped = _beats(best[problem.destination[demands]], paid)
    constant = float(amount[~helped] @ paid[~helped])
    goal, amount, paid = goal[helped], amount[helped], paid[helped]

    # The latest arrival at a stop's end that can still help someone.
    onward = stops.best[stops.head[kept, None], goal]
    useful = _beats(arrival[kept, None] + onward, paid)
    spare = np.subtract(paid, onward, out=np.zeros_like(onward), where=useful)
    latest = spare.max(axis=1, initial=0) + _TIE * paid.max(initial=0)
    kept, latest = kept[useful.any(axis=1)], latest[useful.any(axis=1)]
    tail, head, cost = stops.tail[kept], stops.head[kept], stops.cost[kept]
    arrival, start = arrival[kept], start[kept]

    hop = stops.today[head[:, None], tail]
    before, after = np.nonzero(
        _beats(arrival[:, None] + hop, today[start]) & (arrival[:, None] + hop + cost <= latest)
    )
    hop = hop[before, after]
    needed = _beats(cost[before] + hop, stops.today[tail[before], tail[after]])
    needed &= _beats(hop + cost[after], stops.today[head[before], head[after]]) & (before != after)
    before, after, hop = before[needed], after[needed], hop[needed]
    entered = np.flatnonzero((today[start] + cost <= latest) & np.isfinite(today[start]))

    exits = stops.today[head[:, None], goal]
    helps = _beats(arrival[:, None] + exits, paid)
    helps &= _beats(cost[:, None] + exits, stops.today[tail[:, None], goal])
    exits[~helps] = np.inf
    exits, amount, paid, excess = _merged(exits, amount, paid)
    left, demand = np.nonzero(np.isfinite(exits))

    own, free = np.arange(len(kept)), np.argmin(problem.build_cost)
    return _Piece(
        nodes=2 * len(own) + len(paid),
        tail=np.concatenate([2 * own, np.full(len(entered), _ORIGIN), 2 * before + 1, 2 * left + 1]),
        head=np.concatenate([2 * own + 1, 2 * entered, 2 * after, 2 * len(own) + demand]),
        cost=np.concatenate([cost, today[start[entered]], hop, exits[left, demand]]),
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
        LinkRows(ends, unit_cost, choice[order]),
        DemandRows(zeros, destination, amount, zeros, today),
    )
    return assemble(np.ones(first[-1], np.bool_), links, money_of(problem), demands)
