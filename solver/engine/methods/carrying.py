"""A first design under capacities, or the proof that the demand cannot be carried."""

import numpy as np

from solver.engine.ledger import Ledger
from solver.engine.problem import Problem
from solver.engine.search.capacities.splitter import SplittingDesigner
from solver.model.result import NoDesign


class TooNarrow(Exception):
    """Even with every link built. Only the network can say where, in the user's own terms."""


def check_that_demand_fits(problem: Problem, ledger: Ledger) -> None:
    """Raises `TooNarrow` only on a proof; and `NoDesign` if there are neither flows nor that proof."""
    designer, everything = (
        SplittingDesigner(problem._replace(budget=np.inf), ledger.halt),
        problem.build_cost >= 0,
    )
    if designer.repaired(everything, may_halt=False).cost < np.inf:
        return
    if designer.costed(everything).bound == np.inf:
        raise TooNarrow
    raise NoDesign(False, stop_reason=ledger.stop_reason, bottleneck="")
