"""An instance with its result, and the figures that follow from the two."""

import math
from functools import cached_property

import numpy as np

from solver.analysis.choices import Names
from solver.analysis.failures import Failures, failures_of
from solver.analysis.measures import measures_of
from solver.analysis.money import Accounts, valuation_of
from solver.analysis.payments import paid_before
from solver.analysis.winners import End, Payments, Winners, winners_of
from solver.model.result import Result
from solver.network import Network, build_network
from solver.network.carriage import Carriage, carry
from solver.network.dtypes import Floats, Mask
from solver.network.instance import Instance

PROHIBITIVE = 100
"""How many times the cost of a link and a route an unserved cost must be, to mean "serve it if you can"."""


class SolvedInstance:
    """Each figure is worked out when it is first asked for."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result
        self.measures, self.valuation = measures_of(instance), valuation_of(instance.units)

    @cached_property
    def network(self) -> Network:
        return build_network(self.instance)

    @cached_property
    def names(self) -> Names:
        return Names(self.instance, self.network)

    @cached_property
    def chosen(self) -> Mask:
        return self.network.link_mask(link.id for link in self.result.links)

    @cached_property
    def flow(self) -> Floats:
        """[link, direction]"""
        flow, rows = np.zeros((len(self.chosen), 2)), {row.id: row for row in self.result.links}
        for link in np.flatnonzero(self.chosen).tolist():
            row = rows[self.network.links.ids[link]]
            flow[link] = row.flow, row.reverse_flow
        return flow

    @cached_property
    def do_nothing_cost(self) -> float | None:
        """With only the existing links: against the baseline, forcing a poor link would raise the saving."""
        is_forced = any(link.status == "required" for link in self.instance.links or ())
        if not is_forced:
            return self.result.baseline_cost
        return total if math.isfinite(total := float(self._paid_before.sum())) else None

    def saved(self, cost: float) -> float | None:
        """How much less this is than doing nothing costs. None if that cannot carry the demand."""
        if (nothing := self.do_nothing_cost) is None:
            return None
        return nothing - cost if abs(nothing - cost) > 1e-12 * nothing else 0.0

    @property
    def benefit(self) -> float | None:
        """The routing and unserved cost that is saved, before building is paid for."""
        return self.saved(self.result.routing_cost + self.result.unserved_cost)

    @cached_property
    def prohibitive(self) -> Mask:
        """The demands whose unserved cost is no price, but a way to have them served if at all possible."""
        network, result, demands = self.network, self.result, self.network.demands
        priced: Mask = np.isfinite(demands.unserved_cost) & (demands.amount > 0)
        if self.instance.units.revenue or not priced.any():
            return np.zeros_like(priced)
        costs = network.links.build_cost[~network.links.existing & (network.links.build_cost > 0)]
        link = network.build_weight * float(np.median(costs)) if len(costs) else 0.0
        flows = np.count_nonzero(demands.amount)
        serving = link + (network.build_weight * result.build_cost + result.routing_cost) / flows
        stake = demands.unserved_cost * (demands.amount.sum() / flows)
        dwarfing: Mask = priced & (stake > PROHIBITIVE * serving) & (serving > 0)
        return dwarfing

    @cached_property
    def saving_is_notional(self) -> bool:
        """True if the saving is mostly a prohibitive cost avoided, and so of arbitrary size."""
        if not (self.prohibitive.any() and self.benefit):
            return False
        if (before := carry(self.network, self.network.links.existing)) is None:
            return False
        avoided = (before.unserved_cost - self.carriage.unserved_cost)[self.prohibitive].sum()
        return bool(avoided > self.benefit / 2)

    @property
    def saving_share(self) -> float | None:
        if self.saving_is_notional:
            return None
        saving, most = self.saved(self.result.upper_bound), self.saved(self.result.lower_bound)
        return None if saving is None or most is None or most <= 0 else max(saving, 0) / most

    @cached_property
    def accounts(self) -> Accounts | None:
        if self.valuation is None:
            return None
        result, revenue = self.result, None
        if self.instance.units.revenue:
            amount, price = self.network.demands.amount, self.network.demands.unserved_cost
            whole = float(np.sum(amount * np.nan_to_num(price, posinf=0)))
            revenue = whole - result.unserved_cost if whole - result.unserved_cost > 1e-12 * whole else 0.0
        return self.valuation.accounts(result.build_cost, result.routing_cost, self.benefit, revenue)

    @cached_property
    def _paid_before(self) -> Floats:
        return paid_before(self.network)

    @property
    def payments_before(self) -> Payments:
        return Payments(self.network, self._paid_before)

    @property
    def payments(self) -> Payments:
        return Payments(self.network, self.carriage.routing_cost + self.carriage.unserved_cost)

    def winners(self, against: "SolvedInstance | None" = None, by: End | None = None) -> Winners:
        before = self.payments_before if against is None else against.payments
        return winners_of(self.names, self.payments, before, by)

    def failures(self, limit: int, seconds: float = math.inf) -> Failures:
        return failures_of(self.names, self.network, self.chosen, self.carriage, limit, seconds)

    @cached_property
    def carriage(self) -> Carriage:
        if (carriage := carry(self.network, self.chosen)) is None:
            raise ValueError("this result's design cannot carry this instance's demand")
        return carriage
