"""The figures of a study that can vary. Scenarios, sweeps, the commands and the page all go by this list."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from solver.analysis.measures import Measure, measures_of
from solver.analysis.scaling import (
    Json,
    replaced,
    with_build_cost_scale,
    with_build_weight,
    with_cost,
    with_demand_scale,
    with_unit,
)
from solver.model.document import Document
from solver.model.fields import Part, Positive, Quantity
from solver.model.units import DiscountRate

Vary = Literal[
    "budget", "demand_scale", "build_cost_scale", "unserved_cost",
    "routing_value", "lifetime", "discount_rate", "build_weight",
]  # fmt: skip
SETTINGS = {"budget", "costs", "units"}
"""The small parts of a document. Only the two scales change any other."""


class Variation(Part):
    """New values. One that is left out stays as it was."""

    budget: Quantity | None = Field(None, description="Null lifts the budget. Default: the parent's.")
    demand_scale: Quantity = Field(1.0, description="Multiplies every amount.")
    build_cost_scale: Quantity = Field(1.0, description="Multiplies every build cost not given here.")
    unserved_cost: Quantity | None = Field(
        None, description="Replaces `costs.unserved_cost`. Null removes it."
    )
    routing_value: Positive | None = Field(None, description="Replaces that of `units`: the value of time.")
    lifetime: Positive | None = Field(None, description="Replaces that of `units`.")
    discount_rate: DiscountRate | None = Field(None, description="Replaces that of `units`. A fraction.")
    build_weight: Quantity | None = Field(None, description="Replaces `costs.build_weight`. Null is 1.")

    def given(self) -> list[Vary]:
        return [name for name in _RULES if name in self.model_fields_set]


class Variable(BaseModel):
    """A figure that a scenario or a sweep can vary, as it stands in one instance."""

    key: Vary
    label: str
    each: str = Field(description="What one of its values is called, as in “at each budget”.")
    value: float | None
    measure: Measure
    factor: float = Field(description="Multiplies a value to show it: 100 for a percentage.")
    blank: str | None = Field(description="What null means, if it may be given.")

    def text(self, value: float | None) -> str:
        return (self.blank or "none").lower() if value is None else self.measure.of(value * self.factor)


class _Rule(NamedTuple):
    label: str
    each: str
    apply: Callable[..., Json]
    """Takes a document and a value."""
    value: Callable[[Document], float | None]
    blank: str | None = None


# In the order in which they apply: a rate needs its lifetime, and a stated weight has the last word.
_RULES: dict[Vary, _Rule] = {
    "budget": _Rule(
        "Budget",
        "budget",
        lambda own, value: replaced(own, {"budget": value}),
        lambda own: own.budget,
        "None",
    ),
    "demand_scale": _Rule("Demand", "level of demand", with_demand_scale, lambda _: 1.0),
    "build_cost_scale": _Rule("Build costs", "level of costs", with_build_cost_scale, lambda _: 1.0),
    "unserved_cost": _Rule(
        "Cost per unit unserved",
        "cost of unserved demand",
        partial(with_cost, key="unserved_cost"),
        lambda own: own.costs.unserved_cost,
        "None",
    ),
    "routing_value": _Rule(
        "Value of routing cost",
        "value",
        partial(with_unit, key="routing_value"),
        lambda own: own.units.routing_value,
    ),
    "lifetime": _Rule(
        "Lifetime", "lifetime", partial(with_unit, key="lifetime"), lambda own: own.units.lifetime
    ),
    "discount_rate": _Rule(
        "Discount rate",
        "discount rate",
        partial(with_unit, key="discount_rate"),
        lambda own: own.units.discount_rate,
    ),
    "build_weight": _Rule("Build weight", "weight", with_build_weight, lambda own: own.costs.build_weight),
}


def varied(document: Json, variation: Variation) -> Json:
    """The document with these values, not yet validated. It shares what is unchanged."""
    for name in variation.given():
        document = _RULES[name].apply(document, getattr(variation, name))
    return document


def settings_after(parent: Document, variation: Variation) -> Document:
    """Only the `SETTINGS`, which is quick however large the parent."""
    return Document.model_validate(varied(parent.model_dump(include=SETTINGS, exclude_unset=True), variation))


def variables_of(document: Document) -> dict[Vary, Variable]:
    measures, units = measures_of(document), document.units
    per = f" per {units.unit_cost}" if units.unit_cost and units.unit_cost != "time" else ""
    shown: dict[Vary, tuple[Measure, float]] = {
        "budget": (measures.build_cost, 1),
        "demand_scale": (Measure(suffix="% of now"), 100),
        "build_cost_scale": (Measure(suffix="% of now"), 100),
        "unserved_cost": (measures.unit_cost, 1),
        "routing_value": (Measure(prefix=measures.money.prefix, suffix=measures.money.suffix + per), 1),
        "lifetime": (Measure(suffix=" years"), 1),
        "discount_rate": (Measure(suffix="% a year"), 100),
        "build_weight": (Measure(), 1),
    }
    return {
        key: Variable(
            key=key,
            label="Value of time" if key == "routing_value" and units.is_timed else rule.label,
            each="value of time" if key == "routing_value" and units.is_timed else rule.each,
            value=rule.value(document),
            measure=shown[key][0],
            factor=shown[key][1],
            blank=rule.blank,
        )
        for key, rule in _RULES.items()
    }
