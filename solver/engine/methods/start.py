"""What both methods do first: a feasible design, and the shortest paths with everything built."""

import numpy as np

from solver.engine.heuristics.designer import Guide
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.problem import Problem, demand_labels, route_costs
from solver.engine.routing.shortest_paths import ARCS_BEFORE_HALTING, all_distances
from solver.engine.search.primal import Costing
from solver.network.dtypes import Floats, Mask


def offer_first_design(problem: Problem, costing: Costing, start: Mask | None, ledger: Ledger) -> None:
    """Afterwards the ledger has a design, unless it would be over the budget."""
    may_halt = ledger.has_design and len(problem.origin) * len(problem.ends) > ARCS_BEFORE_HALTING
    if start is not None or not ledger.has_design:
        first = costing.repaired(problem.build_cost == 0 if start is None else start, may_halt=may_halt)
        if not ledger.offer(first) and first.cost == np.inf and start is not None:
            ledger.offer(
                costing.improved(
                    Guide(first.built.astype(float), first.built, problem.build_weight), first.built
                )
            )


def measure_distances(problem: Problem, ledger: Ledger, team: Team) -> Floats:
    """Put a bound in the ledger. Return the distances, [group × nodes + node]."""
    distance = all_distances(problem, team, ledger.halt)
    ledger.raise_bound(float(route_costs(problem, distance[demand_labels(problem)]).sum()))
    return distance
