"""The units that titles show, and keeping several tables to the same ones."""

import re
from typing import NamedTuple

from solver.formats.report import Report
from solver.formats.settings import Role
from solver.formats.table import Table
from solver.formats.tables.numbers import unit_of_cells
from solver.formats.tables.vocabulary import PER_LENGTH, TIMES, lowered, plain_title, squeezed, without_rate
from solver.model.faults import quoted


class Unit(NamedTuple):
    dimension: str
    """`length`, `time`, `speed`, or `money` and its currency."""
    size: float | None
    """In metres, seconds, km/h or whole coins; None if only the dimension is known."""
    text: str


KM, METRE, MILE, FOOT = (
    Unit("length", size, text) for size, text in ((1000, "km"), (1, "m"), (1609.344, "miles"), (0.3048, "ft"))
)
MINUTE, KMH, MPH = Unit("time", 60, "min"), Unit("speed", 1, "km/h"), Unit("speed", 1.609344, "mph")
_UNITS = {
    r"km/?hr?|kph": KMH,
    r"mph": MPH,
    r"m/s|mps": Unit("speed", 3.6, "m/s"),
    r"kms?|kilomet(er|re)s?": KM,
    r"m|met(er|re)s?": METRE,
    r"mi|miles?": MILE,
    r"ft|foot|feet": FOOT,
    r"mins?|minutes?|分": MINUTE,
    r"s|secs?|seconds?": Unit("time", 1, "s"),
    r"h|hrs?|hours?": Unit("time", 3600, "h"),
}
_CURRENCIES = {"£": r"£|gbp", "$": r"\$|usd", "€": r"€|eur(os?)?", "¥": r"¥|jpy|yen|円"}
_MULTIPLES = {
    1e9: r"bn|billions?",
    1e8: "億",
    1e6: r"m|mn|mio|millions?|百万",
    1e4: "万",
    1e3: r"k|000s?|thousands?|千",
}
_WORD = re.compile(r"km/hr?|m/s|[£$€¥円億千分]|百万|万|(?<![\d])000s?|m[23]|[a-z]+")


def unit_in(title: str, is_money: bool = False) -> Unit | None:
    """`is_money` settles whether a lone `m` is millions or metres."""
    words = _WORD.findall(
        re.sub(r"\b([mk])(usd|eur|gbp)\b", r"\1 \2", title[:200].casefold().replace("_", " "))
    )

    def shown(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    currency = next((sign for sign, pattern in _CURRENCIES.items() if shown(pattern)), "")
    multiple = next((size for size, pattern in _MULTIPLES.items() if shown(pattern)), 1)
    if currency or (is_money and multiple > 1):
        return Unit(
            f"money{currency}",
            multiple,
            f"{currency or 'money'} × {multiple:,.0f}" if multiple > 1 else currency,
        )
    last = words[-1] if words and not is_money else ""
    return next((unit for pattern, unit in _UNITS.items() if re.fullmatch(pattern, last)), None)


def _headings(table: Table, role: Role) -> tuple[str, str, str]:
    """Where a unit may show: in the column's title, in its cells, and in a row of units or the like."""
    column = table.columns[role]
    in_cells = unit_of_cells(row[column] for row in table.rows if column < len(row))
    return table.title(role), in_cells or "", table.units.get(role, "")


def length_priced(table: Table, role: Role) -> Unit | None:
    """The length that each of a column's costs is for, if they are rates."""
    for rate in filter(None, (PER_LENGTH.search(lowered(text)) for text in _headings(table, role))):
        if not (unit := unit_in(rate["unit"])):
            return Unit("length", None, "unit of length")
        count = int(rate["count"] or 1)
        return unit if count == 1 else Unit("length", count * (unit.size or 1), f"{count} {unit.text}")
    # Money is not measured in km, so `capex_km` is a rate too. A lone `m` stays millions.
    unit = (
        unit_in(re.split(r"[\W_]+", table.title(role)[:200].strip(")] "))[-1])
        if role == "build_cost"
        else None
    )
    return unit if unit in (KM, MILE, FOOT) else None


def column_unit(table: Table, role: Role) -> Unit | None:
    """For a rate, the unit of its product with a length."""
    if table.columns[role] in table.clock_columns:
        return MINUTE
    title, texts = table.title(role), _headings(table, role)
    is_money = role in ("build_cost", "open_cost", "connection_cost")
    units = (unit_in(without_rate(text) if role.endswith("cost") else text, is_money) for text in texts)
    unit = next(filter(None, units), None)
    if unit is None and role == "unit_cost" and (plain_title(title) in TIMES or "time" in squeezed(title)):
        return Unit("time", None, "time")
    return unit


class Scales:
    """Each kind of value is kept in the unit that it was first met in."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.first: dict[Role, tuple[Unit, str]] = {}
        """The unit, and words for where it was met."""

    def factor(self, role: Role, unit: Unit | None, table: Table, title: str | None = None) -> float:
        """What turns values in `unit` into the first unit."""
        if unit is None:
            return 1
        own = quoted(title or table.title(role))
        first, place = self.first.setdefault(role, (unit, f"{own} in {table.source}"))
        if unit.dimension != first.dimension and "money" not in (unit.dimension, first.dimension):
            self._report.warn(
                f"{table.source}: {own} ({unit.text}) is taken as it stands beside {place} ({first.text}), "
                "though they measure different things. Choose like columns, or give --speed for lengths."
            )
        elif unit.size and not first.size and unit.dimension == first.dimension:
            # The earlier values are added to these as they stand, so they are taken to be in this unit.
            self.first[role] = unit, place
        elif unit.size and first.size and unit.size != first.size:
            self._report.note(f"{table.source}: turned {own} from {unit.text} into {first.text}.")
            return unit.size / first.size
        return 1
