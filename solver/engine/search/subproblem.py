"""One node of the branch-and-bound tree, and how it is bounded."""

import math
from typing import NamedTuple

from solver.engine.bounds.ascent import Ascent, Fixings, WarmStart
from solver.engine.bounds.cooling import Cooling, Patience
from solver.engine.kernels.team import Team
from solver.engine.problem import Design
from solver.engine.search.branching import Branch, fractionality
from solver.engine.search.workshop import Workshop
from solver.network.dtypes import Floats

# The most that a branch is expected to gain, in units of its choice's build cost.
HORIZON = 4
# A fractional design this close to a whole one, summed over its choices, is worth rounding.
_NEARLY_WHOLE = 3
_LOSS_PER_GAIN = 0.4


class Subproblem(NamedTuple):
    """The bound and the fixings are its parent's, and the warm start some ancestor's."""

    bound: float
    fixings: Fixings
    start: WarmStart
    branch: Branch
    parent_level: float


class Bounded(NamedTuple):
    """What the ascent made of a subproblem."""

    bound: float
    excluded_bound: float
    level: float
    fixings: Fixings
    opening: Floats
    end: WarmStart | None
    """None if the bound has reached the cutoff."""
    steps: int
    effort: int
    design: Design | None = None


def outcome_of(ascent: Ascent, cooling: Cooling, cutoff: float) -> Bounded:
    end = ascent.snapshot() if ascent.bound < cutoff and not ascent.halt[0] else None
    return Bounded(
        ascent.bound,
        ascent.excluded_bound,
        cooling.level,
        ascent.fixings,
        ascent.opening,
        end,
        cooling.steps,
        ascent.effort,
    )


def bound_subproblem(
    workshop: Workshop,
    subproblem: Subproblem,
    root_bound: float,
    cutoff: float,
    most_steps: int,
    member: int,
    team: Team,
) -> Bounded:
    bound, fixings, start, branch, _ = subproblem
    ascent = workshop.ascent(member)
    ascent.restart(fixings, start, team, bound)
    ascent.fixings[branch.choice] = branch.fixing
    reach = HORIZON * workshop.problem.build_cost[branch.choice]
    horizon = reach * start.rate or math.inf
    ascent.set_temperature(min(cutoff - start.bound, horizon) / start.loss_rate)
    habits, risen = workshop.habits, max(subproblem.parent_level - root_bound, 0)
    loss = habits.loss_of_gap * (cutoff - root_bound) + habits.loss_of_rise * risen
    least_loss = min(habits.least_loss, loss / min(cutoff - bound, horizon))
    patience = Patience(least_loss, habits.least_gain, _LOSS_PER_GAIN, reach)
    cooling = Cooling(ascent, patience, habits.steps_per_round)
    while not (cooling.stalled or cooling.steps == most_steps or ascent.bound >= cutoff or workshop.halt[0]):
        cooling.advance(most_steps - cooling.steps, cutoff)

    bounded = outcome_of(ascent, cooling, cutoff)
    if bounded.end is not None and fractionality(bounded.opening) < _NEARLY_WHOLE:
        return bounded._replace(design=workshop.rounded(member, ascent, bounded.level, cutoff))
    return bounded
