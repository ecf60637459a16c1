"""Flows within capacities at once, for when there was no time to find the cheapest."""

import numpy as np

from solver.network.arrays import Network
from solver.network.carriage import Carriage, traffic_over
from solver.network.dtypes import Mask
from solver.network.flows.traffic import Wayfinder

_ROUNDS = 6
# An arc with less than this share of its capacity left counts as full.
_FULL = 0.02


def ration(network: Network, design: Mask) -> Carriage:
    """Each round sends what is left on cheapest paths, cut back to fit. Every demand must be optional."""
    traffic, slot, row = traffic_over(network, design)
    finder, left = Wayfinder(traffic), traffic.amount.copy()
    load, routing = np.zeros(len(slot)), np.zeros(len(row))
    for _ in range(_ROUNDS):
        distance = finder.search(np.where(load < (1 - _FULL) * traffic.capacity, traffic.unit_cost, np.inf))
        paths = finder.ways_of(np.flatnonzero((distance < traffic.unserved_cost) & (left > 0)))
        wanted = np.bincount(paths.arc, left[paths.demand][paths.path], len(slot))
        share = np.ones(len(paths.demand))
        np.minimum.at(share, paths.path, (traffic.capacity - load)[paths.arc] / wanted[paths.arc])
        sent = share * left[paths.demand]
        load += np.bincount(paths.arc, sent[paths.path], len(slot))
        routing[paths.demand] += sent * distance[paths.demand]
        left[paths.demand] -= sent

    flow, (routing_cost, unserved) = (
        np.zeros(network.links.unit_cost.shape),
        np.zeros((2, len(network.demands.amount))),
    )
    flow.flat[slot], routing_cost[row], unserved[row] = np.minimum(load, traffic.capacity), routing, left
    return Carriage(
        routing_cost, unserved, unserved * network.demands.unserved_cost, flow, flow.sum(axis=1) > 0
    )
