"""The units of capacities and of demand, which have to agree."""

import re
import unicodedata
from typing import NamedTuple

from solver.formats.report import Report
from solver.formats.settings import ReadSettings, Role
from solver.formats.table import Table
from solver.formats.tables.numbers import unit_of_cells
from solver.model.faults import quoted

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_QUANTITIES: dict[str, tuple[str, float]] = {
    **{
        prefix + name: (what, size * bits)
        for what, names, bits in (
            ("power", "w", 1),
            ("energy", "wh", 1),
            ("data rate", "bps bit bits", 1),
            ("data rate", "byte", 8),
        )
        for name in names.split()
        for prefix, size in _PREFIXES.items()
    },
    **dict.fromkeys(["t", "ton", "tons", "tonne", "tonnes", "tpa", "tph"], ("mass", 1e3)),
    **{"kg": ("mass", 1), "kt": ("mass", 1e6), "mt": ("mass", 1e9), "mtpa": ("mass", 1e9)},
    **dict.fromkeys(["l", "lps", "litres", "liters"], ("volume", 1)),
    **dict.fromkeys(["m3", "kl", "cumec", "cumecs"], ("volume", 1e3)),
    **dict.fromkeys(["ml", "mld", "megalitres"], ("volume", 1e6)),
    **dict.fromkeys(["veh", "vehs", "vehicles", "cars", "pcu", "pce", "vph", "vpd"], ("vehicles", 1)),
    **dict.fromkeys(["pax", "passengers", "persons", "people", "seats"], ("people", 1)),
    "trains": ("trains", 1),
}
_MULTIPLES = dict.fromkeys(["thousand", "thousands", "000", "000s"], 1e3) | {"million": 1e6, "millions": 1e6}
_PERIODS = {
    "second": r"/s|/sec|/second|lps|cumecs?",
    "minute": r"/min|/minute",
    "hour": r"/h|/?hr|/?hour|hourly|[vpt]ph",
    "day": r"/d|/?day|daily|weekday|vpd|aadt|mld",
    "week": r"/?week|weekly",
    "month": r"/?month|monthly",
    "year": r"/a|/y|/?yr|/?year|/annum|yearly|annual|m?tpa",
}
_SECONDS = dict(zip(_PERIODS, (1, 60, 3600, 86_400, 604_800, 2_629_800, 31_557_600), strict=True))


class FlowUnit(NamedTuple):
    measures: str | None = None
    size: float | None = None
    """In the least unit of what it measures; None if the text does not say."""
    period: str | None = None


def flow_unit(text: str) -> FlowUnit:
    text = re.sub(r"(?<=[kKMGT])B(/s|ps)", "byte", unicodedata.normalize("NFKC", text[:200])).casefold()
    text = re.sub(r"(?<![a-z])per[ _]|/\s*", " /", re.sub(r"(?<=[kmgt])b(it)?/s", "bit", text))
    words = re.findall(r"/?[a-z0-9]+", text)
    measures, size = next((_QUANTITIES[word] for word in words[::-1] if word in _QUANTITIES), (None, None))
    if multiple := next((_MULTIPLES[word] for word in words if word in _MULTIPLES), None):
        size = (size or 1) * multiple
    periods = (name for name, pattern in _PERIODS.items() if any(re.fullmatch(pattern, w) for w in words))
    return FlowUnit(measures, size, None if measures == "data rate" else next(periods, None))


def heading_of(table: Table, role: Role) -> str:
    """A column's title, and the unit that is stated under it."""
    return f"{table.title(role)} {table.units.get(role, '')}".strip()


class FlowScale:
    """Brings capacities to the demand's unit. Traffic has peaks, so a period is converted only for fluids."""

    def __init__(self, demand: list[Table], settings: ReadSettings, report: Report) -> None:
        self._settings, self._report = settings, report
        units = [(flow_unit(text), text, table) for table in demand if (text := demand_heading(table))]
        known = [(unit, f"{quoted(text)} in {table.source}") for unit, text, table in units if any(unit)]
        self._demand, self._place = known[0] if known else (FlowUnit(), "the demand")
        for place in (place for unit, place in known if unit != self._demand):
            report.warn(f"{place} is added as it stands to {self._place}, whose unit capacities take.")
        self._sized = (self._demand, self._place) if self._demand.size else None
        self._periods: set[str] = set()

    def factor(self, text: str, table: Table) -> float:
        """For capacities whose unit this text shows."""
        unit, own = flow_unit(text), f"{table.source}: {quoted(text)}"
        if (pace := self._pace(unit, own)) is not None:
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
        if unit.measures and target.measures and unit.measures != target.measures:
            if self._settings.capacity_scale is None:
                self._report.warn(
                    f"{own} ({unit.measures}) is taken as it stands beside {place} ({target.measures}). "
                    "To turn one into the other, give --capacity-scale."
                )
            return 1
        # Beside thousands of trips, a plain number counts single ones. Beside kW, it is in kW.
        is_count = target.measures in (None, "vehicles", "people")
        factor = (unit.size or (1 if is_count else target.size) or 1) / (target.size or 1)
        if factor != 1:
            say = self._report.warn if self._settings.capacity_scale or not unit.size else self._report.note
            also = ", as well as by --capacity-scale" * bool(self._settings.capacity_scale)
            say(f"{own} is multiplied by {factor:.10g}, into the unit of {place}{also}.")
        return factor

    def _pace(self, unit: FlowUnit, own: str) -> float | None:
        """The whole factor, if both are rates of a fluid, each over its own period."""
        demand = self._demand
        is_fluid = unit.measures == demand.measures == "volume" or {unit.period, demand.period} & {"second"}
        if not (is_fluid and unit.measures == demand.measures and unit.period and demand.period):
            return None
        factor = (unit.size or 1) / (demand.size or 1) * _SECONDS[demand.period] / _SECONDS[unit.period]
        if factor != 1:
            is_averaged = unit.period != demand.period and _SECONDS[demand.period] > _SECONDS["hour"]
            say = self._report.warn if is_averaged or self._settings.capacity_scale else self._report.note
            also = ", as well as by --capacity-scale" * bool(self._settings.capacity_scale)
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


def demand_heading(table: Table) -> str:
    if table.is_matrix or table.format == "OMX":
        return table.name
    role: Role = "amount" if table.kind == "demand" else "load"
    if role not in table.columns:
        return ""
    heading = f"{heading_of(table, role)} {unit_of_cells(table.cells(table.columns[role])) or ''}".strip()
    period = None if flow_unit(heading).period else flow_unit(table.name).period
    return f"{heading} per {period}" if period else heading
