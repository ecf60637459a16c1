"""Amounts, loads, capacities and the prices of flow, all brought to one unit."""

from solver.formats.report import Report
from solver.formats.settings import ReadSettings
from solver.formats.table import Table
from solver.formats.tables.flow_units import SECONDS, FlowUnit, demand_heading, flow_priced, flow_unit
from solver.model.faults import quoted


class FlowScale:
    """The unit is the first that the demand shows. Traffic has peaks, so only fluids change their period."""

    def __init__(self, demand: list[Table], settings: ReadSettings, report: Report) -> None:
        self._settings, self._report = settings, report
        units = [
            (flow_unit(text), f"{quoted(text)} in {t.source}") for t in demand if (text := demand_heading(t))
        ]
        self._demand, self._place = next((own for own in units if any(own[0])), (FlowUnit(), "the demand"))
        if sized := next((own for own in units if own[0].size), None):
            # Plain trips count single ones, whatever follows them.
            is_plain = sized[0].is_count and not units[0][0].size
            size, self._place = (1, units[0][1]) if is_plain else (sized[0].size, sized[1])
            self._demand = FlowUnit(sized[0].measures, size, self._demand.period or sized[0].period)
        self._sized = (self._demand, self._place) if self._demand.size else None
        self._periods: set[str] = set()

    def amount_factor(self, text: str, table: Table) -> float:
        """For amounts or loads whose unit this text shows."""
        unit, target, own = flow_unit(text), self._demand, f"{table.source}: {quoted(text)}"
        if (pace := self._pace(unit, own, is_scaled=False)) is not None:
            return pace
        if unit.period and target.period and unit.period != target.period:
            self._report.warn(
                f"{own} is per {unit.period}, and {self._place} per {target.period}. They are added with no "
                "change of period: put both in one."
            )
        if _are_unlike(unit, target) or not (unit.size or target.is_count):
            self._report.warn(
                f"{own} ({unit.measures or 'no unit'}) is added as it stands to "
                f"{self._place} ({target.measures})."
            )
            return 1
        if (factor := (unit.size or 1) / (target.size or 1)) != 1:
            # A matrix's name is weaker evidence than a column's title.
            say = self._report.note if unit.size and text != table.name else self._report.warn
            say(f"{own} is multiplied by {factor:.10g}, into the unit of {self._place}.")
        return factor

    def price_factor(self, title: str, table: Table) -> float | None:
        """For prices under this title. None unless it says what they are for, in a unit like the demand's."""
        unit, target = flow_priced(title), self._demand
        if not (unit and unit.size and target.size and unit.measures == target.measures):
            return None
        if (factor := target.size / unit.size) != 1:
            self._report.note(
                f"{table.source}: {quoted(title)} is multiplied by {factor:.10g}, "
                f"for one unit of {self._place}."
            )
        return factor

    def capacity_factor(self, text: str, table: Table) -> float:
        """For capacities whose unit this text shows."""
        unit, own = flow_unit(text), f"{table.source}: {quoted(text)}"
        if (pace := self._pace(unit, own, bool(self._settings.capacity_scale))) is not None:
            return pace
        self._check_period(unit.period or (table.convention.capacity_period if table.convention else ""), own)
        if unit.size and not self._sized:
            self._sized = unit, f"{quoted(text)} in {table.source}"
            if self._settings.capacity_scale is None and unit.measures not in ("vehicles", "people"):
                self._report.warn(
                    f"{own} has a unit and the demand shows none, so they are taken to agree. "
                    "If they do not, give --capacity-scale."
                )
        if not self._sized:
            return 1
        target, place = self._sized
        if _are_unlike(unit, target):
            if self._settings.capacity_scale is None:
                self._report.warn(
                    f"{own} ({unit.measures}) is taken as it stands beside {place} ({target.measures}). "
                    "To turn one into the other, give --capacity-scale."
                )
            return 1
        # Beside thousands of trips, a plain number counts single ones. Beside kW, it is in kW.
        factor = (unit.size or (1 if target.is_count else target.size) or 1) / (target.size or 1)
        if factor != 1:
            say = self._report.warn if self._settings.capacity_scale or not unit.size else self._report.note
            also = ", as well as by --capacity-scale" * bool(self._settings.capacity_scale)
            say(f"{own} is multiplied by {factor:.10g}, into the unit of {place}{also}.")
        return factor

    def _pace(self, unit: FlowUnit, own: str, is_scaled: bool) -> float | None:
        """The whole factor, if both are rates of a fluid, each over its own period."""
        demand = self._demand
        is_fluid = unit.measures == demand.measures == "volume" or {unit.period, demand.period} & {"second"}
        if not (is_fluid and unit.measures == demand.measures and unit.period and demand.period):
            return None
        factor = (unit.size or 1) / (demand.size or 1) * SECONDS[demand.period] / SECONDS[unit.period]
        if factor != 1:
            is_averaged = unit.period != demand.period and SECONDS[demand.period] > SECONDS["hour"]
            say = self._report.warn if is_averaged or is_scaled else self._report.note
            also = ", as well as by --capacity-scale" * is_scaled
            steady = " That takes the flow to be steady, with no peaks." * is_averaged
            say(f"{own} is multiplied by {factor:.10g}, into the unit of {self._place}{also}.{steady}")
        return factor

    def _check_period(self, period: str, own: str) -> None:
        if period and self._periods - {period}:
            self._report.warn(f"{own} is per {period}, but other capacities are not: put all in one unit.")
        if period:
            self._periods.add(period)
        if period and period != self._demand.period and self._settings.capacity_scale is None:
            other = f"is per {self._demand.period}" if self._demand.period else "does not show its period"
            self._report.warn(
                f"{own} is per {period}, and {self._place} {other}. The period is not converted: "
                f"give --capacity-scale, the {period}s of capacity that the demand may use."
            )


def _are_unlike(one: FlowUnit, other: FlowUnit) -> bool:
    return bool(one.measures and other.measures and one.measures != other.measures)
