"""A problem while it is being reduced."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.engine.problem import DemandRows
from solver.network import Network
from solver.network.dtypes import Ints, Mask
from solver.network.reach import stranded_demands

ALONE = -1


class Merge(NamedTuple):
    """Each link in `gone` gave way to its partner in `kept`."""

    kept: Ints
    gone: Ints
    in_series: bool
    """True if the kept link now stands for both; false if it was a better parallel one."""


class Draft:
    """Links keep the network's numbers until the end; those taken out are no longer `alive`.

    Every demand has a route with every link built. A project's cost is its own, so it stays whole
    whatever becomes of its links.
    """

    def __init__(self, network: Network) -> None:
        links, demands = network.links, network.demands
        self.through = network.through
        self.ends = np.column_stack([links.tail, links.head])
        self.unit_cost = network.class_unit_costs()
        self.capacity = network.limit.copy()
        self.alive = links.usable
        self.forced = np.zeros_like(self.alive)
        self.merges: list[Merge] = []

        self.spent = math.fsum(links.build_cost[links.required])
        """On the links that every design has."""
        money_counts = network.build_weight > 0 or network.budget < math.inf
        cost = np.where(links.fixed | links.forbidden, 0.0, links.build_cost) * money_counts
        in_project = links.project >= 0
        self.project_cost = np.bincount(links.project[in_project], cost[in_project], len(links.project_ids))
        self.project = np.full(len(cost), ALONE)
        self.project[in_project] = np.where(
            self.project_cost[links.project[in_project]] > 0, links.project[in_project], ALONE
        )
        self.build_cost = np.where(in_project, 0.0, cost)

        rows = DemandRows(
            demands.origin, demands.destination, demands.amount, demands.cost_class, demands.unserved_cost
        )
        hopeless = _without_a_route(network)
        self.demands = rows.only(~hopeless)
        self.routing_cost = float(demands.amount[hopeless] @ demands.unserved_cost[hopeless])
        """What the demands pay in every design."""

    @property
    def free(self) -> Mask:
        free: Mask = (self.build_cost == 0) & (self.project == ALONE)
        return free

    def terminals(self, demands: Mask | slice = slice(None)) -> Mask:
        terminal = np.zeros(len(self.through), np.bool_)
        terminal[self.demands.origin[demands]] = terminal[self.demands.destination[demands]] = True
        return terminal

    def degrees(self) -> Ints:
        return np.bincount(self.ends[self.alive].ravel(), minlength=len(self.through))

    def links_at(self, nodes: Mask) -> tuple[Ints, Ints]:
        """The links at these nodes, in node order, and which of its ends each has there."""
        link, side = np.nonzero(nodes[self.ends] & self.alive[:, None])
        order = np.argsort(self.ends[link, side], kind="stable")
        return link[order], side[order]


def _without_a_route(network: Network) -> Mask:
    demands = network.demands
    hopeless = np.zeros(len(demands.amount), np.bool_)
    if np.isfinite(demands.unserved_cost).any():
        as_if_needed = replace(demands, unserved_cost=np.full(len(hopeless), np.inf))
        hopeless[stranded_demands(replace(network, demands=as_if_needed), network.links.usable)] = True
    return hopeless
