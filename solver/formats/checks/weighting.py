"""The units that titles show and that settings give, and the build weight that follows from them."""

import re
from typing import Any, get_args

from pydantic import ValidationError

from solver.formats.report import Report
from solver.formats.settings import ReadSettings, Role, flag_of
from solver.formats.table import Chosen, Table
from solver.formats.tables.assembly import Assembly
from solver.formats.tables.flow_units import demand_heading, flow_unit
from solver.formats.tables.units import FOOT, KM, METRE, MILE, Scales, unit_in
from solver.model.messages import faults_of
from solver.model.units import WEIGHTING, Period, Units

_AMOUNTS = re.compile(
    r"(?<![a-z])(trips|journeys|passengers|pax|people|vehicles|veh|pcu|tonnes|tons|[km]?t|kg|teu|pallets|"
    r"[kmg]wh?|m3|m³|litres|[kmg]bps|[kmg]bit/s)(?![a-z])",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"(?<!\d)000s?|thousands?|millions?", re.IGNORECASE)
# In a caption, "year" alone is more often the base year than the period.
_HOW_OFTEN = re.compile(r"\b(?:hourly|daily|weekday|weekly|monthly|yearly|annual|per \w+)\b", re.IGNORECASE)
_REVENUE = re.compile("revenue|income|sales", re.IGNORECASE)
_LABELS = {"currency": "currency", "cost_unit": "unit_cost", "amount_unit": "amount", "period": "period"}
"""The key of `units` that each of these settings gives."""
_UNSERVED: tuple[Role, ...] = ("unserved_total", "unserved_cost")


def units_in_titles(assembly: Assembly, chosen: Chosen, report: Report) -> dict[str, Any]:
    """As the keys of a document's `units`."""
    first = {role: unit for role, (unit, _) in assembly.scales.first.items()}
    tables = sorted([*chosen.get("demand", ()), *chosen.get("nodes", ())], key=lambda table: table.rank)
    units = _of_the_demand(tables, report)
    for role in ("unit_cost", "build_cost"):
        if (unit := first.get(role)) and unit.dimension.startswith("money"):
            units["currency"] = unit.dimension.removeprefix("money") or units.get("currency")
    if (unit := first.get("build_cost")) and unit.dimension.startswith("money") and unit.size != 1:
        units["build_cost_scale"] = unit.size
    if (unit := first.get("unit_cost")) and (unit.size or unit.dimension == "time"):
        units["unit_cost"] = unit.text
    metres = assembly.length and assembly.length.size
    units["length"] = next((unit.text for unit in (KM, METRE, MILE, FOOT) if unit.size == metres), None)
    return {key: value for key, value in units.items() if value}


def _of_the_demand(tables: list[Table], report: Report) -> dict[str, Any]:
    first = next(filter(demand_heading, tables), None)
    heading, caption = (demand_heading(first), first.caption) if first else ("", "")
    amount, multiple = (pattern.search(f"{heading} {caption}") for pattern in (_AMOUNTS, _THOUSANDS))
    units: dict[str, Any] = {"period": _period(heading) or _period(" ".join(_HOW_OFTEN.findall(caption)))}
    if amount and not multiple:
        units["amount"] = amount[0].lower() if re.fullmatch("[A-Za-z]{5,}", amount[0]) else amount[0]
    titles = [(table, table.title(role)) for table in tables for role in _UNSERVED if role in table.columns]
    for table, title in titles[:1]:
        period, money = _period(title), unit_in(title, is_money=True)
        if period and units["period"] not in (None, period):
            report.warn(
                f"{table.source}: {title!r} is per {period}, and is taken as it stands beside demand "
                f"that is per {units['period']}. Put both over the same period."
            )
        units["revenue"] = bool(_REVENUE.search(title))
        if units["revenue"] and units["period"] and not period and "unserved_total" in table.columns:
            report.warn(
                f"{table.source}: {title!r} states no period, so it is taken to be earned every "
                f"{units['period']}, as the demand occurs. If that is right, say so in its title."
            )
        units["period"] = units["period"] or period
        units["currency"] = money and money.dimension.removeprefix("money")
    return units


def _period(title: str) -> str | None:
    period = flow_unit(title).period
    return period if period in get_args(Period) else None


def weigh(
    shown: dict[str, Any], settings: ReadSettings, report: Report
) -> tuple[dict[str, Any], float | None]:
    """The `shown` units with the settings' own, and the build weight if the settings call for one."""
    given = settings.model_dump(include=set(WEIGHTING), exclude_none=True)
    stated = (
        shown | given | {key: value for name, key in _LABELS.items() if (value := getattr(settings, name))}
    )
    if not given:
        return stated, settings.build_weight
    if settings.build_weight is not None:
        first = next(name for name in WEIGHTING if name in given)
        report.stop(
            f"{flag_of(first)} sets the build weight: leave out --build-weight", setting="build_weight"
        )
    if "discount_rate" in given and stated.get("lifetime") is None:
        report.stop("--discount-rate needs --lifetime, the years that it runs for", setting="lifetime")
    try:
        units = Units.model_validate(stated)
    except ValidationError as error:
        report.stop(faults_of(error, Units)[0].detail)
    if units.periods_per_year and units.lifetime is None:
        report.warn_of_weighing(
            "Without --lifetime, build costs are weighed against a single year of the demand."
        )
    if units.lifetime and units.periods_per_year is None and units.period != "year":
        taken = f"counted {units.yearly_periods:g} times a year"
        report.warn_of_weighing(
            "Without --periods-per-year, the demand is "
            + (
                "taken to be a whole year's."
                if units.yearly_periods == 1
                else f"{taken}, as it is a {units.period}'s."
            )
        )
    value, periods = units.money_per_routing_cost, units.yearly_periods or 1
    report.note(
        f"The build weight is {units.weight:.6g}: a scale of {units.money_per_build_cost:.10g} × "
        f"{units.annuity:.6g} a year ÷ ({periods:.10g} periods × a value of {value:.10g}). Totals are in "
        f"routing costs a period, and 1 is worth {value * periods:.10g} a year."
    )
    return stated, units.weight


def warn_of_unlike_units(scales: Scales, units: dict[str, Any], report: Report) -> None:
    """For a document with no build weight."""
    if any(units.get(key) for key in ("routing_value", "periods_per_year", "lifetime")):
        return
    if units.get("revenue") and (period := units.get("period")):
        report.warn_of_weighing(
            f"Build costs, spent once, are weighed against the revenue of a single {period}. "
            "Give --lifetime and --discount-rate."
        )
    if not {"build_cost", "unit_cost"} <= scales.first.keys():
        return
    (build, build_place), (unit, unit_place) = scales.first["build_cost"], scales.first["unit_cost"]
    if build[:2] != unit[:2]:
        needed = [name for name in WEIGHTING if name not in units]
        report.warn_of_weighing(
            f"{build_place} ({build.text}) is added as it stands to the demand × {unit_place} ({unit.text}). "
            f"To weigh one against the other, give {', '.join(map(flag_of, needed))}; or --build-weight."
        )
