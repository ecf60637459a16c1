"""How each kind of figure is written, with its unit and its period."""

from collections.abc import Callable

from pydantic import BaseModel, Field

from solver.analysis.words import exact, figure
from solver.model.document import Document
from solver.model.units import Units

_MULTIPLES = {1.0: "", 1e3: "thousand", 1e6: "million", 1e9: "billion"}


class Measure(BaseModel):
    """What stands before and after a number. Both are empty if the unit is not known."""

    prefix: str = ""
    suffix: str = ""

    @property
    def unit(self) -> str:
        return (self.prefix + self.suffix).strip()

    def of(self, value: float, digits: Callable[[float], str] = figure) -> str:
        return f"{'−' * bool(value < 0)}{self.prefix}{digits(abs(value))}{self.suffix}"

    def signed(self, change: float) -> str:
        return "+" * bool(change > 0) + self.of(change)

    def rough(self, value: float) -> str:
        """To three digits, in millions or billions if it is that large. For money that rests on forecasts."""
        value = float(f"{value:.3g}")
        size = next((size for size in (1e9, 1e6) if size <= abs(value) < 1e15), 1.0)
        return Measure(prefix=self.prefix, suffix=_spaced(_MULTIPLES[size]) + self.suffix).of(value / size)

    def titled(self, title: str) -> str:
        """For a column or a field whose numbers stand bare."""
        return f"{title} ({self.unit})" if self.unit else title


class Measures(BaseModel):
    build_cost: Measure = Field(description="Also of the budget.")
    unit_cost: Measure = Field(description="Of carrying one unit of demand, or leaving it unserved.")
    routing_cost: Measure = Field(description="Also of unserved costs and of benefits.")
    total_cost: Measure = Field(description="Also of bounds. Empty if it adds units that are unlike.")
    amount: Measure = Field(description="Of demand, flows and capacities.")
    length: Measure
    money: Measure
    yearly_money: Measure


def measures_of(document: Document) -> Measures:
    units = document.units
    every, unit_cost = _every(units), _unit_cost(units)
    # A trip's minutes add up to minutes, but a tonne's kilometres to tonne-kilometres.
    is_product = units.amount and units.unit_cost and not (units.is_timed or units.routing_is_money)
    summed = Measure(suffix=f" {units.amount}·{units.unit_cost}") if is_product else unit_cost
    routing = Measure(prefix=summed.prefix, suffix=summed.suffix + every)
    return Measures(
        build_cost=_money(units.currency, units.money_per_build_cost),
        unit_cost=unit_cost,
        routing_cost=routing,
        total_cost=Measure() if document.adds_unlike_units else routing,
        amount=Measure(suffix=_spaced(units.amount or ("units" if every else None)) + every),
        length=Measure(suffix=_spaced(units.length)),
        money=(money := _money(units.currency)),
        yearly_money=Measure(prefix=money.prefix, suffix=f"{money.suffix} a year"),
    )


def _money(currency: str | None, scale: float = 1.0) -> Measure:
    multiple = _spaced(_MULTIPLES.get(scale, f"× {exact(scale)}"))
    if currency and len(currency) == 1 and not currency.isalnum():
        return Measure(prefix=currency, suffix=multiple)
    return Measure(suffix=multiple + _spaced(currency))


def _unit_cost(units: Units) -> Measure:
    if units.routing_is_money or (units.unit_cost is None and units.revenue):
        return _money(units.currency, units.money_per_routing_cost)
    return Measure(suffix=_spaced("units of time" if units.unit_cost == "time" else units.unit_cost))


def _every(units: Units) -> str:
    period = units.period or ("year" if units.yearly_periods == 1 else units.periods_per_year and "period")
    return f" {'an' if period == 'hour' else 'a'} {period}" if period else ""


def _spaced(text: str | None) -> str:
    return f" {text}" if text else ""
