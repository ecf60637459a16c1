"""Rip-up and reroute, for a few demands on a large network: take some routes up, and lay them again.

A route is laid where it costs least, with the links of the other routes already paid for. Unlike a move
of one link, that can shift a whole trunk, and it needs no trees.
"""

import numpy as np

from solver.engine.problem import Problem, group_of_demand
from solver.engine.routing.shortest_paths import graph_of, new_search, path_between
from solver.network.dtypes import Floats, Ints, Mask

_MOST_DEMANDS, _MOST_PER_GROUP = 300, 4
_MOST_TAKEN_UP = 12
# What a round may give up, in units of the mean cost of a route.
_TOLERANCE = 0.04
# The Python around one route takes about as long as visiting this many labels.
_LABELS_PER_ROUTE = 1500


def suits_rerouting(problem: Problem) -> bool:
    few = len(problem.amount) <= min(_MOST_DEMANDS, _MOST_PER_GROUP * len(problem.origin))
    return few and not problem.cost_class.any() and bool(np.isinf(problem.unserved_cost).all())


class Rerouting:
    def __init__(self, problem: Problem, budget_multiplier: float, halt: Ints) -> None:
        self._problem, self._halt, self._price = problem, halt, budget_multiplier * problem.build_cost
        self._graph = graph_of(problem, np.ones(len(problem.build_cost), np.bool_), problem.unit_cost[0])
        self._choice, self._search = problem.choice[self._graph.slot >> 1], new_search(len(problem.through))
        self._origin = problem.origin[group_of_demand(problem)]
        self._routes = [np.zeros(0, np.int64)] * len(problem.amount)
        """Per demand, as arcs of the graph."""
        self._users = np.zeros(len(problem.build_cost), np.int64)
        self.labels = 0

    def searched(self, charge: Floats, random: np.random.Generator, most_labels: int) -> Mask:
        """Lay every route at these charges, then go on at the true prices. Return the best design seen."""
        self._lay_again(random.permutation(len(self._routes)), charge)
        cost = least = self._cost()
        best = self._users > 0
        while self.labels < most_labels and not self._halt[0]:
            before = self._routes.copy()
            taken = self._neighbours(random)
            self._lay_again(taken, self._price * random.uniform(0.3, 1) if len(taken) > 1 else self._price)
            for demand in taken[:-1]:
                self._lay_again([demand], self._price)
            if (new := self._cost()) > cost + random.exponential(_TOLERANCE * cost / len(before)):
                for demand in taken:
                    self._set(demand, before[demand])
            elif (cost := new) < least:
                least, best = cost, self._users > 0
        return best

    def _neighbours(self, random: np.random.Generator) -> Ints:
        """A demand, and some that share a link with it."""
        first = self._choice[self._routes[random.integers(len(self._routes))]]
        shared = random.choice(first)
        sharing = [k for k, route in enumerate(self._routes) if (self._choice[route] == shared).any()]
        return random.permutation(sharing)[:_MOST_TAKEN_UP]

    def _lay_again(self, demands: Ints | list[int], charge: Floats) -> None:
        problem, graph = self._problem, self._graph
        for demand in demands:
            self._set(demand, self._routes[demand][:0])
        for demand in demands:
            cost = problem.amount[demand] * graph.cost + (charge * (self._users == 0))[self._choice]
            ends = self._origin[demand], problem.destination[demand]
            route, settled = path_between(graph._replace(cost=cost), self._search, problem.ends, *ends)
            self._set(demand, route)
            self.labels += settled + len(cost) // 30 + _LABELS_PER_ROUTE

    def _set(self, demand: int, route: Ints) -> None:
        self._users[self._choice[self._routes[demand]]] -= 1
        self._users[self._choice[route]] += 1
        self._routes[demand] = route

    def _cost(self) -> float:
        lengths = [self._graph.cost[route].sum() for route in self._routes]
        return float(self._price[self._users > 0].sum() + np.sum(self._problem.amount * lengths))
