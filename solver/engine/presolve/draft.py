"""A problem while it is being reduced."""

from typing import NamedTuple

import numpy as np

from solver.engine.problem import Problem, demand_rows
from solver.network.dtypes import Ints, Mask


class Merge(NamedTuple):
    """Each link in `gone` gave way to its partner in `kept`."""

    kept: Ints
    gone: Ints
    in_series: bool
    """True if the kept link now stands for both; false if it was a better parallel one."""


class Draft:
    """Links keep their numbers until the end; those taken out are no longer `alive`."""

    def __init__(self, problem: Problem) -> None:
        links = len(problem.build_cost)
        self.through = problem.through
        self.ends = problem.ends.reshape(links, 2).copy()
        self.build_cost = problem.build_cost.copy()
        self.unit_cost = problem.unit_cost.reshape(len(problem.unit_cost), links, 2).copy()
        self.demands = demand_rows(problem)
        self.alive = np.ones(links, np.bool_)
        self.forced = np.zeros(links, np.bool_)
        self.fixed_cost = 0.0
        self.merges: list[Merge] = []

    def terminals(self) -> Mask:
        terminal = np.zeros(len(self.through), np.bool_)
        terminal[self.demands.origin] = terminal[self.demands.destination] = True
        return terminal

    def degrees(self) -> Ints:
        return np.bincount(self.ends[self.alive].ravel(), minlength=len(self.through))

    def links_at(self, nodes: Mask) -> tuple[Ints, Ints]:
        """The links at these nodes, in node order, and which of its ends each has there."""
        link, side = np.nonzero(nodes[self.ends] & self.alive[:, None])
        order = np.argsort(self.ends[link, side], kind="stable")
        return link[order], side[order]
