"""Nodes, links and demands as arrays, indexed by their position in the document."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.model.faults import Faults, quoted
from solver.model.result import BUDGET_TOLERANCE
from solver.network.dtypes import Floats, Ints, Mask
from solver.network.projects import whole_projects


@dataclass(frozen=True)
class Links:
    ids: list[str]
    tail: Ints
    head: Ints
    build_cost: Floats
    """Unweighted; 0 for an existing link."""
    unit_cost: Floats
    """[link, direction]: 0 is tail to head, and 1 is back, which is infinite on a one-way link."""
    capacity: Floats
    """In each direction; infinite if there is none."""
    existing: Mask
    required: Mask
    forbidden: Mask
    """Like `required`, it holds every link of a project, or none."""
    project: Ints
    """An index into `project_ids`; -1 for none, and for an existing link."""
    project_ids: list[str]

    @property
    def usable(self) -> Mask:
        """The links that could carry flow. A self loop cannot, but may be required or in a project."""
        usable: Mask = ~self.forbidden & (self.tail != self.head)
        return usable

    @property
    def fixed(self) -> Mask:
        """The links that are in every design."""
        return self.existing | self.required

    def completed(self, design: Mask) -> Mask:
        """The design with its projects made whole, and the fixed links."""
        return whole_projects(self.project, design) | self.fixed


@dataclass(frozen=True)
class Demands:
    """One row per cost class, origin, destination and unserved cost, sorted in that order.

    A cost class is a set of own unit costs; class 0 has none. A row of amount 0 stands for `connect_all`.
    """

    origin: Ints
    destination: Ints
    amount: Floats
    unserved_cost: Floats
    """Per unit; infinite if the demand must be served. It is served where a route costs no more."""
    cost_class: Ints
    class_start: Ints
    """Cost class t sets `class_cost[k]` on `class_link[k]`, for k from `class_start[t]` up to the next."""
    class_link: Ints
    class_cost: Floats

    def group_starts(self) -> Ints:
        """Where each run of rows with one origin and cost class begins, and where the last one ends."""
        changes = (np.diff(self.origin, prepend=-1) != 0) | (np.diff(self.cost_class, prepend=-1) != 0)
        return np.append(np.flatnonzero(changes), len(self.origin))


@dataclass(frozen=True, eq=False)
class Network:
    node_ids: list[str]
    through: Mask
    links: Links
    demands: Demands
    budget: float
    """Infinite if there is none."""
    build_weight: float
    warnings: list[str]
    limit: Floats
    """Per link, its capacity if that could ever bind; else infinite."""

    @property
    def has_capacities(self) -> bool:
        return bool(np.isfinite(self.limit).any())

    def class_unit_costs(self) -> Floats:
        """[cost class, link, direction]."""
        demands = self.demands
        cost_classes = len(demands.class_start) - 1
        unit_cost = np.tile(self.links.unit_cost, (cost_classes, 1, 1))
        own = np.repeat(np.arange(cost_classes), np.diff(demands.class_start)), demands.class_link
        unit_cost[own] = np.where(np.isinf(unit_cost[own]), np.inf, demands.class_cost[:, None])
        return unit_cost

    def demand_names(self, rows: Ints) -> list[str]:
        pairs = zip(self.demands.origin[rows].tolist(), self.demands.destination[rows].tolist(), strict=True)
        names = (f"from {quoted(self.node_ids[a])} to {quoted(self.node_ids[b])}" for a, b in pairs)
        return list(dict.fromkeys(names))

    def affords(self, build_cost: float) -> bool:
        return build_cost <= self.budget * (1 + BUDGET_TOLERANCE)

    def link_mask(self, link_ids: Iterable[str | int], *path: str) -> Mask:
        """Mark the links with these ids. An unknown id is a fault at `path`."""
        mask, faults = np.zeros(len(self.links.ids), np.bool_), Faults()
        wanted = [str(link_id) for link_id in link_ids]
        index = {link_id: link for link, link_id in enumerate(self.links.ids)} if wanted else {}
        for position, link_id in enumerate(wanted):
            if link_id in index:
                mask[index[link_id]] = True
            else:
                faults.add(f"there is no link with id {link_id!r}", *path, position, code="unknown_link")
        faults.raise_any()
        return mask
