"""Rounds of cutting planes at the root, for as long as they close the gap."""

from functools import partial
from typing import NamedTuple

import numpy as np

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.capacitated.cuts import MOST_CUTS
from solver.engine.bounds.capacitated.layout import CapacitatedLayout
from solver.engine.bounds.capacitated.separation import Separator
from solver.engine.bounds.cooling import level_of
from solver.engine.ledger import Ledger
from solver.engine.search.ascents import Ascents
from solver.model.plan import MOST_FLOWS_TO_CUT


class CuttingParameters(NamedTuple):
    most_rounds: int = 60
    steps: int = 25
    """Twice this many follow each round, which is enough for the new cuts to move the flows."""
    lately: int = 4
    least_gain: float = 0.03
    """Rounds end when the last few have closed less than this share of the gap."""
    loss: float = 0.05
    least_worth: float = 0.002
    """As shares of the gap: what smoothing may cost, and what a cut must earn to stay."""
    new_per_choice: float = 0.33
    least_new: int = 20
    most_new: int = 100
    kept_per_choice: float = 1.5
    least_kept: int = 30
    """Each cut slows every later step, so their number follows that of the fractional choices."""


_CUTTING = CuttingParameters()


def cut_root(ascents: Ascents[CapacitatedLayout], ledger: Ledger, seed: int) -> None:
    problem, ascent, layout = ascents.problem, ascents.root, ascents.root.layout
    if len(problem.amount) * len(problem.choice) > MOST_FLOWS_TO_CUT:
        return
    separator, random, levels = Separator(problem), np.random.default_rng(seed), [ascent.bound]
    while len(levels) <= _CUTTING.most_rounds and not ledger.is_over():
        fractional, gap = ascent.fractional, ledger.best.cost - levels[-1]
        if (
            len(levels) > _CUTTING.lately
            and levels[-1] - levels[-1 - _CUTTING.lately] < _CUTTING.least_gain * gap
        ):
            return
        doubtful = np.count_nonzero((fractional > 0.01) & (fractional < 0.99))
        most = min(max(int(_CUTTING.new_per_choice * doubtful), _CUTTING.least_new), _CUTTING.most_new)
        new = separator.broken_cuts(
            fractional, partial(layout.flows_over, fractional), most, random, ascents.team
        )
        if not len(new.need):
            return
        worth = layout.worth_of_cuts()
        kept = worth > max(_CUTTING.least_worth * gap, 0)
        most_kept = min(int(_CUTTING.kept_per_choice * doubtful) + _CUTTING.least_kept, MOST_CUTS - most)
        kept[np.argsort(-worth, kind="stable")[most_kept:]] = False
        layout.change_cuts(kept, new)
        levels.append(max(_climb(ascent, ledger), levels[-1]))


def _climb(ascent: Ascent[CapacitatedLayout], ledger: Ledger) -> float:
    """Return the level that was reached."""
    ascent.choose_working_set()
    level = -np.inf
    for _ in range(2):
        bounds, losses = ascent.climb(min(_CUTTING.steps, ledger.iterations_left), 0)
        if len(bounds):
            ledger.count(np.minimum(bounds, ascent.excluded_bound))
            loss = max(float(losses[-5:].mean()), 0.01 * ascent.temperature)
            level, ascent.loss_per_degree = level_of(float(bounds[-1]), loss), loss / ascent.temperature
            wanted = _CUTTING.loss * max(ledger.cutoff - bounds[-1], 0)
            ascent.set_temperature(ascent.temperature * float(np.clip(np.sqrt(wanted / loss), 0.5, 1.5)))
    if level > -np.inf:
        ascent.review(ledger.cutoff_for(0))
    return level
