"""The figures that lead an answer, as text. The page, the report and the commands show the same ones."""

from collections.abc import Iterator
from typing import NamedTuple

from pydantic import BaseModel

from solver.analysis.measures import Measure
from solver.analysis.money import Accounts
from solver.analysis.words import at_least, exact, figure, ratio_text, rough_percent
from solver.formats.writers.design import DesignView
from solver.model.units import Units


class KeyFigure(BaseModel):
    label: str
    value: str
    note: str = ""


class Earnings(NamedTuple):
    measure: Measure
    revenue: float
    profit: float | None


def key_figures(design: DesignView) -> list[KeyFigure]:
    """What is spent, and then what it brings."""
    measure, budget = design.measures.build_cost, design.instance.budget
    spent = KeyFigure(
        label="Capital cost" if design.accounts else "Build cost",
        value=measure.of(design.result.build_cost),
        note="" if budget is None else f"of a budget of {measure.of(budget)}",
    )
    return [spent, *returns(design)]


def returns(design: DesignView) -> list[KeyFigure]:
    accounts = design.accounts
    if accounts and (earned := earnings(design)):
        return [*_revenue_and_profit(design.instance.units, earned), *_present_values(design, accounts)]
    if design.benefit is None or design.saving_is_notional:
        return list(_costs(design, accounts))
    in_money = [*_yearly_benefit(design, accounts), *_present_values(design, accounts)] if accounts else []
    is_repeated = in_money and (design.instance.units.routing_is_money or not design.instance.units.unit_cost)
    return in_money if is_repeated else [_saving(design, design.benefit), *in_money]


def benefit_label(design: DesignView) -> str:
    is_all_time = design.instance.units.is_timed and not design.result.unserved_cost
    return "Time saved" if is_all_time else "Benefit"


def horizon(units: Units) -> str:
    """As in “over 30 years at 3.5%”."""
    if not units.lifetime:
        return "in all"
    rate = f" at {exact(100 * units.discount_rate)}%" if units.discount_rate else ", undiscounted"
    return f"over {exact(units.lifetime)} year{'s' * (units.lifetime != 1)}{rate}"


def against_nothing(design: DesignView) -> str:
    return "against doing nothing" + " beyond the sunk cost" * bool(design.sunk_cost)


def share_proven(design: DesignView) -> str | None:
    """Where the saving is a small part of the total, this says more than the gap does."""
    share = design.saving_share
    return (
        None if share is None else f"{'at least ' * (share < 1)}{at_least(share)} of the best possible saving"
    )


def total_cost(design: DesignView) -> str:
    """With its parts. The build weight is what makes them add up."""
    result, weight = design.result, design.instance.costs.build_weight
    parts = [
        f"build {figure(result.build_cost)}"
        + f" × {figure(weight)}" * bool(weight != 1 and result.build_cost)
    ]
    parts.append(f"routing {figure(result.routing_cost)}")
    parts += [
        f"{what} {figure(cost)}"
        for what, cost in (("unserved", result.unserved_cost), ("sunk", design.sunk_cost))
        if cost
    ]
    return f"{design.measures.total_cost.of(result.upper_bound + design.sunk_cost)} ({' + '.join(parts)})"


def _saving(design: DesignView, benefit: float) -> KeyFigure:
    """In a unit of its own, such as minutes, it is what the demand saves. Building is no part of that."""
    units, nothing = design.instance.units, design.do_nothing_cost
    is_gross = units.unit_cost is not None and not units.routing_is_money
    saving = benefit if is_gross else design.saved(design.result.upper_bound) or 0.0
    share = f"{rough_percent(abs(saving) / nothing)} " if nothing and saving else ""
    return KeyFigure(
        label=benefit_label(design) if is_gross else "Loses" if saving < 0 else "Saves",
        value=design.measures.routing_cost.of(abs(saving)),
        note=share + against_nothing(design) + ", net of building" * (not is_gross),
    )


def _yearly_benefit(design: DesignView, accounts: Accounts) -> Iterator[KeyFigure]:
    if accounts.yearly_benefit is not None:
        value = design.measures.money.rough(accounts.yearly_benefit)
        yield KeyFigure(label="Benefit a year", value=value, note="before the capital is paid for")


def _present_values(design: DesignView, accounts: Accounts) -> Iterator[KeyFigure]:
    money = design.measures.money
    if accounts.net_present_value is None or accounts.present_benefit is None:
        return
    value, present = money.rough(accounts.net_present_value), money.rough(accounts.present_benefit)
    yield KeyFigure(label="Net present value", value=value, note=horizon(design.instance.units))
    if accounts.benefit_cost_ratio is not None:
        ratio = ratio_text(accounts.benefit_cost_ratio)
        yield KeyFigure(label="Benefit-cost ratio", value=ratio, note=f"benefits of {present} today")


def earnings(design: DesignView) -> Earnings | None:
    """A year's where the revenue has a period, and otherwise in all. None without revenue."""
    accounts, measures = design.accounts, design.measures
    if accounts and accounts.yearly_revenue is not None:
        return Earnings(measures.yearly_money, accounts.yearly_revenue, accounts.yearly_profit)
    if accounts and accounts.present_revenue is not None:
        return Earnings(measures.money, accounts.present_revenue, accounts.present_profit)
    return None


def _revenue_and_profit(units: Units, earned: Earnings) -> Iterator[KeyFigure]:
    yield KeyFigure(
        label="Revenue", value=earned.measure.rough(earned.revenue), note="from the demand that is served"
    )
    if earned.profit is not None:
        note = "after running costs and capital" + f", spread {horizon(units)}" * bool(units.lifetime)
        yield KeyFigure(label="Profit", value=earned.measure.rough(earned.profit), note=note)


def _costs(design: DesignView, accounts: Accounts | None) -> Iterator[KeyFigure]:
    """With no doing nothing to set against, there is no benefit."""
    value = design.measures.routing_cost.of(design.result.routing_cost)
    yield KeyFigure(label="Routing cost", value=value, note="doing nothing cannot carry the demand")
    if accounts and accounts.present_cost is not None:
        note = f"capital and routing, {horizon(design.instance.units)}"
        yield KeyFigure(
            label="Present cost", value=design.measures.money.rough(accounts.present_cost), note=note
        )
