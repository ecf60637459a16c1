"""The ascent on the whole problem, before any link is branched on."""

import numpy as np

from solver.bounds.ascent import FREE, OPEN
from solver.bounds.cooling import Cooling, Patience
from solver.run.ledger import Ledger
from solver.search.hunt import Hunt
from solver.search.workshop import Workshop
from solver.tuning import T


def ascend_root(workshop: Workshop, hunt: Hunt, ledger: Ledger) -> float:
    ascent = workshop.ascent(0)
    fixings = np.where(workshop.problem.build_cost == 0, OPEN, FREE).astype(np.int8)
    ascent.restart(fixings, None, T.t0 * (ledger.best.cost - ledger.standing.bound), workshop.team)
    ascent.review(np.inf)
    cooling = Cooling(ascent, Patience(T.root_loss, T.root_stall, T.kappa))
    next_hunt, paid = T.first_hunt, 0
    while not ledger.is_over():
        bounds = cooling.advance(ledger.iterations_left, ledger.cutoff)
        ledger.count(min(bound, ascent.excluded_bound) for bound in bounds)
        if (
            ledger.halt[0]
            or ledger.is_within(0)
            or (cooling.steps > T.first_hunt and ledger.standing.bound >= ledger.cutoff)
        ):
            continue
        if (
            cooling.steps >= next_hunt
            or cooling.stalled
            or not ledger.iterations_left
            or ledger.standing.bound >= ledger.cutoff
        ):
            next_hunt = cooling.steps * T.hunt_growth
            before = ledger.cutoff - cooling.level
            hunt.follow(ascent.opening, ascent.weight)
            hunt.round()
            hunt.earn(ascent.effort - paid)
            paid = ascent.effort
            hunt.spend()
            if (
                cooling.stalled
                and cooling.steps >= T.root_min
                and ledger.cutoff - cooling.level > 0.7 * before
            ):
                break
    return cooling.level
