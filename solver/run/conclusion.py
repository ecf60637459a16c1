"""A finished run's result."""

import math
import time

from solver.engine.ledger import FalseBound, Ledger
from solver.engine.presolve import Reduction
from solver.model.options import OPTIMAL_GAP
from solver.model.result import Evaluation, Result, relative_gap
from solver.network import Network
from solver.network.carriage import FLOW_TOLERANCE
from solver.run.reporter import Reporter

_SECONDS_PER_LINK_SEARCHED, _SECONDS_PER_ROW, _UNNOTICED = 6e-8, 1e-6, 0.3


def seconds_to_conclude(network: Network) -> float:
    """How much of the time limit to keep for `conclude`: nothing, unless it would be noticed."""
    links = min(len(network.links.ids), 3 * len(network.node_ids))
    searched = (len(network.demands.group_starts()) - 1) * links
    return max(
        _SECONDS_PER_LINK_SEARCHED * searched
        + _SECONDS_PER_ROW * (len(network.demands.amount) + 10 * links)
        - _UNNOTICED,
        0,
    )


def conclude(
    network: Network,
    reduction: Reduction,
    ledger: Ledger,
    reporter: Reporter,
    started: float,
    priced: Evaluation,
) -> Result:
    """`priced` is the best design, costed afresh."""
    believed, bound = (cost + reduction.fixed_cost for cost in (ledger.best.cost, ledger.standing.bound))
    tolerance = 2 * FLOW_TOLERANCE if network.has_capacities else 1e-9
    if max(priced.cost - believed, bound - priced.cost) > tolerance * believed:
        raise FalseBound(f"a design costs {priced.cost}, outside the run's bounds {bound} and {believed}")

    upper = min(priced.cost, reporter.upper_bound)
    lower = upper if math.isclose(bound, upper, rel_tol=1e-12) else min(bound, upper)
    gap = relative_gap(lower, upper)
    assert ledger.stop_reason is not None
    return Result(
        stop_reason=ledger.stop_reason,
        optimal=gap is not None and gap <= OPTIMAL_GAP,
        lower_bound=lower,
        upper_bound=upper,
        gap=gap,
        build_cost=priced.build_cost,
        routing_cost=priced.routing_cost,
        unserved_cost=priced.unserved_cost,
        unserved_amount=priced.unserved_amount,
        baseline_cost=priced.baseline_cost,
        iterations=ledger.standing.iteration,
        seconds=time.monotonic() - started,
        links=priced.links,
        warnings=network.warnings,
    )
