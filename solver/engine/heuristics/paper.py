"""The paper's four heuristics (section 5.1), which pick their links by reduced cost."""

import numpy as np

from solver.engine.heuristics.descent import NOTICEABLE
from solver.engine.heuristics.designer import Designer
from solver.engine.kernels.atomics import read
from solver.engine.kernels.compiler import kernel
from solver.engine.problem import Design, Problem
from solver.engine.routing.moves import ALWAYS, REFUSED, toggle
from solver.engine.routing.state import Routing
from solver.engine.routing.trees import total_cost
from solver.model.options import PaperParameters
from solver.network.dtypes import Floats, Ints, Mask


def improve(
    designer: Designer, relaxed: Design, heaviest: float, reduced_cost: Floats, widths: PaperParameters
) -> Design:
    """Heuristics 2 to 4, from heuristic 1's design and f, the largest reduced cost in the relaxed network."""
    lightest_first = np.argsort(reduced_cost, kind="stable")

    def within(width: float) -> Mask:
        # The paper's width × f, in a form that still widens the list when f is not positive.
        return reduced_cost <= heaviest + (width - 1) * abs(heaviest)

    def ordered(links: Mask) -> Ints:
        return lightest_first[(links & (designer.problem.build_cost > 0))[lightest_first]]

    forward = _toggled(designer, relaxed.built, ordered(within(widths.alpha) & ~relaxed.built))
    if designer.routing.halt[0]:
        return forward
    wide = designer.repaired(within(widths.beta)).built
    backward = _toggled(designer, wide, ordered(wide)[::-1].copy())
    best = designer.repaired(min(forward, backward, key=lambda design: design.cost).built)
    if best.cost == np.inf:
        return forward
    entering, leaving = ordered(within(widths.gamma) & ~best.built), ordered(best.built)[::-1].copy()
    cost = _swap(designer.problem, designer.routing, entering, leaving)
    return Design(cost, designer.routing.built.copy())


def _toggled(designer: Designer, start: Mask, links: Ints) -> Design:
    if (loaded := designer.repaired(start)).cost == np.inf:
        return loaded
    return Design(_toggle_each(designer.problem, designer.routing, links), designer.routing.built.copy())


@kernel
def _toggle_each(problem: Problem, routing: Routing, links: Ints) -> float:
    limit = -NOTICEABLE * total_cost(problem, routing)
    for link in links:
        if not read(routing.halt, 0):
            toggle(problem, routing, link, limit)
    return total_cost(problem, routing)


@kernel
def _swap(problem: Problem, routing: Routing, entering: Ints, leaving: Ints) -> float:
    """Put each entering link in the place of the first leaving one for which that pays."""
    limit = -NOTICEABLE * total_cost(problem, routing)
    for link in entering:
        if read(routing.halt, 0):
            break
        change = toggle(problem, routing, link, ALWAYS)
        for place in range(len(leaving)):
            if read(routing.halt, 0):
                break
            if toggle(problem, routing, leaving[place], limit - change) != REFUSED:
                leaving[place] = link
                change = REFUSED
                break
        if change != REFUSED:
            toggle(problem, routing, link, ALWAYS)
    return total_cost(problem, routing)
