"""How large an instance is, worked out without expanding it, and how large it may be."""

from collections import Counter
from dataclasses import dataclass

from solver.model.document import Document
from solver.model.faults import Faults
from solver.model.memory import estimate_memory


@dataclass(frozen=True, kw_only=True)
class Limits:
    nodes: int = 100_000
    links: int = 1_000_000
    demands: int = 2_000_000
    id_length: int = 200
    memory_bytes: int = 16 * 2**30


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
    groups = _demands_by_origin(document, nodes)
    memory = estimate_memory(nodes, links, groups + [nodes - 1] * document.connect_all)
    return Size(nodes=nodes, links=links, demands=sum(groups), memory_bytes=memory)


def check_limits(document: Document, limits: Limits) -> None:
    faults, size = Faults(), measure(document)
    if size.nodes > limits.nodes:
        faults.add(f"{size.nodes:,} nodes is past the limit of {limits.nodes:,}", "nodes")
    if size.links > limits.links:
        advice = "; without `links` every pair is a candidate, so list them" if document.links is None else ""
        faults.add(f"{size.links:,} links is past the limit of {limits.links:,}{advice}", "links")
    if size.demands > limits.demands:
        faults.add(f"{size.demands:,} demands is past the limit of {limits.demands:,}", "demands")
    _check_id_lengths(document, limits.id_length, faults)
    faults.raise_any()
    if size.memory_bytes > limits.memory_bytes:
        faults.add(
            f"solving would take about {size.memory_bytes / 2**20:,.0f} MiB of memory, past the limit of "
            f"{limits.memory_bytes / 2**20:,.0f} MiB; it grows with demands × nodes, so merge zones or nodes"
        )
    faults.raise_any()


def _check_id_lengths(document: Document, longest: int, faults: Faults) -> None:
    detail = f"an id may have at most {longest} characters"
    for position, node in enumerate(document.nodes or ()):
        if len(node.id) > longest:
            faults.add(detail, "nodes", position, "id")
    for position, link in enumerate(document.links or ()):
        for key, text in (("id", link.id or ""), ("from", link.from_), ("to", link.to)):
            if len(text) > longest:
                faults.add(detail, "links", position, key)


def _demands_by_origin(document: Document, nodes: int) -> list[int]:
    """Count the demands of each origin; one with its own costs counts as an origin of its own."""
    if document.uniform_demand:
        return [nodes - 1] * nodes
    if document.demand_matrix:
        rows = enumerate(document.demand_matrix.amounts)
        return [len(row) - row.count(0) - any(row[own : own + 1]) for own, row in rows]
    real = [d for d in document.demands or () if d.amount and d.origin != d.destination]
    pairs = {(d.origin, d.destination) for d in real if not d.unit_costs}
    return [*Counter(origin for origin, _ in pairs).values(), *(1 for d in real if d.unit_costs)]
