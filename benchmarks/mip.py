"""A MIP put together block by block, starting from the choices that every model of a network shares."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from solver.model.result import BUDGET_TOLERANCE
from solver.network import Network
from solver.network.dtypes import Floats, Ints


class Mip:
    """Every column lies in [0, 1]. The first are binary: one for each open link or project."""

    def __init__(self, network: Network) -> None:
        links = network.links
        self._costs: list[Floats] = []
        self._lower: list[Floats] = []
        self._upper: list[Floats] = []
        self._entries: list[tuple[Any, ...]] = []

        is_open = ~links.fixed & (links.usable | (~links.forbidden & (links.project >= 0)))
        is_open &= (links.build_cost > 0) | (links.project >= 0)
        own = len(links.project_ids) + np.arange(len(links.ids))
        self.choice = np.full(len(links.ids), -1)
        """For each link, the column that builds it; -1 if it is not open."""
        self.choice[is_open] = np.unique(
            np.where(links.project < 0, own, links.project)[is_open], return_inverse=True
        )[1]
        # With no binary column at all, HiGHS would solve a linear programme and give no MIP bound.
        price = np.bincount(self.choice[is_open], links.build_cost[is_open], minlength=1).astype(float)
        self.choices = len(self.add_columns(network.build_weight * price))

        required = links.build_cost[links.required].sum()
        self.constant = network.build_weight * required
        if np.isfinite(network.budget):
            left = network.budget * (1 + BUDGET_TOLERANCE) - required
            self.put(self.add_rows(1, -np.inf, left), np.arange(self.choices), price)

    def add_columns(self, costs: Floats) -> Ints:
        first = sum(map(len, self._costs))
        self._costs.append(costs)
        return first + np.arange(len(costs))

    def add_rows(self, count: int, lower: float | Floats, upper: float | Floats) -> Ints:
        first = sum(map(len, self._lower))
        self._lower.append(np.broadcast_to(lower, count))
        self._upper.append(np.broadcast_to(upper, count))
        return first + np.arange(count)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        self._entries.append(np.broadcast_arrays(rows, columns, values))

    def force(self, columns: Ints, demand: Ints, link: Ints) -> None:
        """A demand's flows over one link, in both directions, add up to at most the link's choice."""
        is_open = self.choice[link] >= 0
        key = demand * len(self.choice) + link
        _, first, row = np.unique(key[is_open], return_index=True, return_inverse=True)
        rows = self.add_rows(len(first), -np.inf, 0)
        self.put(rows[row], columns[is_open], 1)
        self.put(rows, self.choice[link[is_open][first]], -1)

    def for_highs(self) -> Any:
        none = np.zeros(0, np.int64)
        row, column, value = map(np.concatenate, zip((none, none, none), *self._entries, strict=True))
        model, costs = highspy.HighsLp(), np.concatenate(self._costs)
        lower, upper = (np.concatenate([np.zeros(0), *sides]) for sides in (self._lower, self._upper))
        matrix = csc_array((value.astype(float), (row, column)), (len(lower), len(costs)))
        model.num_row_, model.num_col_ = matrix.shape
        model.offset_, model.col_cost_ = self.constant, costs
        model.col_lower_, model.col_upper_ = np.zeros(len(costs)), np.ones(len(costs))
        model.row_lower_, model.row_upper_ = lower, upper
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        kinds = highspy.HighsVarType
        model.integrality_ = [kinds.kInteger] * self.choices + [kinds.kContinuous] * (
            len(costs) - self.choices
        )
        return model
