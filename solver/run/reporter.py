"""Telling the caller how a run stands, in the instance's own terms."""

import time
from collections.abc import Callable

import numpy as np

from solver.engine.ledger import REPORTED_ITERATIONS, Standing
from solver.engine.presolve import Reduction
from solver.engine.problem import Design
from solver.model.result import Progress, Result, relative_gap
from solver.network import Network
from solver.network.dtypes import Mask

_LEAST_INTERVAL, _MOST_INTERVAL = 0.05, 0.5
# The result is costed afresh, with sums in another order. Reports allow for the difference.
_ROUNDING = 1e-13


def network_design(network: Network, reduction: Reduction, design: Design) -> Mask:
    return network.links.completed(reduction.expand(design.built))


class Reporter:
    def __init__(
        self,
        network: Network,
        reduction: Reduction,
        started: float,
        listener: Callable[[Progress], object] | None,
    ) -> None:
        self._network, self._reduction, self._started, self._listener = network, reduction, started, listener
        self._last = Standing(0, started, "start", 0.0, None)
        self._link_ids: tuple[str, ...] | None = None
        self.lower_bound, self.upper_bound = 0.0, np.inf
        """As last reported."""

    def report(self, standing: Standing) -> None:
        if self._listener is None:
            return
        design, fixed_cost, link_ids = standing.design, self._reduction.fixed_cost, None
        if design is not None and design is not self._last.design:
            chosen = np.flatnonzero(network_design(self._network, self._reduction, design))
            link_ids = self._link_ids = tuple(self._network.links.ids[link] for link in chosen.tolist())
            self.upper_bound = min(self.upper_bound, _nudged(design.cost + fixed_cost, _ROUNDING))
        self.lower_bound = max(self.lower_bound, _nudged(standing.bound + fixed_cost, -_ROUNDING))
        self._last = standing._replace(clock=max(standing.clock, self._last.clock))
        upper = None if design is None else self.upper_bound
        gap = None if upper is None else relative_gap(self.lower_bound, upper)
        seconds = self._last.clock - self._started
        self._listener(
            Progress(standing.iteration, seconds, standing.phase, self.lower_bound, upper, gap, link_ids)
        )

    def report_if_due(self, standing: Standing) -> None:
        """Keep reports coming between the first iterations, and after them."""
        last, now = self._last, time.monotonic()
        if last.iteration < min(standing.iteration, REPORTED_ITERATIONS):
            return  # Those iterations are waiting to be reported one by one.
        changed = standing.bound != last.bound or standing.design is not last.design
        if now - last.clock >= (_LEAST_INTERVAL if changed else _MOST_INTERVAL):
            self.report(standing._replace(clock=now))

    def report_result(self, result: Result) -> None:
        if self._listener is None:
            return
        link_ids = tuple(link.id for link in result.links)
        bounds = result.lower_bound, result.upper_bound, result.gap
        self._listener(
            Progress(
                result.iterations,
                result.seconds,
                "done",
                *bounds,
                None if link_ids == self._link_ids else link_ids,
            )
        )


def _nudged(cost: float, fraction: float) -> float:
    return cost if cost.is_integer() else cost * (1 + fraction)
