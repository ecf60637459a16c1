"""Strong branching: a quick look at what a branch would gain. It proves nothing."""

import math
from functools import partial
from typing import Any

from solver.engine.bounds.cooling import level_of
from solver.engine.kernels.team import Team
from solver.engine.search.ascents import Ascents
from solver.engine.search.branching import Branch, BranchingParameters, Trial
from solver.engine.search.subproblem import Bounded


def probe(
    ascents: Ascents[Any],
    node: Bounded,
    branches: list[Branch],
    parameters: BranchingParameters,
    horizon: float,
    cutoff: float,
) -> tuple[list[Trial], int]:
    """Return each branch's gain over the same steps with no branch, and the effort spent."""
    start = node.end
    assert start is not None
    dearest = max(ascents.problem.build_cost[branch.choice] for branch in branches)
    distance = min(cutoff - node.bound, horizon * dearest * start.budget_multiplier or math.inf)
    temperature = parameters.probe_loss * distance / start.loss_per_degree

    def level_after(branch: Branch | None, member: int, team: Team) -> tuple[float, int]:
        ascent = ascents[member]
        ascent.restart(node.fixings, start, team, node.bound)
        if branch is not None:
            ascent.fixings[branch.choice] = branch.fixing
        ascent.set_temperature(temperature)
        ascent.choose_working_set()
        levels = level_of(*ascent.climb(parameters.probe_steps, 0))
        return float(levels[-3:].sum()) / 3, ascent.effort

    (unbranched, _), *probed = outcomes = ascents.run([partial(level_after, b) for b in (None, *branches)])
    trials = [Trial(branch, level - unbranched) for branch, (level, _) in zip(branches, probed, strict=True)]
    return trials, sum(effort for _, effort in outcomes)
