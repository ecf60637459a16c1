"""The method of Katayama, Iwata, Yanagishita, Mihara and Imazawa, in the five steps of its section 5.2."""

import itertools
import math

from solver.engine.bounds.dense.subgradient import Subgradient
from solver.engine.heuristics.designer import Designer
from solver.engine.heuristics.paper import improve
from solver.engine.kernels.team import Team
from solver.engine.ledger import Ledger
from solver.engine.methods.start import measure_distances, offer_first_design
from solver.engine.problem import Problem
from solver.model.options import Options
from solver.network.dtypes import Mask

EARLY_GAP = 0.005
LATE_GAP, LATE_ITERATION = 0.01, 200
LAST_ITERATION = 300


def solve(problem: Problem, ledger: Ledger, start: Mask | None, options: Options, team: Team) -> None:
    # [1] The multipliers start at the shortest distances with every link built.
    designer = Designer(problem, ledger.halt)
    offer_first_design(problem, designer, start, ledger)
    distance = measure_distances(problem, ledger, team)
    if ledger.is_over():
        return
    ledger.phase = "subgradient"
    multipliers = Subgradient(problem, distance, ledger.best.cost, ledger.halt, team)
    parameters, own_rules, record = options.paper, options.gap is None, math.inf
    record_period = 40 if len(problem.through) < 45 else 80

    for done in itertools.count():
        # [2] Solve the relaxed problem, for a lower bound.
        relaxed = multipliers.solve_relaxation()
        if ledger.halt[0]:
            return

        # [3] Heuristic 1 every time, and 2 to 4 when it beats its own record.
        design = designer.repaired(relaxed.links)
        if design.cost == math.inf:
            return
        ledger.offer(design)
        if design.cost < record or done % record_period == 0:
            record = design.cost
            heaviest = relaxed.reduced_cost[relaxed.links].max()
            ledger.offer(improve(designer, design, heaviest, relaxed.reduced_cost, parameters))
        ledger.count([relaxed.bound])

        # [4] Take a subgradient step.
        rho = parameters.rho * parameters.rho_decay ** (done // parameters.rho_period)
        moved = multipliers.step(relaxed, rho * (ledger.best.cost - relaxed.bound))

        # [5] Stop if a rule says so.
        if not moved or (own_rules and done + 1 >= LATE_ITERATION and ledger.is_within(LATE_GAP)):
            ledger.stop("gap")
        elif own_rules and options.max_iterations is None and done + 1 >= LAST_ITERATION:
            ledger.stop("iteration_limit")
        if ledger.is_over():
            return
