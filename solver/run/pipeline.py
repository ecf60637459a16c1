"""From an instance to a result: network, problem, method, conclusion."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.kernels.team import Team, available_cores
from solver.engine.ledger import Ledger
from solver.engine.methods import auto, paper
from solver.engine.presolve import Reduction, presolve, unreduced
from solver.engine.problem import Design
from solver.engine.routing.shortest_paths import assign
from solver.engine.search.budget_warm_start import BudgetWarmStart
from solver.engine.search.capacities.flow_costing import TooNarrow
from solver.model.options import OPTIMAL_GAP, Options
from solver.model.plan import Plan, plan_for
from solver.model.result import NoDesign, Progress, Result
from solver.network import Network, build_network
from solver.network.bottleneck import describe_bottleneck
from solver.network.evaluation import Baseline, baseline_cost
from solver.network.instance import Instance
from solver.run.conclusion import conclude, seconds_to_conclude
from solver.run.costing import FinalCosting
from solver.run.reporter import Reporter
from solver.run.supervisor import supervise

# Past this many to search, the baseline is not costed a second time.
_ARCS_WORTH_SAVING = 5_000_000


def run(
    instance: Instance,
    options: Options,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    plan: Plan | None = None,
    warm_start: BudgetWarmStart | None = None,
) -> Result:
    started = time.monotonic()
    network = build_network(instance)
    published = options.method == "paper"
    reduction = unreduced(network) if published else presolve(network)
    problem, start = reduction.problem, None
    if options.initial_design is not None:
        given = network.link_mask(options.initial_design, "options", "initial_design")
        start = reduction.shrink(network.links.completed(given))

    gap = (paper.EARLY_GAP if published else OPTIMAL_GAP) if options.gap is None else options.gap
    ledger = Ledger(problem, gap, options.max_iterations, reduction.fixed_cost, reduction.spent)
    reporter = Reporter(network, reduction, started, on_progress)
    with Team(min(options.threads or available_cores(), available_cores())) as team:
        costing = FinalCosting(
            network, reduction, ledger, _offer_the_baseline(network, reduction, ledger, team)
        )
        deadline = started + options.time_limit - seconds_to_conclude(network)
        method = (
            partial(paper.solve, problem, ledger, start, options, team)
            if published
            else partial(
                auto.solve, problem, ledger, start, plan or plan_for(instance), options.seed, team, warm_start
            )
        )
        try:
            supervise(partial(_explaining, method, network, ledger), ledger, reporter, deadline, should_stop)
        except NoDesign as none:
            if none.stop_reason is None or not costing.settle_for_nothing_new():
                raise
    result = conclude(network, reduction, ledger, reporter, started, costing.of_the_best())
    result = result.model_copy(update={"warnings": [*result.warnings, *costing.warnings]})
    reporter.report_result(result)
    return result


def _explaining(method: Callable[[], None], network: Network, ledger: Ledger) -> None:
    try:
        method()
    except TooNarrow:
        bottleneck = describe_bottleneck(network, network.links.usable, ledger.is_halted)
        raise NoDesign(True, bottleneck=bottleneck) from None


def _offer_the_baseline(network: Network, reduction: Reduction, ledger: Ledger, team: Team) -> Baseline:
    """Building nothing is the first design, where that will do. Return the baseline's cost."""
    if network.has_capacities:  # A linear programme belongs where a stop can reach it.
        return "unknown"
    problem, links = reduction.problem, network.links
    free = problem.build_cost == 0
    needs_links = not free.any() and np.isinf(problem.unserved_cost).any()
    cost = np.inf if needs_links else assign(problem, free, team, np.zeros(1, np.int64)).cost
    if cost == np.inf:  # Presolve may have insisted on serving a demand that is optional.
        return baseline_cost(network) if np.isfinite(network.demands.unserved_cost).any() else None
    if problem.budget >= 0:
        ledger.offer(Design(cost, free))
    is_baseline = not ((reduction.free | reduction.forced) & links.usable & ~links.fixed).any()
    if is_baseline and len(problem.origin) * len(problem.ends) > _ARCS_WORTH_SAVING:
        return cost + reduction.fixed_cost
    return baseline_cost(network)
