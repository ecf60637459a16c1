"""A quick look at what a branch would gain. It proves nothing."""

import math
from functools import partial

from solver.engine.bounds.cooling import level_of
from solver.engine.kernels.team import Team
from solver.engine.search.branching import Branch, Trial
from solver.engine.search.subproblem import HORIZON, Bounded
from solver.engine.search.workshop import Workshop

_STEPS = 15
# The loss to run at, in units of the distance to the cutoff.
_HEAT = 1.5


def probe(
    workshop: Workshop, node: Bounded, branches: list[Branch], cutoff: float
) -> tuple[list[Trial], int]:
    """Return each branch's gain over the same steps with no branch, and the effort spent."""
    start = node.end
    assert start is not None
    dearest = max(workshop.problem.build_cost[branch.choice] for branch in branches)
    temperature = (
        _HEAT * min(cutoff - node.bound, HORIZON * dearest * start.rate or math.inf) / start.loss_rate
    )

    def level_after(branch: Branch | None, member: int, team: Team) -> tuple[float, int]:
        ascent = workshop.ascent(member)
        ascent.restart(node.fixings, start, team, node.bound)
        if branch is not None:
            ascent.fixings[branch.choice] = branch.fixing
        ascent.set_temperature(temperature)
        ascent.choose_working_set()
        levels = level_of(*ascent.climb(_STEPS, 0))
        return float(levels[-3:].sum()) / 3, ascent.effort

    (unbranched, _), *probed = outcomes = workshop.run_ascents(
        [partial(level_after, b) for b in (None, *branches)]
    )
    trials = [Trial(branch, level - unbranched) for branch, (level, _) in zip(branches, probed, strict=True)]
    return trials, sum(effort for _, effort in outcomes)
