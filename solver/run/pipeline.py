"""From an instance to a result: network, problem, method, conclusion."""

import time
from collections.abc import Callable

from solver.engine.kernels.team import Team, available_cores
from solver.engine.ledger import Ledger
from solver.engine.methods import auto, paper
from solver.engine.presolve import presolve, unreduced
from solver.engine.problem import problem_of
from solver.model.options import OPTIMAL_GAP, Options
from solver.model.result import Progress, Result
from solver.network import build_network
from solver.network.instance import Instance
from solver.run.conclusion import conclude
from solver.run.reporter import Reporter
from solver.run.supervisor import supervise


def run(
    instance: Instance,
    options: Options,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    started = time.monotonic()
    network = build_network(instance)
    problem = problem_of(network)
    if options.method == "paper":
        method, reduction, default_gap = paper.solve, unreduced(problem), paper.EARLY_GAP
    else:
        method, reduction, default_gap = auto.solve, presolve(problem), OPTIMAL_GAP

    start = None
    if options.initial_design is not None:
        given = network.link_mask(options.initial_design, "options", "initial_design")[network.links.usable]
        start = reduction.shrink(given | (problem.build_cost == 0))

    ledger = Ledger(reduction, default_gap if options.gap is None else options.gap, options.max_iterations)
    reporter = Reporter(network, reduction, started, on_progress)
    with Team(min(options.threads or available_cores(), available_cores())) as team:
        deadline = started + options.time_limit
        supervise(
            lambda: method(reduction.problem, start, options, ledger, team),
            ledger,
            reporter,
            deadline,
            should_stop,
        )
    result = conclude(network, reduction, ledger, reporter, started)
    reporter.report_result(result)
    return result
