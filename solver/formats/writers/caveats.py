"""What must stand beside an answer: units that do not add up, a default that decided, doubtful files."""

from collections.abc import Iterator
from typing import Literal

from pydantic import BaseModel, Field

from solver.analysis.words import FULL, exact, figure, share_of
from solver.formats.report import counted
from solver.formats.writers.design import DesignView
from solver.model.result import listed

MOST_LINKS, MOST_FILE_WARNINGS = 100, 5
CaveatCode = Literal[
    "unlike_units", "no_lifetime", "default_periods", "not_discounted", "own_weight",
    "default_unit_cost", "congestion", "nothing_to_choose", "prohibitive_cost", "file_warning",
]  # fmt: skip


class Caveat(BaseModel):
    code: CaveatCode
    text: str
    links: list[str] = Field(
        [], description=f"Ids of those that it is about, worst first; at most {MOST_LINKS}."
    )


def caveats_of(design: DesignView) -> list[Caveat]:
    kinds = _weighing, _defaults, _prohibitive_cost, _congestion, _no_choice, _file_warnings
    return [caveat for kind in kinds for caveat in kind(design)]


def overloads(design: DesignView) -> list[tuple[int, float, float]]:
    """Each link whose busier direction passes its soft capacity, with that flow and capacity; worst first."""
    rows = design.instance.links or ()
    limits = {link: row.soft_capacity for link, row in enumerate(rows) if row.soft_capacity}
    flow = design.flow.max(axis=1).tolist() if limits else []
    passed = [(link, flow[link], limit) for link, limit in limits.items() if flow[link] * FULL > limit]
    return sorted(passed, key=lambda each: -each[1] / each[2])


def _weighing(design: DesignView) -> Iterator[Caveat]:
    instance, units, weight = design.instance, design.instance.units, design.instance.costs.build_weight
    if instance.adds_unlike_units:
        what = "time" if design.instance.units.is_timed else "routing cost"
        how = f"Each unit of {what} is taken to be worth {design.measures.money.of(1)}"
        if not units.weighs:
            how = f"{design.measures.build_cost.titled('Build costs')} are added as they stand to "
            how += design.measures.routing_cost.titled("routing costs")
        yield Caveat(
            code="unlike_units", text=f"{how}, so the answer may mean little. Give the value of {what}."
        )
    if instance.has_own_weight:
        if units.lifetime and weight:
            yield Caveat(
                code="own_weight",
                text=f"The design was chosen at a build weight of {figure(weight)}, where the units give "
                f"{figure(units.weight)}. Another design may have a greater net present value.",
            )
    elif not units.lifetime and (units.period or units.periods_per_year):
        span = "year" if units.weighs and units.yearly_periods else units.period
        yield Caveat(
            code="no_lifetime",
            text=f"Capital that is spent once is weighed against a single {span}'s "
            f"{'revenue' if units.revenue else 'benefit'}, so too little is built. Give the lifetime.",
        )


def _defaults(design: DesignView) -> Iterator[Caveat]:
    instance, units, result = design.instance, design.instance.units, design.result
    if units.weighs and units.periods_per_year is None and units.period != "year" and units.yearly_periods:
        taken = "taken to be a whole year's"
        if units.yearly_periods != 1:
            taken = f"a {units.period}'s, and is counted {exact(units.yearly_periods)} times a year"
        text = f"The demand is {taken}, by default. If that is wrong, give the periods a year."
        if units.revenue and units.period is None:
            text = (
                "The revenue has no stated period, so it is taken as yearly: it is earned again in every "
                "year of the lifetime. If it is all that a customer will ever bring, leave the lifetime out. "
                "Otherwise, give the period."
            )
        yield Caveat(code="default_periods", text=text)
    if units.lifetime and units.discount_rate is None:
        text = "Future benefits are not discounted, as no discount rate was given."
        yield Caveat(code="not_discounted", text=text)
    by_default = "unit_per_length" not in instance.costs.model_fields_set and (
        instance.links is None
        or any(link.unit_cost is None and link.status != "forbidden" for link in instance.links)
    )
    # Where nothing is weighed against routing, its rate does not change the design.
    is_weighed = instance.costs.build_weight > 0 or result.unserved_amount > 0
    if by_default and is_weighed and (result.routing_cost or result.unserved_amount):
        per = units.length or "unit of length"
        yield Caveat(
            code="default_unit_cost",
            text=f"No cost of carrying was given, so by default each unit of demand pays "
            f"{design.measures.unit_cost.of(1)} for each {per} that it travels. Where carrying is nearly "
            "free, as in pipes and cables, set that cost per length to 0.",
        )


def _prohibitive_cost(design: DesignView) -> Iterator[Caveat]:
    result, total = design.result, design.measures.total_cost.of
    if not (result.unserved_cost and design.prohibitive.any()):
        return
    paid = float(design.carriage.unserved_cost[design.prohibitive].sum())
    if paid > (rest := max(result.upper_bound - paid, 0)):
        yield Caveat(
            code="prohibitive_cost",
            text=f"Some demand goes unserved at a prohibitive cost, {total(paid)}, which dwarfs the other "
            f"costs of {total(rest)}. So the gap says little about the links built. To judge those, take out "
            "the demand that cannot be served, or give a realistic unserved cost.",
        )


def _file_warnings(design: DesignView) -> Iterator[Caveat]:
    warnings = design.instance.provenance.warnings
    texts = [f"From reading the files: {warning}" for warning in warnings[:MOST_FILE_WARNINGS]]
    if more := len(warnings) - len(texts):
        texts.append(f"The assumptions list {counted(more, 'more warning')} on the files.")
    yield from (Caveat(code="file_warning", text=text) for text in texts)


def _congestion(design: DesignView) -> Iterator[Caveat]:
    if not (passed := overloads(design)):
        return
    worst = [f"{design.names.of_link(link)} ({share_of(flow / limit)})" for link, flow, limit in passed[:3]]
    advice = "The design may not work as it stands. Enforce the capacities"
    if design.instance.units.is_timed:
        advice = (
            "Times here do not rise with flow, so relief of congestion counts for nothing, and another "
            "design may be better. Use loaded times from a traffic model, or enforce the capacities"
        )
    yield Caveat(
        code="congestion",
        text=f"Flows pass capacities that were given but not enforced, on {counted(len(passed), 'link')}"
        f"{', most on' if len(passed) > len(worst) else ':'} {listed(worst)}. {advice}. If they are in "
        "another unit or for a shorter period than the demand, scale them.",
        links=[design.network.links.ids[link] for link, _, _ in passed[:MOST_LINKS]],
    )


def _no_choice(design: DesignView) -> Iterator[Caveat]:
    links = design.instance.links
    if design.instance.provenance.changes and links and all(link.status != "candidate" for link in links):
        text = "Nothing was left to choose: this design was costed as it stands, and may not be the best."
        yield Caveat(code="nothing_to_choose", text=text)
