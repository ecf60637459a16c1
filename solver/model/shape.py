"""The counts that decide how an instance is solved, from the document alone."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from solver.model.document import Document

LANES = 16


class Shape(NamedTuple):
    nodes: int
    """Less the leaves, which presolve takes out."""
    links: int
    paid_links: int
    """The candidates that cost something to build."""
    groups: int
    """The sets of demands that share an origin and their costs."""
    demands: int
    blocks: int
    """Of up to 16 demands of one group."""
    own_costs: int
    """How many demands have them."""
    destinations: int
    listed_rows: int
    is_limited: bool
    """True if some capacity is below the total demand."""


def shape_of(document: Document, presolved: bool) -> Shape:
    nodes, listed = len(document.node_ids()), document.links or ()
    links = nodes * (nodes - 1) // 2 if document.links is None else len(listed)
    own_costs = sum(1 for demand in document.demands or () if demand.unit_costs)
    sizes = [*_group_sizes(document, nodes, presolved), *[1] * own_costs, *[nodes - 1] * document.connect_all]
    return Shape(
        nodes=nodes - _leaves(document) * presolved,
        links=links,
        paid_links=links
        - sum(
            1
            for link in listed
            if link.status != "candidate" or (link.build_cost == 0 and link.project is None)
        ),
        groups=sum(1 for size in sizes if size),
        demands=sum(sizes),
        blocks=sum(-(-size // LANES) for size in sizes),
        own_costs=own_costs,
        destinations=_count_destinations(document, nodes),
        listed_rows=len(listed) + len(document.demands or ()),
        is_limited=_is_limited(document, nodes),
    )


def _is_limited(document: Document, nodes: int) -> bool:
    if not (capacities := [link.capacity for link in document.links or () if link.capacity is not None]):
        return False
    total = (document.uniform_demand or 0) * nodes * (nodes - 1)
    total += sum(map(sum, document.demand_matrix.amounts)) if document.demand_matrix else 0
    return min(capacities) < total + sum(demand.amount for demand in document.demands or ())


def _costs_are_symmetric(document: Document) -> bool:
    return not any(
        link.directed or link.reverse_unit_cost not in (None, link.unit_cost) for link in document.links or ()
    )


def _count_destinations(document: Document, nodes: int) -> int:
    """Presolve may turn a demand round, so origins count too."""
    if document.uniform_demand or document.connect_all:
        return nodes
    if document.demand_matrix:
        return len(document.demand_matrix.amounts)
    return len({end for demand in document.demands or () for end in (demand.origin, demand.destination)})


def _leaves(document: Document) -> int:
    degree = Counter(end for link in document.links or () for end in (link.from_, link.to))
    return sum(1 for count in degree.values() if count == 1)


def _group_sizes(document: Document, nodes: int, presolved: bool) -> list[int]:
    """How many demands each origin has, once presolve has turned them round, but for those with own costs."""
    merged = presolved and _costs_are_symmetric(document)
    if document.uniform_demand:
        return list(range(nodes)) if merged else [nodes - 1] * nodes
    if document.demand_matrix:
        amounts = document.demand_matrix.amounts
        if any(len(row) != len(amounts) for row in amounts) or not amounts:
            return []  # It is about to be refused.
        wanted = np.array(amounts) > 0
        sizes: list[int] = (np.triu(wanted | wanted.T, 1) if merged else wanted).sum(axis=1).tolist()
        return sizes
    pairs = {(d.origin, d.destination) for d in document.demands or () if d.amount and not d.unit_costs}
    origins, destinations = Counter(a for a, b in pairs if a != b), Counter(b for a, b in pairs if a != b)
    if not merged:
        turned = (
            presolved
            and 2 * len(destinations) <= len(origins)
            and not any(d.unit_costs for d in document.demands or ())
        )
        return list((destinations if turned else origins).values())
    busy = origins + destinations
    from_busier = {(a, b) if (busy[a], a) > (busy[b], b) else (b, a) for a, b in pairs if a != b}
    return list(Counter(origin for origin, _ in from_busier).values())
