"""The weight that brings money spent once to the unit of routing costs, which recur with the demand."""

import math

from solver.formats.report import Report
from solver.formats.settings import WEIGHTING, ReadSettings, flag_of
from solver.formats.tables.units import Scales

WEIGHT_AS_READ = "build_weight_as_read"
"""In `metadata`. A scenario may change the weight, and then the figures that gave it no longer hold."""


def build_weight(settings: ReadSettings, report: Report) -> float | None:
    given = [name for name in WEIGHTING if getattr(settings, name) is not None]
    if not given:
        return settings.build_weight
    if settings.build_weight is not None:
        report.stop(
            f"{flag_of(given[0])} sets the build weight: leave out --build-weight", setting="build_weight"
        )
    if settings.discount_rate is not None and settings.lifetime is None:
        report.stop("--discount-rate needs --lifetime, the years that it runs for", setting="lifetime")
    if settings.periods_per_year and settings.lifetime is None:
        report.warn("Without --lifetime, build costs are weighed against a single year of the demand.")
    if settings.lifetime and settings.periods_per_year is None:
        report.warn("Without --periods-per-year, the demand is taken to be a whole year's.")

    scale, value, periods = (
        settings.build_cost_scale or 1,
        settings.routing_value or 1,
        settings.periods_per_year or 1,
    )
    yearly = _annuity(settings.lifetime or 1, settings.discount_rate or 0)
    weight = scale * yearly / (value * periods)
    report.note(
        f"The build weight is {weight:.6g}: a scale of {scale:.10g} × {yearly:.6g} a year ÷ ({periods:.10g} "
        f"periods × a value of {value:.10g}). Totals are in routing costs a period, and 1 is worth "
        f"{value * periods:.10g} a year."
    )
    return weight


def units_and_weights(scales: Scales, settings: ReadSettings, weight: float | None) -> dict[str, str | float]:
    """What the document's figures no longer show, for its `metadata` and so for a report's assumptions."""
    units = {
        f"{role}_unit": unit.text
        for role, (unit, _) in scales.first.items()
        if role in ("build_cost", "unit_cost", "length") and unit.size
    }
    weighting = settings.model_dump(include=set(WEIGHTING), exclude_none=True)
    return units | weighting | ({WEIGHT_AS_READ: weight} if weighting and weight is not None else {})


def _annuity(years: float, rate: float) -> float:
    """The payment at the end of each year that is worth 1 today."""
    discounted = -math.expm1(-years * math.log1p(rate))
    return rate / discounted if discounted else 1 / years


def warn_of_unlike_units(scales: Scales, report: Report) -> None:
    if not {"build_cost", "unit_cost"} <= scales.first.keys():
        return
    (build, build_place), (unit, unit_place) = scales.first["build_cost"], scales.first["unit_cost"]
    if build[:2] != unit[:2]:
        report.warn(
            f"{build_place} ({build.text}) is added as it stands to the demand × {unit_place} ({unit.text}). "
            f"To weigh one against the other, give {', '.join(map(flag_of, WEIGHTING))}; or --build-weight."
        )
