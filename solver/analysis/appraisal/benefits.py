"""The benefit of each option: infinite if a demand that must be served cannot do without it.

A batch of options is taken out of the design, and distances are searched for once. Each half of the batch is
then appraised with the other half's built options put back, and so on down to one. So n options take
n log n cheap updates, where costing each design would take n searches from every origin.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from solver.analysis.appraisal.distances import Arc, PortalDistances, measure
from solver.analysis.choices import Option
from solver.network import Network
from solver.network.carriage import Carriage, carry
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.flows.splitting import never
from solver.network.reach import arcs_of

# A batch has at most this many links, and this many distances between their ends and the demands'.
MOST_LINKS, _MOST_DISTANCES = 256, 8_000_000
# Each set of own unit costs has its own distances. Past this many, costing each design is quicker.
MOST_COST_CLASSES = 16
# A change that is a smaller share of the cost than this is a linear programme's rounding.
_NOISE = 1e-9


def benefits_of(
    network: Network, design: Mask, options: list[Option], should_stop: Callable[[], bool] = never
) -> Iterator[list[float]]:
    """In order, a batch at a time. Raises `Stopped` if it should stop during a linear programme."""
    demands = network.demands
    ends = len(np.unique(demands.origin)) + len(np.unique(demands.destination))
    most_links = min(MOST_LINKS, _MOST_DISTANCES // (4 * ends + 1))
    if network.has_capacities or len(demands.class_start) > MOST_COST_CLASSES:
        most_links = 0
    as_it_is = cache(lambda: carry(network, design))
    for batch in _batches(options, most_links):
        if len(batch[0].links) <= most_links:
            yield _by_distances(network, design, batch).tolist()
        else:
            yield [_by_costing(network, design, batch[0], as_it_is(), should_stop)]


def _batches(options: list[Option], most_links: int) -> Iterator[list[Option]]:
    batch: list[Option] = []
    links = 0
    for option in options:
        if batch and links + len(option.links) > most_links:
            yield batch
            batch, links = [], 0
        batch.append(option)
        links += len(option.links)
    if batch:
        yield batch


def _by_costing(
    network: Network, design: Mask, option: Option, as_it_is: Carriage | None, should_stop: Callable[[], bool]
) -> float:
    changed = design.copy()
    changed[option.links] = not option.built
    if as_it_is is None or (otherwise := carry(network, changed, should_stop, near=as_it_is)) is None:
        return math.inf
    before, after = (each.routing_cost + each.unserved_cost for each in (as_it_is, otherwise))
    benefit = float(np.sum(after - before if option.built else before - after))
    return benefit if benefit > _NOISE * network.has_capacities * as_it_is.cost else 0.0


def _by_distances(network: Network, design: Mask, batch: list[Option]) -> Floats:
    owner = np.full(len(design), -1)
    for position, option in enumerate(batch):
        owner[option.links] = position
    own, demands, benefits = arcs_of(network, owner >= 0), network.demands, np.zeros(len(batch))
    for cost_class in np.unique(demands.cost_class).tolist() if len(own.slot) else ():
        cost = _slot_costs(network, cost_class)
        arcs: list[list[Arc]] = [[] for _ in batch]
        for tail, head, slot in zip(own.tail.tolist(), own.head.tolist(), own.slot.tolist(), strict=True):
            arcs[owner[slot // 2]].append(Arc(tail, head, float(cost[slot])))
        rows = np.flatnonzero(demands.cost_class == cost_class)
        distances = measure(network, arcs_of(network, design & (owner < 0)), cost, rows, _ends(arcs))
        benefits += _each_put_back(distances, arcs, [option.built for option in batch])
    return benefits


def _each_put_back(distances: PortalDistances, arcs: list[list[Arc]], built: list[bool]) -> list[float]:
    if len(arcs) == 1:
        return [sum(map(distances.add, arcs[0]), 0.0)]
    first, second, benefits = slice(len(arcs) // 2), slice(len(arcs) // 2, None), []
    for own, other in ((first, second), (second, first)):
        put_back = [each for each, is_built in zip(arcs[other], built[other], strict=True) if is_built]
        narrowed = distances.between(_ends(arcs[own] + put_back))
        for arc in (arc for each in put_back for arc in each):
            narrowed.add(arc)
        benefits += _each_put_back(narrowed, arcs[own], built[own])
    return benefits


def _ends(arcs: list[list[Arc]]) -> Ints:
    return np.array(sorted({end for each in arcs for arc in each for end in arc[:2]}), np.int64)


def _slot_costs(network: Network, cost_class: int) -> Floats:
    demands, cost = network.demands, network.links.unit_cost.copy()
    span = slice(*demands.class_start[cost_class:][:2])
    cost[demands.class_link[span]] = demands.class_cost[span, None]
    return cost.ravel()
