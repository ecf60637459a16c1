"""One node of the branch-and-bound tree, and how it is bounded."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.bounds.ascent import FREE, OPEN, Ascent, Fixings, WarmStart
from solver.bounds.cooling import Cooling, Patience
from solver.heuristics.designer import Design
from solver.kernels.team import Team
from solver.search.workshop import Workshop
from solver.tuning import T


class Branch(NamedTuple):
    link: int
    opens: bool
    shift: float
    """How far the branch moves the link's opening."""
    parent_level: float


class Subproblem(NamedTuple):
    bound: float
    fixings: Fixings
    start: WarmStart | None
    branch: Branch


class Bounded(NamedTuple):
    """What the ascent made of a subproblem."""

    bound: float
    level: float
    excluded_bound: float
    fixings: Fixings
    opening: Floats
    weight: Floats
    start: WarmStart | None
    design: Design | None
    steps: int
    effort: int


def outcome_of(ascent: Ascent, level: float, steps: int, effort: int, keep_start: bool) -> Bounded:
    start = ascent.snapshot() if keep_start else None
    return Bounded(
        ascent.bound,
        level,
        ascent.excluded_bound,
        ascent.fixings,
        ascent.opening,
        ascent.weight.copy(),
        start,
        None,
        steps,
        effort,
    )


def bound_subproblem(
    workshop: Workshop, subproblem: Subproblem, cutoff: float, most_steps: int, member: int, team: Team
) -> Bounded:
    ascent, start = workshop.ascent(member), subproblem.start
    effort = ascent.effort
    ascent.restart(
        subproblem.fixings, start, T.node_hot * (cutoff - subproblem.bound) / start.loss_rate, team
    )
    ascent.bound = subproblem.bound
    cooling = Cooling(ascent, Patience(T.node_loss, T.node_stall, T.node_kappa))
    while cooling.steps < most_steps and ascent.bound < cutoff and not workshop.halt[0]:
        cooling.advance(most_steps - cooling.steps, cutoff)
        if cooling.stalled and cooling.steps >= T.node_min:
            break
    bounded = outcome_of(ascent, cooling.level, cooling.steps, ascent.effort - effort, ascent.bound < cutoff)
    if bounded.bound >= cutoff or workshop.halt[0]:
        return bounded

    designer = workshop.designer(member)
    if not (bounded.fixings == FREE).any():
        only = bounded.fixings == OPEN
        design = designer.repaired(only, allowed=False)
        return bounded._replace(bound=design.cost, design=design)
    if np.minimum(bounded.opening, 1 - bounded.opening).sum() < T.near:
        return bounded._replace(design=designer.rounded(bounded.opening, 0.5, bounded.opening > 0))
    return bounded
