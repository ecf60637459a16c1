"""A result joined with what its instance says of each link, which is what every export shows."""

import math
import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solver.analysis.appraisal import AppraisedChoice, appraise_options
from solver.analysis.choices import Option, options_of
from solver.analysis.failures import Failures
from solver.analysis.frontier import Frontier
from solver.analysis.lengths import link_lengths
from solver.analysis.measures import Measure
from solver.analysis.payments import paid_on_links
from solver.analysis.sensitivity import Sensitivity
from solver.analysis.solved import SolvedInstance
from solver.formats.capacities.uneven import SECOND_DIRECTION
from solver.formats.maps.frame import frame_of_instance
from solver.formats.writers.rows import COLUMNS, LinkRow, Unserved, finite, link_values
from solver.model.faults import Faults
from solver.model.result import Result
from solver.network.dtypes import Floats
from solver.network.instance import Instance
from solver.network.nodes import Nodes, read_nodes

APPRAISAL_SECONDS = 20
"""For a whole export. The appraisal has what the rest leaves."""
_WRITING_SECONDS = 2


class Annexes(NamedTuple):
    """What a report or a workbook holds beyond its own result."""

    sensitivity: Sensitivity | None = None
    failures: Failures | None = None
    frontiers: Sequence[Frontier] = ()
    rivals: Sequence["DesignView"] = ()
    """Other designs to set beside it."""


class DesignView(SolvedInstance):
    """Each part is worked out when a writer first asks for it."""

    def __init__(
        self,
        instance: Instance,
        result: Result,
        *,
        appraised: bool = False,
        sunk_cost: float = 0.0,
        annexes: Annexes | None = None,
    ) -> None:
        """If it is `appraised`, its links include the rejected ones, and have benefits."""
        super().__init__(instance, result)
        self.appraised, self.sunk_cost = appraised, sunk_cost
        self.annexes = annexes or Annexes()
        self._began = time.monotonic()

    @cached_property
    def nodes(self) -> Nodes:
        return read_nodes(self.instance, Faults())

    @cached_property
    def _measured(self) -> tuple[Floats, str | None]:
        distances = frame_of_instance(self.nodes, self.instance.crs).distances
        return link_lengths(self.instance, self.nodes, self.network.links, distances)

    @property
    def lengths(self) -> Floats:
        return self._measured[0]

    @property
    def length_unit(self) -> str | None:
        return self.instance.units.length or self._measured[1]

    @property
    def length_measure(self) -> Measure:
        return Measure(suffix=f" {self.length_unit}" if self.length_unit else "")

    @cached_property
    def columns(self) -> tuple[str, ...]:
        links = self.network.links
        extras = {"required": links.required.any(), "project": bool(links.project_ids)}
        extras |= dict.fromkeys(("capacity", "utilisation"), np.isfinite(links.capacity).any())
        extras |= dict.fromkeys(("name", "benefit", "ratio", "essential"), self.appraised)
        return (*COLUMNS, *(column for column, is_used in extras.items() if is_used))

    @cached_property
    def options(self) -> list[Option]:
        """The built, from the dearest down, and then the rejected."""
        options = options_of(self.network, self.chosen)
        return sorted(options, key=lambda option: -option.build_cost if option.built else 1)

    @cached_property
    def choices(self) -> list[AppraisedChoice]:
        """The appraisal of as many of the first `options` as there is time for."""
        names, options = self.names, self.options
        left = self._began + APPRAISAL_SECONDS - _WRITING_SECONDS - time.monotonic()
        return appraise_options(names, self.network, self.chosen, options, left)

    @cached_property
    def choice_of(self) -> dict[int, AppraisedChoice]:
        pairs = zip(self.options, self.choices, strict=False)
        return {link: choice for option, choice in pairs for link in option.links}

    @cached_property
    def links(self) -> list[LinkRow]:
        rejected = ~self.chosen & ~self.network.links.forbidden & self.appraised
        return self.rows_of([*np.flatnonzero(self.chosen).tolist(), *np.flatnonzero(rejected).tolist()])

    @cached_property
    def unserved(self) -> list[Unserved]:
        if not self.result.unserved_amount:
            return []
        demands, ids, left = self.network.demands, self.network.node_ids, self.carriage
        columns = demands.origin, demands.destination, left.unserved_amount, left.unserved_cost
        rows = zip(*(column[left.unserved_amount > 0].tolist() for column in columns), strict=True)
        return [
            Unserved(a, b, {"origin": ids[a], "destination": ids[b], "amount": amount, "unserved_cost": cost})
            for a, b, amount, cost in rows
        ]

    def result_values(self) -> dict[str, Any]:
        """The result without its links, for a format that carries it beside its features."""
        sunk = {"sunk_cost": self.sunk_cost} if self.sunk_cost else {}
        units = {"units": stated} if (stated := self.instance.units.model_dump(exclude_defaults=True)) else {}
        return self.result.model_dump(exclude={"links"}) | sunk | units

    def rows_of(self, links: list[int]) -> list[LinkRow]:
        paid = paid_on_links(self.network, self.chosen, self.flow, lambda: self.carriage)
        return [self._row(link, float(paid[link])) for link in links]

    def worth_of(self, link: int) -> dict[str, Any]:
        """Its own or its project's. All are None if it was not appraised."""
        if (choice := self.choice_of.get(link)) is None:
            return dict.fromkeys(("benefit", "ratio", "essential"))
        return {"benefit": choice.benefit, "ratio": choice.ratio, "essential": choice.benefit is None}

    def length_of(self, links: list[int]) -> float | None:
        """None if any has none. A road that was split into its two directions counts once."""
        if rows := self.instance.links:
            links = [link for link in links if SECOND_DIRECTION not in (rows[link].metadata or ())]
        return finite(math.fsum(self.lengths[links]))

    def line_between(self, tail: int, head: int) -> list[list[float]] | None:
        ends = self.nodes.position[[tail, head]]
        return None if np.isnan(ends).any() else ends.tolist()

    def line_of(self, link: LinkRow) -> list[list[float]] | None:
        return link.geometry or self.line_between(link.tail, link.head)

    def node_values(self) -> list[dict[str, Any]]:
        nodes = self.nodes
        rows = [{"id": n, "through": t} for n, t in zip(nodes.ids, nodes.through.tolist(), strict=True)]
        if np.isfinite(self.network.demands.unserved_cost).any():
            for row, amount in zip(rows, self.unserved_at_nodes(), strict=True):
                row["unserved_amount"] = amount
        return rows

    def unserved_at_nodes(self) -> list[float]:
        """What does not arrive at each node."""
        amounts = [0.0] * len(self.nodes.ids)
        for demand in self.unserved:
            amounts[demand.destination] += demand.values["amount"]
        return amounts

    def unserved_shares(self) -> list[float]:
        """The same, as a share of what should."""
        demands = self.network.demands
        due = np.bincount(demands.destination, demands.amount, len(self.nodes.ids)).tolist()
        return [left and left / whole for left, whole in zip(self.unserved_at_nodes(), due, strict=True)]

    def node_metadata(self) -> list[dict[str, Any] | None]:
        listed = self.instance.nodes
        return [node.metadata for node in listed] if listed else [None] * len(self.nodes.ids)

    def _row(self, link: int, paid: float) -> LinkRow:
        links, given = self.network.links, self.instance.links[link] if self.instance.links else None
        values = link_values(self.network, link, self.chosen[link], self.flow[link])
        values |= {"length": finite(self.lengths[link]), "routing_cost": paid}
        if self.appraised:
            values |= self.worth_of(link) | {"name": self.names.of_link(link)}
        ends, shown = (
            (int(links.tail[link]), int(links.head[link])),
            {key: values[key] for key in self.columns},
        )
        return LinkRow(link, *ends, shown, *((given.geometry, given.metadata) if given else (None, None)))
