"""One node of the branch-and-bound tree, and how it is bounded."""

import math
from typing import Any, NamedTuple

from solver.engine.bounds.ascent import Ascent, Fixings, WarmStart
from solver.engine.bounds.cooling import Cooling, CoolingParameters
from solver.engine.kernels.team import Team
from solver.engine.problem import Design
from solver.engine.search.branching import Branch
from solver.network.dtypes import Floats


class BoundingParameters(NamedTuple):
    """How long the ascent dwells on a subproblem."""

    least_loss: float = 0.3
    least_gain: float = 0.95
    loss_per_gain: float = 0.4
    """See `CoolingParameters`. Branching again is cheaper than climbing to the very top."""
    steps_per_round: int = 10
    loss_of_gap: float = 0.15
    loss_of_rise: float = 0.0
    """Near the root a loss would show in the global bound. So it is held to these shares of the root's gap,
    and of what the subproblem has gained over the root.
    """
    horizon: float = 4
    """The most that a branch is expected to gain, in units of its choice's build cost."""


class Subproblem(NamedTuple):
    """The bound and the fixings are its parent's, and the warm start some ancestor's."""

    bound: float
    fixings: Fixings
    start: WarmStart
    branch: Branch
    parent_level: float
    ceiling: float = math.inf
    """Another subproblem in the open list stands for its designs that cost this much or more."""


class Bounded(NamedTuple):
    """What the ascent made of a subproblem."""

    bound: float
    excluded_bound: float
    level: float
    fixings: Fixings
    fractional: Floats
    end: WarmStart | None
    """None if the bound has reached the cutoff."""
    steps: int
    effort: int
    design: Design | None = None


def outcome_of(ascent: Ascent[Any], cooling: Cooling, cutoff: float) -> Bounded:
    end = ascent.snapshot() if ascent.bound < cutoff and not ascent.halt[0] else None
    return Bounded(
        ascent.bound,
        ascent.excluded_bound,
        cooling.level,
        ascent.fixings,
        ascent.fractional,
        end,
        cooling.steps,
        ascent.effort,
    )


def bound_subproblem(
    ascent: Ascent[Any],
    subproblem: Subproblem,
    parameters: BoundingParameters,
    root_bound: float,
    cutoff: float,
    most_steps: int,
    team: Team,
) -> Bounded:
    bound, fixings, start, branch, parent_level, ceiling = subproblem
    cutoff = min(cutoff, ceiling)
    ascent.restart(fixings, start, team, bound)
    ascent.fixings[branch.choice] = branch.fixing
    reach = parameters.horizon * ascent.problem.build_cost[branch.choice]
    horizon = reach * start.budget_multiplier or math.inf
    ascent.set_temperature(min(cutoff - start.bound, horizon) / start.loss_per_degree)
    risen = max(parent_level - root_bound, 0)
    loss = parameters.loss_of_gap * (cutoff - root_bound) + parameters.loss_of_rise * risen
    least_loss = min(parameters.least_loss, loss / min(cutoff - bound, horizon))
    schedule = CoolingParameters(least_loss, parameters.least_gain, parameters.loss_per_gain, reach)
    cooling = Cooling(ascent, schedule, parameters.steps_per_round)
    while not (cooling.stalled or cooling.steps == most_steps or ascent.bound >= cutoff or ascent.halt[0]):
        cooling.advance(most_steps - cooling.steps, cutoff)
    return outcome_of(ascent, cooling, cutoff)
