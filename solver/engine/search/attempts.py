"""The ways to try for a better design. Each is one thread's work, and ends in a design."""

from collections.abc import Callable

import numpy as np

from solver.engine.heuristics.designer import EFFORT_PER_LABEL, Designer, Guide
from solver.engine.heuristics.rerouting import Rerouting
from solver.engine.problem import Design
from solver.network.dtypes import Mask

Attempt = Callable[[Designer], Design]

_LEAST_EFFORT_PER_KICK = 500
# The chance that a kick at a junction takes it out or puts it in.
_JUNCTION_KICKS = 0.3
# The most that annealing typically gives up in one kick, in units of a link's median build cost.
_MOST_HEAT = 0.25


def improved(guide: Guide, built: Mask, designer: Designer) -> Design:
    return designer.improved(guide, built)


def rounded(guide: Guide, random: np.random.Generator, designer: Designer) -> Design:
    return designer.improved(guide, guide.fractional > random.uniform(0.02, 0.7, len(guide.fractional)))


def constructed(guide: Guide, random: np.random.Generator, designer: Designer) -> Design:
    """On long paths the guide is spread thin, and a rounding of it falls to pieces."""
    certain, penalty = 10 ** random.uniform(-0.7, 0), 10 ** random.uniform(0, 1.3)
    doubt = np.maximum(1 - guide.fractional / certain, 0)
    markup = (1 + penalty * doubt) * random.uniform(0.9, 1.1, len(doubt))
    return designer.constructed(guide, markup, random.uniform(0.4, 0.9))


def annealed(
    guide: Guide, start: Design | Attempt, random: np.random.Generator, effort: int, designer: Designer
) -> Design:
    start, build_cost = start if isinstance(start, Design) else start(designer), designer.problem.build_cost
    choices = np.flatnonzero((guide.allowed | start.built) & (build_cost > 0))
    if not len(choices):
        return start
    # Choices on which the design and the guide disagree are the likeliest to be wrong.
    odds = np.abs(guide.fractional - start.built)[choices] + 0.05
    kicks = random.choice(choices, effort // _LEAST_EFFORT_PER_KICK + 1, p=odds / odds.sum())
    if designer.is_junction.any():
        end = designer.problem.ends[
            2 * designer.problem.first_link[kicks] + random.integers(2, size=len(kicks))
        ]
        kicks = np.where(
            designer.is_junction[end] & (random.random(len(kicks)) < _JUNCTION_KICKS), ~end, kicks
        )
    heat = (
        _MOST_HEAT * 10 ** random.uniform(-1.5, 0) * np.median(build_cost[choices]) * guide.budget_multiplier
    )
    return designer.annealed(start.built, guide, kicks, random.exponential(heat, len(kicks)), effort)


def rerouted(
    guide: Guide, start: Design | None, random: np.random.Generator, effort: int, designer: Designer
) -> Design:
    """The first routes follow the design given, or else the guide."""
    problem = designer.problem
    discount = start.built if start else np.minimum(guide.fractional * 10 ** random.uniform(0, 0.7), 0.9)
    charge = guide.budget_multiplier * problem.build_cost * (1 - discount)
    built = Rerouting(problem, guide.budget_multiplier, designer.routing.halt).searched(
        charge, random, effort // EFFORT_PER_LABEL
    )
    return designer.improved(guide._replace(allowed=built), built)
