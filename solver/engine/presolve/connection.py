"""Demands of amount 0 that every feasible design already satisfies, but a fractional one may not.

If A must reach B and B must reach C over two-way links, then A can reach C. Asking for that from one root
does the work of the paper's spanning tree, and more, because the root's group may not flow both ways.
"""

import numpy as np

from solver.engine.problem import DemandRows, demand_components
from solver.network.dtypes import Ints


def with_implied_connections(demands: DemandRows, nodes: int) -> DemandRows:
    return DemandRows._make(map(np.append, demands, implied_connections(demands, nodes)))


def implied_connections(demands: DemandRows, nodes: int) -> DemandRows:
    """Only for a network whose links are all two-way, and whose nodes are all open to through traffic."""
    component = demand_components(demands, nodes)
    busiest_first = np.argsort(-np.bincount(demands.origin, minlength=nodes), kind="stable")
    _, first = np.unique(component[busiest_first], return_index=True)
    root: Ints = busiest_first[first][component]
    others = np.flatnonzero(root != np.arange(nodes))
    return DemandRows(
        root[others], others, np.zeros(len(others)), np.zeros_like(others), np.full(len(others), np.inf)
    )
