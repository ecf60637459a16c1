"""The ascent on the whole problem, before anything is branched on."""

import numpy as np

from solver.engine.bounds.ascent import FREE, OPEN, Ascent, WarmStart
from solver.engine.bounds.cooling import Cooling, Patience, Warming
from solver.engine.ledger import Ledger
from solver.engine.problem import Problem
from solver.engine.search.hunter import Hunter
from solver.engine.search.subproblem import Bounded, outcome_of
from solver.engine.search.workshop import Workshop
from solver.model.options import OPTIMAL_GAP
from solver.network.dtypes import Mask

_FIRST_ROUNDING, _ROUNDING_GROWTH = 20, 1.6
_FIRST_ANNEALING = 100
_LEAST_STEPS = 60
_FIRST_LINKS_PER_NODE = 6
# As a share of what the ascent has to gain.
_FIRST_TEMPERATURE = 0.015
_WARMING_STEPS = 100
# With one origin, the multipliers start within about this share of their rise from their end.
_LEFT_BY_ONE_GROUP = 0.01


def ascend_root(workshop: Workshop, hunt: Hunter, ledger: Ledger, start: WarmStart | None) -> Bounded:
    """Climb, and round at growing intervals, until the run is over or only branching can close the gap."""
    cooling = Cooling(workshop.ascent(0), _start(workshop, hunt, ledger, start))
    return _ascend(workshop.ascent(0), cooling, hunt, ledger, _FIRST_ROUNDING * (0.5 if start else 1.0))


def resume_root(workshop: Workshop, hunt: Hunter, ledger: Ledger) -> Bounded:
    """After cuts have changed the relaxation."""
    cooling = Cooling(workshop.ascent(0), _patience(workshop.problem, ledger))
    return _ascend(workshop.ascent(0), cooling, hunt, ledger, np.inf)


def _ascend(ascent: Ascent, cooling: Cooling, hunt: Hunter, ledger: Ledger, next_rounding: float) -> Bounded:
    rounded_at = paid_for = 0
    while not ledger.is_over() and (ascent.fixings == FREE).any():
        _advance(ascent, cooling, ledger.iterations_left, ledger)
        cost = ledger.best.cost
        stalled = cooling.stalled and cooling.steps >= _LEAST_STEPS and not cooling.has_fallen(cost)
        stalled |= cooling.is_circling(cost)
        if ledger.halt[0] or not (stalled or cooling.steps >= next_rounding or ledger.is_ending()):
            continue

        distance, next_rounding = ledger.best.cost - cooling.level, cooling.steps * _ROUNDING_GROWTH
        hunt.follow(ascent.opening, ascent.weight, ascent.rate, ascent.snapshot)
        if stalled or ledger.is_ending() or hunt.is_worth_rounding(ascent.effort - rounded_at):
            hunt.round()
            rounded_at = ascent.effort
        if ledger.is_ending():
            _look_closer(ascent, cooling, hunt, ledger)
        elif cooling.steps >= _FIRST_ANNEALING:
            hunt.anneal(ascent.effort - paid_for)
            paid_for = ascent.effort
        # A much better design brings the cutoff nearer, and then small gains matter again.
        if stalled and distance - (ledger.best.cost - cooling.level) <= 0.3 * abs(distance):
            break
    return outcome_of(ascent, cooling, np.inf)


def _look_closer(ascent: Ascent, cooling: Cooling, hunt: Hunter, ledger: Ledger) -> None:
    """A design that counts as optimal may have a slightly better rival, which a few more steps reveal."""
    last_step = cooling.steps + min(cooling.steps // 3, ledger.iterations_left)
    if not ledger.is_within(OPTIMAL_GAP) or ledger.is_within(OPTIMAL_GAP / 4):
        return
    while cooling.steps < last_step and not (ledger.halt[0] or ledger.is_within(OPTIMAL_GAP / 4)):
        _advance(ascent, cooling, last_step - cooling.steps, ledger)
    hunt.follow(ascent.opening, ascent.weight, ascent.rate, ascent.snapshot)
    hunt.round()


def _advance(ascent: Ascent, cooling: Cooling, most_steps: int, ledger: Ledger) -> None:
    # Aiming past the wanted gap keeps near-optimal rivals from being fixed out of sight.
    bounds = cooling.advance(most_steps, ledger.cutoff_for(0))
    ledger.count(min(bound, ascent.excluded_bound) for bound in bounds)


def _start(workshop: Workshop, hunt: Hunter, ledger: Ledger, start: WarmStart | None) -> Patience:
    problem, ascent, shortest_paths = workshop.problem, workshop.ascent(0), ledger.standing.bound
    fixings = np.where(problem.build_cost == 0, OPEN, FREE).astype(np.int8)
    ascent.restart(fixings, start, workshop.team, shortest_paths)
    if workshop.in_corridors:
        ascent.choose_working_set()
        ledger.raise_bound(ascent.bound)
        hunt.begin(ascent.weight, ascent.rate)
    else:
        ascent.shortlist.favour(ledger.best.built | _cheapest_at_each_node(problem))

    built, to_gain = problem.build_cost[ledger.best.built], ledger.best.cost - ascent.bound
    patience = _patience(problem, ledger)
    if workshop.in_corridors and not workshop.shortened:
        if len(problem.origin) == 1 and problem.budget == np.inf:
            to_gain = min(to_gain, _LEFT_BY_ONE_GROUP * (ascent.bound - shortest_paths) or np.inf)
        patience = patience._replace(loss_per_gain=2.5, warming=Warming(_WARMING_STEPS, to_gain / 2))
    else:
        # The first design may route far worse than the optimum, but it seldom builds far less.
        to_gain = min(to_gain, 4 * problem.build_weight * built.sum() or np.inf)
    ascent.set_temperature(_FIRST_TEMPERATURE * to_gain)
    return patience


def _patience(problem: Problem, ledger: Ledger) -> Patience:
    dearest = problem.build_cost[ledger.best.built].max(initial=0) or problem.build_cost.max(initial=0)
    return Patience(least_loss=0.02, least_gain=0.05, loss_per_gain=1.2, reach=2 * dearest)


def _cheapest_at_each_node(problem: Problem) -> Mask:
    slots = np.lexsort((np.repeat(problem.build_cost[problem.choice], 2), problem.ends))
    rank = np.arange(len(slots)) - problem.first_slot[problem.ends[slots]]
    cheapest = np.zeros(len(problem.build_cost), np.bool_)
    cheapest[problem.choice[slots[rank < _FIRST_LINKS_PER_NODE] // 2]] = True
    return cheapest
