"""A design's figures in money, and each scheme's."""

from collections.abc import Callable

from solver.analysis.appraisal import AppraisedChoice
from solver.formats.writers.design import DesignView
from solver.formats.writers.headline import benefit_label, horizon
from solver.formats.writers.listings.listing import Listing, MoneyColumns

WorthColumns = dict[str, Callable[[AppraisedChoice], float | None]]


def worth_columns(design: DesignView) -> WorthColumns:
    """By title: a scheme's cost, its benefit, and as much of it in money as is known."""
    money, valuation, measures = MoneyColumns(design), design.valuation, design.measures

    def in_money(key: str) -> Callable[[AppraisedChoice], float | None]:
        return lambda choice: money(getattr(choice.money, key))

    columns: WorthColumns = {
        measures.build_cost.titled("Capital" if valuation else "Build cost"): lambda choice: (
            choice.build_cost
        ),
        measures.routing_cost.titled(benefit_label(design)): lambda choice: choice.benefit,
    }
    if valuation and valuation.yearly not in (None, 1):
        columns[money.yearly.titled("Benefit")] = in_money("yearly_benefit")
    if valuation and valuation.lifelong:
        columns[money.once.titled("Present value")] = in_money("present_benefit")
        columns[money.once.titled("Net present value")] = in_money("net_present_value")
    return columns


def benefit_cost_ratio(choice: AppraisedChoice) -> float | None:
    """In money if that is known, for the build weight may not be the one that the units give."""
    in_money = choice.money.benefit_cost_ratio if choice.money else None
    return choice.ratio if in_money is None else in_money


def accounts_listing(design: DesignView) -> Listing | None:
    """None if no more than the capital is known in money."""
    accounts, units, money = design.accounts, design.instance.units, MoneyColumns(design)
    if not (accounts and design.valuation and (design.valuation.yearly or design.valuation.lifelong)):
        return None
    rows: list[tuple[str, float | None, float | None]] = [
        ("Capital", accounts.capital * units.annuity if units.lifetime else None, accounts.capital)
    ]
    running = None if accounts.present_cost is None else accounts.present_cost - accounts.capital
    if units.revenue or accounts.yearly_benefit is None or design.saving_is_notional:
        rows += [
            ("Running cost", accounts.yearly_running_cost, running),
            ("Capital and running cost", None, accounts.present_cost),
            ("Revenue", accounts.yearly_revenue, accounts.present_revenue),
            ("Profit", accounts.yearly_profit, accounts.present_profit),
        ]
    if not design.saving_is_notional:
        rows += [
            ("Benefit against doing nothing", accounts.yearly_benefit, accounts.present_benefit),
            ("Net present value", None, accounts.net_present_value),
        ]
    note = "No lifetime was given, so capital and yearly figures cannot be set against each other."
    if units.lifetime:
        note = (
            f"Present values are {horizon(units)}, with the capital spent at the start and the same "
            "benefit at the end of each year. The capital a year is the annuity that would repay it."
        )
    elif design.valuation.lifelong:
        note = "The revenue has no period, so it is taken to be all that a customer will bring."
    columns = ["In money", money.yearly.titled("Yearly"), money.once.titled("Present value")]
    known = [[label, *map(money, figures)] for label, *figures in rows if figures != [None, None]]
    return Listing("Money", note, columns, known).without_empty_columns()
