"""Parallel links that cost the same to use become one edge, with a ladder of sizes to climb as it fills.

An edge has two ways, 2 × edge and 2 × edge + 1, as a link has two slots.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.problem import Problem, demand_rows, link_rows, starts_of
from solver.network.dtypes import Floats, Ints, Mask

_MOST_RUNGS = 24
Rung = tuple[float, float, tuple[int, ...]]
"""Its cost, its capacity, and its choices."""


class Ladders(NamedTuple):
    through: Mask
    ends: Ints
    unit_cost: Floats
    """[cost class, way]"""
    first_way: Ints
    ways: Ints
    first_rung: Ints
    cost: Floats
    capacity: Floats
    """Both rise from rung to rung. An edge's first is what it has for nothing."""
    origin: Ints
    destination: Ints
    cost_class: Ints
    unserved_cost: Floats
    """These four are per demand that has an amount."""


def ladders_of(problem: Problem) -> tuple[Ladders, Ints, list[tuple[int, ...]]]:
    """Also return each slot's way, and each rung's choices. A project's links share its cost evenly."""
    links, rows = link_rows(problem), demand_rows(problem).only(problem.amount > 0)
    turned = links.ends[:, 0] > links.ends[:, 1]
    ends = np.sort(links.ends, axis=1)
    unit_cost = np.where(turned[:, None], links.unit_cost[:, :, ::-1], links.unit_cost)
    alike = np.hstack([ends, unit_cost.transpose(1, 0, 2).reshape(len(ends), -1)])
    _, first, edge = np.unique(alike, axis=0, return_index=True, return_inverse=True)
    edge = edge.ravel()  # NumPy 2.0.0 gives a column.
    price = (problem.build_cost / np.diff(problem.first_link))[problem.choice]
    capacity = np.minimum(problem.capacity, problem.amount.sum())

    ladders: list[list[Rung]] = [[(0.0, 0.0, ())] for _ in first]
    for at, *link in zip(
        *(column.tolist() for column in (edge, price, capacity, problem.choice)), strict=True
    ):
        ladders[at] = _with_link(ladders[at], *link)
    costs, capacities, choices = zip(*(rung for ladder in ladders for rung in ladder), strict=True)
    way_ends = ends[first].ravel()
    is_way = np.flatnonzero(np.isfinite(unit_cost[0, first]).ravel())
    return (
        Ladders(
            through=problem.through,
            ends=way_ends,
            unit_cost=np.ascontiguousarray(unit_cost[:, first].reshape(len(unit_cost), -1)),
            first_way=starts_of(np.bincount(way_ends[is_way], minlength=len(problem.through))),
            ways=is_way[np.argsort(way_ends[is_way], kind="stable")],
            first_rung=starts_of(np.array([len(ladder) for ladder in ladders])),
            cost=np.array(costs),
            capacity=np.array(capacities),
            origin=rows.origin,
            destination=rows.destination,
            cost_class=rows.cost_class,
            unserved_cost=rows.unserved_cost,
        ),
        np.column_stack([2 * edge + turned, 2 * edge + ~turned]).ravel(),
        list(choices),
    )


def _with_link(ladder: list[Rung], price: float, capacity: float, choice: int) -> list[Rung]:
    """Each rung with the link and without it, less those that cost more and carry no more. A long ladder
    keeps only every other one of its upper rungs.
    """
    higher = [(cost + price, had + capacity, (*choices, choice)) for cost, had, choices in ladder]
    kept: list[Rung] = []
    for rung in sorted(ladder + higher, key=lambda rung: (rung[0], -rung[1])):
        if not kept or rung[1] > kept[-1][1]:
            kept.append(rung)
    return (
        kept
        if len(kept) <= _MOST_RUNGS
        else [*kept[: _MOST_RUNGS // 2], *kept[: _MOST_RUNGS // 2 : -2][::-1]]
    )
