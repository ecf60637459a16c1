"""One thread's tools for making and improving designs."""

from typing import NamedTuple

import numpy as np

from solver.engine.heuristics.annealing import anneal
from solver.engine.heuristics.descent import descend, new_agenda
from solver.engine.heuristics.repair import load_repaired, new_path_finder
from solver.engine.problem import Problem
from solver.engine.routing.state import EFFORT, new_routing
from solver.network.dtypes import Floats, Ints, Mask

# Visiting a label takes about as long as the ascent does to price this many vectors.
_EFFORT_PER_LABEL = 24


class Design(NamedTuple):
    cost: float
    links: Mask


class Designer:
    """Every method starts by loading its design, so no outcome depends on what this thread did before."""

    def __init__(self, problem: Problem, halt: Ints) -> None:
        self.problem = problem
        self.routing = new_routing(problem, halt)
        self._finder = new_path_finder(problem)
        self._agenda = new_agenda(problem)
        self._free = problem.build_cost == 0

    @property
    def effort(self) -> int:
        return int(self.routing.tally[EFFORT]) * _EFFORT_PER_LABEL

    def repaired(self, links: Mask, allowed: Mask | bool = True) -> Design:
        """These links, and whichever allowed ones it takes to route every demand."""
        self._finder.allowed[:] = allowed
        cost = load_repaired(self.problem, self.routing, self._finder, links | self._free)
        return Design(cost, self.routing.built.copy())

    def rounded(self, opening: Floats, threshold: Floats | float, allowed: Mask) -> Design:
        """Build the links whose fractional value passes the threshold, then mend and descend."""
        design = self.repaired(opening > threshold, allowed | (opening > 0))
        if design.cost == np.inf:
            design = self.repaired(design.links)
            self._finder.allowed[:] = allowed
        # The links most likely to have been rounded the wrong way go first.
        links = np.flatnonzero(design.links | allowed)
        order = links[np.argsort(-np.abs(opening - design.links)[links], kind="stable")]
        cost = descend(self.problem, self.routing, self._finder, self._agenda, order)
        return Design(cost, self.routing.built.copy())

    def annealed(self, start: Mask, allowed: Mask, kicks: Ints, tolerance: Floats, effort: int) -> Design:
        best = self.repaired(start, allowed).links
        labels = effort // _EFFORT_PER_LABEL
        cost = anneal(self.problem, self.routing, self._finder, self._agenda, kicks, tolerance, labels, best)
        return Design(cost, best)
