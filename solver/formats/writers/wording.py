"""The sentences that the workbook and the report share."""

import math

from solver.analysis.money import Accounts
from solver.analysis.words import figure, percent, ratio_text, rough_percent, rounded
from solver.formats.report import counted
from solver.formats.writers.brief import Summary
from solver.formats.writers.design import APPRAISAL_SECONDS, DesignView
from solver.formats.writers.headline import Earnings, against_nothing, earnings, horizon, share_proven
from solver.model.result import listed

UNNAMED = "Network design"
MOST_NAMED, MOST_PAID_NAMED = 6, 10


def answer(design: DesignView, summary: Summary) -> str:
    sentences, measures = ["Build nothing."], design.measures
    if summary.built:
        names = [built.name for built in summary.built]
        is_short = len(names) <= MOST_NAMED and sum(map(len, names)) <= 30 * MOST_NAMED
        projects = any(built.kind == "project" for built in summary.built)
        many = counted(summary.built_count, "scheme") if projects else counted(summary.built_links, "link")
        cost = f"{'capital ' * bool(summary.money)}cost of {measures.build_cost.of(summary.build_cost)}"
        sentences = [f"Build {listed(names) if is_short else many}, at a {cost}."]
        paid = [option for option in design.options if option.built and option.build_cost]
        if not is_short and 0 < 2 * len(paid) < summary.built_count:
            dearest = listed([design.names.of(option) for option in paid], MOST_PAID_NAMED)
            sentences.append(f"All of it is spent on {dearest}; the rest cost nothing to build.")
        sentences += _returns(design, summary)
    if summary.unserved_amount:
        share = _part_of(summary.unserved_amount, summary.demand)
        sentences.append(
            f"Of the demand, {measures.amount.of(summary.unserved_amount)}{share} goes unserved."
        )
    return " ".join(sentences)


def _returns(design: DesignView, summary: Summary) -> list[str]:
    accounts, units, measures = summary.money, design.instance.units, design.measures
    if accounts and (earned := earnings(design)):
        return [_revenue_and_profit(earned), *_present_values(design, accounts)]
    if design.saving_is_notional:
        return [
            f"The routing cost is {measures.routing_cost.of(summary.routing_cost)}. No saving is given, as "
            "doing nothing leaves demand unserved at a prohibitive cost."
        ]
    if summary.saving is None or summary.benefit is None or design.do_nothing_cost is None:
        remedy = " To value its benefit, give a cost for unserved demand." * bool(accounts)
        return [f"Doing nothing cannot carry the demand that must be served.{remedy}"]
    against, yearly = against_nothing(design).capitalize(), accounts.yearly_benefit if accounts else None
    if units.unit_cost and not units.routing_is_money:
        saved = measures.routing_cost.of(summary.benefit) + _part_of(summary.benefit, design.do_nothing_cost)
        worth = "" if yearly is None else f", worth {measures.yearly_money.rough(yearly)}"
        saving = f"{against}, that saves {saved}{worth}."
    elif yearly is not None:
        saving = f"{against}, that saves {measures.yearly_money.rough(yearly)}."
    elif summary.saving:
        change = measures.total_cost.of(abs(summary.saving)) + _part_of(
            summary.saving, design.do_nothing_cost
        )
        saving = f"{against}, that {'lowers' if summary.saving > 0 else 'raises'} the total cost by {change}."
    else:
        return []
    return [saving, *(_present_values(design, accounts) if accounts else ())]


def _revenue_and_profit(earned: Earnings) -> str:
    measure, revenue, profit = earned
    kept = (
        ""
        if profit is None
        else f", for a {'loss' if profit < 0 else 'profit'} of {measure.rough(abs(profit))}"
    )
    return f"The revenue is {measure.rough(revenue)}{kept}."


def _present_values(design: DesignView, accounts: Accounts) -> list[str]:
    if accounts.net_present_value is None or not design.instance.units.lifetime:
        return []
    ratio = accounts.benefit_cost_ratio
    return [
        f"{horizon(design.instance.units).capitalize()}, the net present value is "
        f"{design.measures.money.rough(accounts.net_present_value)}"
        + ("." if ratio is None else f", and the benefit-cost ratio {ratio_text(ratio)}.")
    ]


def _part_of(part: float, whole: float) -> str:
    return f" ({rough_percent(abs(part) / whole)})" if whole and part else ""


def gap_meaning(design: DesignView, summary: Summary) -> list[str]:
    total, slack = design.measures.total_cost.of, summary.upper_bound - summary.lower_bound
    least = total(rounded(summary.lower_bound + summary.sunk_cost, 6, math.floor))
    proof = f"It is proven that no design under these assumptions has a total cost below {least}."
    if summary.gap == 0:
        proof = "It is proven that no design under these assumptions has a lower total cost,"
        verdict = "so none is better."
    else:
        gap = "" if summary.gap is None else f", a gap of {percent(summary.gap)}"
        gap += " before the sunk cost" * bool(gap and summary.sunk_cost)
        verdict = f"This design costs {total(summary.total_cost)}, "
        verdict += f"so a better one could save at most {total(rounded(slack, 3, math.ceil))}{gap}. "
        if share := share_proven(design):
            verdict += f"This one reaches {share}. "
        verdict += (
            "The gap is small enough to call it optimal."
            if summary.optimal
            else "A longer run may find a better one, or prove that there is none. A smaller difference "
            "between two options may come from the search, and is no finding."
        )
    caveat = (
        "The gap measures the search, and not the data: it says nothing of errors in the costs or the "
        "demand. Other designs may cost the same, or nearly."
    )
    return [f"{proof} {verdict}", caveat]


def appraisal_meaning(design: DesignView, summary: Summary) -> list[str]:
    units, ratio = design.instance.units, "The ratio is the benefit over the build cost"
    budget = " The budget may still leave it out." * (summary.budget is not None)
    if design.valuation and design.valuation.lifelong:
        ratio = (
            f"Present values are {horizon(units)}. The ratio is the present value of the benefit over the "
            f"capital: above 1, a scheme pays for itself.{budget}"
        )
    elif summary.build_weight == 0 or design.instance.adds_unlike_units:
        why = "The build weight is 0" if summary.build_weight == 0 else "Their units differ"
        ratio += f". {why}, so it ranks the choices, but does not say which pay for themselves."
    else:
        ratio += f" × the build weight of {figure(summary.build_weight)}" * (summary.build_weight != 1)
        ratio += f": above 1, a choice pays for itself.{budget}"
    benefit = "the routing and unserved cost without a link or project, less that with it"
    if units.revenue:
        benefit = "the revenue, net of running costs, that would be lost without a link or project"
    return [
        f"A benefit is {benefit}, with the rest of the design held as it is. {ratio}",
        "Benefits do not add up, since links depend on one another and compete. An essential choice has no "
        "figure: without it, demand that must be served cannot be carried."
        + " A benefit that includes the prohibitive unserved cost shows only that the choice is needed."
        * design.saving_is_notional,
    ]


def not_appraised(design: DesignView) -> str | None:
    if len(design.choices) == len(design.options):
        return None
    return (
        f"Only {len(design.choices):,} of the {len(design.options):,} choices were appraised, in the "
        f"{APPRAISAL_SECONDS} seconds allowed: the built first, from the dearest down. The API and the "
        "library appraise them all."
    )
