"""Rounds of cuts at the root, for as long as they close the gap."""

from functools import partial

import numpy as np

from solver.engine.bounds.ascent import Ascent
from solver.engine.bounds.cooling import level_of
from solver.engine.bounds.tolled.cuts import MOST_CUTS
from solver.engine.bounds.tolled.separation import Separator
from solver.engine.ledger import Ledger
from solver.engine.search.capacities.workshop import TolledWorkshop, layout_of
from solver.model.plan import MOST_FLOWS_TO_CUT

_MOST_ROUNDS, _STEPS = 60, 25
# Rounds end when the last few have closed less than this share of the gap.
_LATELY, _LEAST_GAIN = 4, 0.03
# As shares of the gap: what smoothing may cost, and what a cut's bounty must be worth for it to stay.
_LOSS, _LEAST_WORTH = 0.05, 0.002
# Each cut slows every later step, so their number follows that of the fractional choices.
_NEW_PER_CHOICE, _LEAST_NEW, _MOST_NEW = 0.33, 20, 100
_KEPT_PER_CHOICE, _LEAST_KEPT = 1.5, 30


def cut_root(workshop: TolledWorkshop, ledger: Ledger, seed: int) -> None:
    problem, frame, ascent = workshop.problem, workshop.frame, workshop.ascent(0)
    if len(problem.amount) * len(problem.choice) > MOST_FLOWS_TO_CUT:
        return
    separator, layout, random = Separator(problem), layout_of(ascent), np.random.default_rng(seed)
    levels = [ascent.bound]
    while len(levels) <= _MOST_ROUNDS and not ledger.is_over():
        opening, gap = ascent.opening, ledger.best.cost - levels[-1]
        if len(levels) > _LATELY and levels[-1] - levels[-1 - _LATELY] < _LEAST_GAIN * gap:
            return
        fractional = np.count_nonzero((opening > 0.01) & (opening < 0.99))
        most = min(max(int(_NEW_PER_CHOICE * fractional), _LEAST_NEW), _MOST_NEW)
        new = separator.broken_cuts(opening, partial(layout.flows_over, opening), most, random, workshop.team)
        if not len(new.need):
            return
        worth = layout.bounty[: len(frame.cuts.need)] * frame.cuts.largest * frame.units.scale
        kept = worth > max(_LEAST_WORTH * gap, 0)
        room = min(int(_KEPT_PER_CHOICE * fractional) + _LEAST_KEPT, MOST_CUTS - most)
        kept[np.argsort(-worth, kind="stable")[room:]] = False
        layout.change_cuts(kept, new)
        levels.append(max(_climb(ascent, ledger), levels[-1]))


def _climb(ascent: Ascent, ledger: Ledger) -> float:
    """Return the level that was reached."""
    ascent.choose_working_set()
    level = -np.inf
    for _ in range(2):
        bounds, losses = ascent.climb(min(_STEPS, ledger.iterations_left), 0)
        if len(bounds):
            ledger.count(np.minimum(bounds, ascent.excluded_bound))
            loss = max(float(losses[-5:].mean()), 0.01 * ascent.temperature)
            level, ascent.loss_rate = level_of(float(bounds[-1]), loss), loss / ascent.temperature
            wanted = _LOSS * max(ledger.cutoff - bounds[-1], 0)
            ascent.set_temperature(ascent.temperature * float(np.clip(np.sqrt(wanted / loss), 0.5, 1.5)))
    if level > -np.inf:
        ascent.review(ledger.cutoff_for(0))
    return level
