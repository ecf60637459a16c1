"""The sentences that the workbook and the report share."""

import math

from solver.analysis.words import figure, percent, rounded
from solver.formats.report import counted
from solver.formats.writers.brief import Summary
from solver.formats.writers.design import APPRAISAL_SECONDS, DesignView
from solver.model.result import listed

UNNAMED = "Network design"
MOST_NAMED = 6
_CURRENCIES = tuple("£$€¥")
_MULTIPLES = {"1,000": "thousand", "1,000,000": "million", "1,000,000,000": "billion"}


def answer(summary: Summary) -> str:
    sentences = ["Build nothing."]
    if summary.built:
        names = [built.name for built in summary.built]
        is_short = len(names) <= MOST_NAMED and sum(map(len, names)) <= 30 * MOST_NAMED
        what = listed(names) if is_short else counted(summary.built_links, "link")
        sentences = [f"Build {what}, at a cost of {money(summary.build_cost, summary.build_cost_unit)}."]
    if summary.saving is None or summary.do_nothing_cost is None:
        sentences.append("Doing nothing cannot carry the demand that must be served.")
    elif summary.saving:
        verb, share = (
            "lowers" if summary.saving > 0 else "raises",
            part_of(summary.saving, summary.do_nothing_cost),
        )
        sentences.append(
            f"{against_nothing(summary).capitalize()}, that {verb} the total cost by "
            f"{figure(abs(summary.saving))}{share}."
        )
        if yearly := summary.yearly_saving:
            kind = "worth" if yearly > 0 else "a loss of"
            sentences.append(f"That is {kind} about {_yearly(summary, abs(yearly))}, net of building.")
    if summary.unserved_amount:
        share = part_of(summary.unserved_amount, summary.demand)
        sentences.append(f"Of the demand, {figure(summary.unserved_amount)}{share} goes unserved.")
    return " ".join(sentences)


def _yearly(summary: Summary, amount: float) -> str:
    sign = (summary.build_cost_unit or "")[:1]
    return f"{sign * (sign in _CURRENCIES)}{figure(float(f'{amount:.3g}'))} a year"


def against_nothing(summary: Summary) -> str:
    return "against doing nothing" + " beyond the sunk cost" * bool(summary.sunk_cost)


def money(amount: float, unit: str | None) -> str:
    """In a unit as the readers write one, such as £ × 1,000,000."""
    currency, _, multiple = (unit or "").partition(" × ")
    if currency in (*_CURRENCIES, "money") and (not multiple or multiple in _MULTIPLES):
        return f"{currency.removeprefix('money')}{figure(amount)} {_MULTIPLES.get(multiple, '')}".strip()
    return f"{figure(amount)} ({unit})" if unit else figure(amount)


def part_of(part: float, whole: float) -> str:
    return f" ({rough_percent(abs(part) / whole)})" if whole else ""


def rough_percent(share: float) -> str:
    return "under 0.1%" if share < 0.001 else f"{share:,.1%}"


def gap_meaning(summary: Summary) -> list[str]:
    least, slack = (
        figure(rounded(summary.lower_bound + summary.sunk_cost, 6, math.floor)),
        summary.upper_bound - summary.lower_bound,
    )
    proof = f"It is proven that no design under these assumptions has a total cost below {least}."
    if summary.gap == 0:
        proof = "It is proven that no design under these assumptions has a lower total cost,"
        verdict = "so none is better."
    else:
        gap = "" if summary.gap is None else f", a gap of {percent(summary.gap)}"
        gap += " before the sunk cost" * bool(gap and summary.sunk_cost)
        verdict = f"This design costs {figure(summary.total_cost)}, "
        verdict += f"so a better one could save at most {figure(rounded(slack, 3, math.ceil))}{gap}. "
        verdict += (
            "That is small enough to call it optimal."
            if summary.optimal
            else "A longer run may find one, or prove that there is none. A smaller difference between two "
            "options may come from the search, and is no finding."
        )
    caveat = (
        "The gap measures the search, and not the data: it says nothing of errors in the costs or the "
        "demand. Other designs may cost the same, or nearly."
    )
    return [f"{proof} {verdict}", caveat]


def appraisal_meaning(summary: Summary) -> list[str]:
    ratio = "The ratio is the benefit over the build cost"
    if summary.build_weight == 0:
        ratio += (
            ". The build weight is 0, so it ranks the choices, but does not say which pay for themselves."
        )
    else:
        ratio += f" × the build weight of {figure(summary.build_weight)}" * (summary.build_weight != 1)
        ratio += ": above 1, a choice pays for itself."
        ratio += " The budget may still leave it out." * (summary.budget is not None)
    return [
        "A benefit is the routing and unserved cost without a link or project, less that with it, with the "
        f"rest of the design held as it is. {ratio}",
        "Benefits do not add up, since links depend on one another and compete. An essential choice has no "
        "figure: without it, demand that must be served cannot be carried.",
    ]


def not_appraised(design: DesignView) -> str | None:
    if len(design.choices) == len(design.options):
        return None
    return (
        f"Only {len(design.choices):,} of the {len(design.options):,} choices were appraised, in the "
        f"{APPRAISAL_SECONDS} seconds allowed: the built first, from the dearest down. The API and the "
        "library appraise them all."
    )
