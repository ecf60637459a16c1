"""Costs and benefits in money: a year, and as present values over the lifetime."""

import math
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from solver.model.units import Units


class Worth(BaseModel):
    """In whole units of the currency. A figure is null where the instance's units do not give it."""

    model_config = ConfigDict(frozen=True)

    capital: float = Field(description="What is spent on building, once.")
    yearly_benefit: float | None = Field(description="What is saved or earned a year, before the capital.")
    present_benefit: float | None = Field(description="The present value of that, over the lifetime.")
    net_present_value: float | None = Field(description="`present_benefit` − `capital`.")
    benefit_cost_ratio: float | None = Field(description="`present_benefit` / `capital`.")


class Accounts(Worth):
    """A whole design's worth, against doing nothing; and what it costs and earns in itself."""

    currency: str | None
    yearly_running_cost: float | None = Field(description="The routing cost a year.")
    present_cost: float | None = Field(description="`capital` + the present value of the routing cost.")
    yearly_revenue: float | None = Field(
        description="From the demand that is served, if units say `revenue`."
    )
    yearly_profit: float | None = Field(description="That, less the running cost and the capital's annuity.")
    present_revenue: float | None
    present_profit: float | None = Field(description="`present_revenue` − `present_cost`.")


class Valuation(NamedTuple):
    """The money that a figure of 1 stands for."""

    units: Units
    yearly: float | None
    """Of routing cost, a year."""
    lifelong: float | None
    """The present value of that."""

    def a_year(self, routing_cost: float | None) -> float | None:
        return _times(routing_cost, self.yearly)

    def worth(self, build_cost: float, benefit: float | None) -> Worth:
        capital, present = build_cost * self.units.money_per_build_cost, _times(benefit, self.lifelong)
        return Worth(
            capital=capital,
            yearly_benefit=self.a_year(benefit),
            present_benefit=present,
            net_present_value=_less(present, capital),
            benefit_cost_ratio=_times(present, 1 / capital if capital else None),
        )

    def accounts(
        self, build_cost: float, routing_cost: float, benefit: float | None, revenue: float | None
    ) -> Accounts:
        worth, earned = self.worth(build_cost, benefit), _less(revenue, routing_cost)
        repayment = worth.capital * self.units.annuity if self.units.lifetime else None
        return Accounts(
            **dict(worth),
            currency=self.units.currency,
            yearly_running_cost=self.a_year(routing_cost),
            present_cost=_less(_times(routing_cost, self.lifelong), -worth.capital),
            yearly_revenue=self.a_year(revenue),
            yearly_profit=_less(self.a_year(earned), repayment),
            present_revenue=_times(revenue, self.lifelong),
            present_profit=_less(_times(earned, self.lifelong), worth.capital),
        )


def valuation_of(units: Units) -> Valuation | None:
    """None if nothing says that any figure is money."""
    if not (units.currency or units.build_cost_scale or units.weighs or units.revenue):
        return None
    is_taken_for_money = units.unit_cost is None and (units.weighs or units.revenue)
    if not (units.routing_value or units.routing_is_money or is_taken_for_money):
        return Valuation(units, None, None)
    value = units.money_per_routing_cost
    yearly = _times(value, units.yearly_periods)
    if units.lifetime:
        return Valuation(units, yearly, _times(yearly, 1 / units.annuity))
    # Revenue that has no period is the whole of what a customer will bring.
    is_whole = units.revenue and not (units.period or units.periods_per_year)
    return Valuation(units, yearly, value if is_whole else None)


def _times(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None or not math.isfinite(one * other) else one * other


def _less(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None else one - other
