"""What an instance's figures are in, and what weighs capital spent once against costs that recur.

build weight = build_cost_scale × annuity ÷ (routing_value × periods_per_year)
"""

import math
import re
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from solver.model.faults import refusal, shortened
from solver.model.fields import LARGEST_NUMBER, Flag, Part, Positive, Quantity

LONGEST_LABEL = 40
Label = Annotated[str, Field(strict=True, min_length=1, max_length=LONGEST_LABEL)]
Period = Literal["hour", "day", "week", "month", "year"]
DiscountRate = Annotated[Quantity, Field(lt=1)]

WEIGHTING = ("build_cost_scale", "routing_value", "periods_per_year", "lifetime", "discount_rate")
# An hour's demand is usually a peak's, so the calendar does not say how many make a year.
_PERIODS_A_YEAR: dict[Period | None, float] = {"day": 365, "week": 52, "month": 12, "year": 1}


class Units(Part):
    """What the figures are in, and what they are worth. Nothing is converted: it labels and weighs them."""

    currency: Label | None = Field(None, description="Its sign or code, as in £ or CHF.")
    build_cost_scale: Positive | None = Field(
        None, description="The money that a build cost of 1 stands for: 1e6 if they are in millions."
    )
    unit_cost: Label | None = Field(
        None, description="What unit costs and unserved costs are in, as in min; for money, the currency."
    )
    length: Label | None = Field(None, description="As in km.")
    amount: Label | None = Field(None, description="What demand is counted in, as in trips or t.")
    period: Period | None = Field(None, description="The time over which the demand occurs once.")
    periods_per_year: Positive | None = Field(
        None, description="How many times a year the demand occurs. Default: by `period`, or else 1."
    )
    routing_value: Positive | None = Field(
        None, description="The money that a routing cost of 1 is worth, such as the value of a minute."
    )
    lifetime: Positive | None = Field(
        None, description="The years for which what is built gives its benefit."
    )
    discount_rate: DiscountRate | None = Field(None, description="A fraction a year, as in 0.035.")
    revenue: Flag = Field(False, description="True: unserved costs are revenue, which serving demand earns.")

    @model_validator(mode="after")
    def _gives_a_weight(self) -> Self:
        if self.discount_rate is not None and self.lifetime is None:
            raise refusal("`discount_rate` needs a `lifetime`, the years that it runs for", "discount_rate")
        if not self.weight <= LARGEST_NUMBER:
            raise refusal(f"these units give a build weight of over {LARGEST_NUMBER:g}: check their sizes")
        return self

    @property
    def build_cost(self) -> str | None:
        """What build costs are in, as in £ × 1,000,000."""
        if self.build_cost_scale in (None, 1):
            return self.currency
        return f"{self.currency or 'money'} × {self.build_cost_scale:,.12g}"

    @property
    def is_timed(self) -> bool:
        return self.unit_cost in ("s", "min", "h", "time")

    @property
    def routing_is_money(self) -> bool:
        return self.unit_cost is not None and self.unit_cost in (self.currency, self.build_cost)

    @property
    def money_per_build_cost(self) -> float:
        return self.build_cost_scale or 1.0

    @property
    def money_per_routing_cost(self) -> float:
        is_scaled_alike = self.unit_cost is not None and self.unit_cost == self.build_cost
        return self.routing_value or (self.money_per_build_cost if is_scaled_alike else 1.0)

    @property
    def yearly_periods(self) -> float | None:
        """None if nothing tells. Beside a lifetime, the demand is then taken to be a year's."""
        return self.periods_per_year or _PERIODS_A_YEAR.get(self.period) or (self.lifetime and 1.0)

    @property
    def annuity(self) -> float:
        """The payment at the end of each year of the lifetime that is worth 1 today."""
        years, rate = self.lifetime or 1.0, self.discount_rate or 0.0
        discounted = -math.expm1(-years * math.log1p(rate))
        return rate / discounted if discounted else 1 / years

    @property
    def weighs(self) -> bool:
        """Whether they do more than label the figures, and so give the build weight."""
        return any((self.routing_value, self.periods_per_year, self.lifetime))

    @property
    def weight(self) -> float:
        """What turns a build cost into routing costs a period."""
        yearly = self.money_per_build_cost * self.annuity
        return yearly / self.money_per_routing_cost / (self.yearly_periods or 1)

    def gave(self, weight: float) -> bool:
        return math.isclose(weight, self.weight, rel_tol=1e-9)


# Before instances had `units`, the readers kept them in `metadata`, under these keys.
_WEIGHT_AS_READ = "build_weight_as_read"
_LABEL_KEYS = {"build_cost_unit": "currency", "unit_cost_unit": "unit_cost", "length_unit": "length"}
_MONEY = re.compile(r"(.+) × (1[0,]{1,15})")


def with_units_of_metadata(document: dict[str, Any]) -> dict[str, Any]:
    """A document that has its units in `metadata`, in today's form and with the same build weight."""
    notes, costs = document.get("metadata"), document.get("costs", {})
    if "units" in document or not (isinstance(notes, dict) and isinstance(costs, dict)):
        return document
    units: dict[str, Any] = {
        name: shortened(notes[key], LONGEST_LABEL - 1)
        for key, name in _LABEL_KEYS.items()
        if notes.get(key) and isinstance(notes[key], str)
    }
    if money := _MONEY.fullmatch(units.get("currency", "")):
        units["build_cost_scale"] = float(money[2].replace(",", ""))
        units["currency"] = None if money[1] == "money" else money[1]
    if weighting := _weighting_in(notes, weight := costs.get("build_weight", 1.0)):
        with suppress(ValidationError):
            Units.model_validate(units | weighting)
            return document | {"units": units | weighting, "costs": costs | {"build_weight": weight}}
    return document | {"units": units} if units else document


def own_notes(metadata: dict[str, Any] | None, units: Units) -> dict[str, Any]:
    """The user's `metadata`, without what the units have taken from it or outdated."""
    notes = metadata or {}
    taken = {_WEIGHT_AS_READ, *(key for key in _LABEL_KEYS if isinstance(notes.get(key), str))}
    taken |= {key for key in WEIGHTING if _WEIGHT_AS_READ in notes or getattr(units, key) is not None}
    return {key: value for key, value in notes.items() if key not in taken}


def _weighting_in(notes: dict[str, Any], weight: Any) -> dict[str, Any]:
    """Nothing if a scenario has since changed the weight, or if the keys may be the user's own."""
    values_a_year = "routing_value" in notes and "periods_per_year" in notes
    holds = notes[_WEIGHT_AS_READ] == weight if _WEIGHT_AS_READ in notes else values_a_year
    return {key: notes[key] for key in WEIGHTING if key in notes} if holds else {}
