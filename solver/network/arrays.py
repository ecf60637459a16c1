"""Nodes, links and demands as arrays, indexed by their position in the document."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.model.faults import Faults
from solver.network.dtypes import Floats, Ints, Mask


@dataclass(frozen=True)
class Links:
    ids: list[str]
    tail: Ints
    head: Ints
    build_cost: Floats
    """0 for an existing link."""
    unit_cost: Floats
    """[link, direction]: 0 is tail to head, and 1 is back, which is infinite on a one-way link."""
    existing: Mask
    forbidden: Mask

    @property
    def usable(self) -> Mask:
        usable: Mask = ~self.forbidden & (self.tail != self.head)
        return usable


@dataclass(frozen=True)
class Demands:
    """One row per origin, destination and tariff, sorted by tariff, origin and destination.

    A tariff is a set of own unit costs; tariff 0 has none. A row of amount 0 stands for `connect_all`.
    """

    origin: Ints
    destination: Ints
    amount: Floats
    tariff: Ints
    tariff_start: Ints
    """Tariff t sets `tariff_cost[k]` on `tariff_link[k]`, for k from `tariff_start[t]` up to the next."""
    tariff_link: Ints
    tariff_cost: Floats

    def group_starts(self) -> Ints:
        """Where each run of rows with one origin and tariff begins, and where the last one ends."""
        changes = (np.diff(self.origin, prepend=-1) != 0) | (np.diff(self.tariff, prepend=-1) != 0)
        return np.append(np.flatnonzero(changes), len(self.origin))


@dataclass(frozen=True)
class Network:
    node_ids: list[str]
    through: Mask
    links: Links
    demands: Demands
    warnings: list[str]

    def link_mask(self, link_ids: Iterable[str | int], *path: str) -> Mask:
        """Mark the links with these ids. An unknown id is a fault at `path`."""
        mask, faults = np.zeros(len(self.links.ids), np.bool_), Faults()
        wanted = [str(link_id) for link_id in link_ids]
        index = {link_id: link for link, link_id in enumerate(self.links.ids)} if wanted else {}
        for position, link_id in enumerate(wanted):
            if link_id in index:
                mask[index[link_id]] = True
            else:
                faults.add(f"there is no link with id {link_id!r}", *path, position)
        faults.raise_any()
        return mask
