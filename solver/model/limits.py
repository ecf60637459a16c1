"""How large an instance is, worked out without expanding it, and how large it may be."""

import sys
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any

from solver.model.document import Document
from solver.model.faults import Faults
from solver.model.plan import estimate_memory


@dataclass(frozen=True, kw_only=True)
class Limits:
    nodes: int = 100_000
    links: int = 1_000_000
    demands: int = 2_000_000
    id_length: int = 200
    memory_bytes: int = 16 * 2**30
    file_bytes: int = 256 * 2**20
    """All the files of one import together, once unpacked."""


NO_LIMITS = Limits(**{field.name: sys.maxsize for field in fields(Limits)})
"""For an instance that has met the limits already."""


@dataclass(frozen=True, kw_only=True)
class Size:
    nodes: int
    links: int
    demands: int
    memory_bytes: int
    """An estimate of the peak while solving."""


def measure(document: Document) -> Size:
    nodes = len(document.node_ids())
    links = nodes * (nodes - 1) // 2 if document.links is None else len(document.links)
    demands, memory = _count_demands(document, nodes), estimate_memory(document)
    return Size(nodes=nodes, links=links, demands=demands, memory_bytes=memory)


def check_list_lengths(raw: dict[str, Any], limits: Limits) -> None:
    """Refuse an overlong list before any memory goes into validating it."""
    faults = Faults()
    for key, most in (("nodes", limits.nodes), ("links", limits.links), ("demands", limits.demands)):
        if isinstance(rows := raw.get(key), list) and len(rows) > most:
            faults.add(past_limit(len(rows), key, most), key, code="past_limit")
    faults.raise_any()


def past_limit(count: int, what: str, most: int) -> str:
    return f"{count:,} {what} is past the limit of {most:,}"


def check_limits(document: Document, limits: Limits) -> None:
    faults, size = Faults(), measure(document)
    if size.nodes > limits.nodes:
        faults.add(past_limit(size.nodes, "nodes", limits.nodes), "nodes", code="past_limit")
    if size.links > limits.links:
        advice = "; without `links` every pair is a candidate, so list them" if document.links is None else ""
        faults.add(past_limit(size.links, "links", limits.links) + advice, "links", code="past_limit")
    if size.demands > limits.demands:
        form = "uniform_demand" if document.uniform_demand else "demand_matrix"
        key = form if document.demands is None else "demands"
        faults.add(past_limit(size.demands, "demands", limits.demands), key, code="past_limit")
    _check_id_lengths(document, limits.id_length, faults)
    faults.raise_any()
    if size.memory_bytes > limits.memory_bytes:
        faults.add(
            f"solving would take about {size.memory_bytes / 2**20:,.0f} MiB of memory, past the limit of "
            f"{limits.memory_bytes / 2**20:,.0f} MiB; merge zones or nodes to make it smaller",
            code="past_limit",
        )
    faults.raise_any()


def _check_id_lengths(document: Document, longest: int, faults: Faults) -> None:
    detail = f"is past the limit of {longest} characters for an id: shorten it"
    for position, node in enumerate(document.nodes or ()):
        if len(node.id) > longest:
            faults.add(f"`id` {detail}", "nodes", position, "id", code="past_limit")
    for position, texts in enumerate(map(attrgetter("id", "from_", "to", "project"), document.links or ())):
        for key, text in zip(("id", "from", "to", "project"), texts, strict=True):
            if text and len(text) > longest:
                faults.add(f"`{key}` {detail}", "links", position, key, code="past_limit")


def _count_demands(document: Document, nodes: int) -> int:
    if document.uniform_demand:
        return nodes * (nodes - 1)
    if document.demand_matrix:
        rows = enumerate(document.demand_matrix.amounts)
        return sum(len(row) - row.count(0) - any(row[own : own + 1]) for own, row in rows)
    real = [d for d in document.demands or () if d.amount and d.origin != d.destination]
    alike = {(d.origin, d.destination, d.unserved_cost) for d in real if not d.unit_costs}
    return len(alike) + sum(1 for d in real if d.unit_costs)
