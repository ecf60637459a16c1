"""The memory that a solve may use, and an estimate of its peak from the document alone."""

from collections import Counter

import numpy as np

from solver.model.document import Document

# What branch and bound may hold, however long it runs.
WARM_START_BYTES = 192 * 2**20
SUBPROBLEM_BYTES = 64 * 2**20

_INTERPRETER_BYTES = 230 * 2**20
_LANES = 16


def estimate_memory(document: Document, nodes: int, links: int) -> int:
    """About the peak of a run that is long enough to branch, and to fill the budget for warm starts."""
    presolved = document.options.method == "auto"
    merged = presolved and _costs_are_symmetric(document)
    own_costs = sum(1 for demand in document.demands or () if demand.unit_costs)
    groups = [*_group_sizes(document, nodes, merged), *[1] * own_costs, *[nodes - 1] * document.connect_all]
    nodes -= _leaves(document) if presolved else 0

    multipliers = 4 * nodes * sum(-(-size // _LANES) * _LANES for size in groups)
    warm_starts = max(min(WARM_START_BYTES, 500 * multipliers), 3 * multipliers // 2) * presolved
    priced_links = min(links, 30 * nodes) if presolved else links
    per_group = 70 * nodes + 4 * priced_links
    listed_rows = len(document.links or ()) + len(document.demands or ())
    return (
        _INTERPRETER_BYTES
        + 2 * multipliers
        + warm_starts
        + len(groups) * per_group
        + links * (900 + 100 * own_costs)
        + 250 * sum(groups)
        + 800 * listed_rows
    )


def _costs_are_symmetric(document: Document) -> bool:
    return not any(
        link.directed or link.reverse_unit_cost not in (None, link.unit_cost) for link in document.links or ()
    )


def _leaves(document: Document) -> int:
    degree = Counter(end for link in document.links or () for end in (link.from_, link.to))
    return sum(1 for count in degree.values() if count == 1)


def _group_sizes(document: Document, nodes: int, merged: bool) -> list[int]:
    """How many demands each origin has, leaving out those with their own costs."""
    if document.uniform_demand:
        return list(range(nodes)) if merged else [nodes - 1] * nodes
    if document.demand_matrix:
        amounts = document.demand_matrix.amounts
        if any(len(row) != len(amounts) for row in amounts) or not amounts:
            return []  # It is about to be refused.
        wanted = np.array(amounts) > 0
        sizes: list[int] = (np.triu(wanted | wanted.T, 1) if merged else wanted).sum(axis=1).tolist()
        return sizes
    ends = ((d.origin, d.destination) for d in document.demands or () if d.amount and not d.unit_costs)
    pairs = {(b, a) if merged and b < a else (a, b) for a, b in ends if a != b}
    return list(Counter(origin for origin, _ in pairs).values())
