"""What both methods do first: a feasible design, and the shortest paths with every link built."""

import numpy as np

from solver.engine.heuristics.designer import Designer
from solver.engine.ledger import Ledger
from solver.engine.problem import demand_labels
from solver.engine.routing.trees import load
from solver.network.dtypes import Floats, Mask


def open_run(designer: Designer, start: Mask | None, ledger: Ledger) -> Floats:
    """Put a design and a bound in the ledger. Return the distances, [group × nodes + node]."""
    problem = designer.problem
    nothing = np.zeros(len(problem.build_cost), np.bool_)
    ledger.offer(designer.repaired(nothing if start is None else start))

    groups_routed = load(problem, designer.routing, ~nothing)
    routed = slice(problem.first_demand[groups_routed])
    distance = designer.routing.distance.copy()
    ledger.raise_bound(float(np.sum(problem.amount[routed] * distance[demand_labels(problem)[routed]])))
    return distance
