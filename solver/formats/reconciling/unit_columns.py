"""A column that gives the unit of each row's number, such as `unit` beside `load`."""

import math
import re
from collections.abc import Collection

from solver.formats.report import listed
from solver.formats.settings import Role
from solver.formats.table import Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import unused_columns
from solver.formats.tables.flow_units import flow_priced, flow_unit, heading_of
from solver.formats.tables.keywords import NO_VALUE
from solver.formats.tables.numbers import looks_numeric, readings_of, tidy
from solver.formats.tables.units import Unit, column_unit, unit_in
from solver.formats.tables.vocabulary import PER_LENGTH, TITLES, lowered, plain_title, squeezed, without_rate
from solver.model.faults import quoted

_MEASURES: dict[Role, tuple[str, ...]] = {
    **dict.fromkeys(("amount", "load", "capacity"), ("flow",)),
    **dict.fromkeys(("build_cost", "open_cost", "connection_cost"), ("money",)),
    "unit_cost": ("time", "money"),
    "length": ("length",),
    "speed": ("speed",),
}
_TWINS: dict[Role, Role] = {
    "unit_cost": "reverse_unit_cost",
    "capacity": "reverse_capacity",
    "speed": "reverse_speed",
}
_UNITS = r"units?(?:ofmeasure(?:ment)?)?|measure(?:ment)?units?|uom|einheit|unités?|unidad|単位"
_TITLE = re.compile(rf"(?P<before>.*?)(?:{_UNITS})|(?:{_UNITS})(?:of)?(?P<after>.+)")


def read_unit_columns(cells: Cells, roles: Collection[Role] = tuple(_MEASURES)) -> None:
    """A column that names its quantity, such as `length_unit`, comes before a plain `unit`."""
    table = cells.table
    if table.is_matrix:
        return
    free = [role for role in roles if role in table.columns]
    titles = ((k, _TITLE.fullmatch(squeezed(table.header[k]))) for k in unused_columns(table))
    found = {k: match["before"] or match["after"] or "" for k, match in titles if match}
    for column in sorted(found, key=lambda k: not found[k]):
        name, texts = found[column], [text for text in table.texts(column) if text not in NO_VALUE]
        named = _called(table, free, name) if name else list(free)
        distinct = set(texts)
        # `units` may count dwellings, and `cost_per_unit` is a price.
        if not named or not texts or any(map(looks_numeric, distinct)):
            continue
        if fitting := [role for role in named if _mostly_fit(table, role, texts, bool(name))]:
            table.heeded.add(column)
            for role in _owners(cells, column, fitting):
                _apply(cells, role, column, bool(name))
                free.remove(role)
        elif len(distinct) > 1 and (name or not any(_measure(text, False) for text in distinct)):
            cells.report.warn(
                f"{table.source}: {quoted(table.header[column])} holds {listed(sorted(distinct))}, which "
                "are not known units, so no number is converted. If they are units, put all rows in one."
            )


def _called(table: Table, roles: list[Role], name: str) -> list[Role]:
    titles = {role: plain_title(table.title(role)) for role in roles}
    return [role for role, title in titles.items() if title == name] or [
        role
        for role, title in titles.items()
        if name in TITLES[role] or title.startswith(name) or title.endswith(name)
    ]


def _unit(role: Role, text: str) -> Unit | None:
    return unit_in(without_rate(text), is_money=_MEASURES[role] == ("money",))


def _measure(text: str, is_money: bool) -> str | None:
    unit = unit_in(without_rate(text), is_money)
    kind = unit and ("money" if unit.dimension.startswith("money") else unit.dimension)
    if kind in ("money", "speed"):
        return kind
    # `t/h` ends as a time does, and `hour` is a period too.
    flow = flow_unit(text)
    return "flow" if flow.size or (flow.period and re.search(r"/|per", text)) or "trip" in text else kind


def _fits(role: Role, text: str, is_named: bool) -> bool:
    """A lone `m` is millions only in a column that is named for a cost."""
    return _measure(lowered(text), is_named and _MEASURES[role] == ("money",)) in _MEASURES[role]


def _mostly_fit(table: Table, role: Role, texts: list[str], is_named: bool) -> bool:
    known = {text for text in set(texts) if _fits(role, text, is_named)}
    if role == "unit_cost" and (shown := column_unit(table, role)) and shown.dimension == "time":
        known = {text for text in known if _measure(text, False) == "time"}
    return 2 * sum(text in known for text in texts) >= len(texts)


def _shows_its_own(table: Table, role: Role) -> bool:
    if _MEASURES[role] == ("flow",):
        return bool(flow_unit(heading_of(table, role)).measures)
    return bool((unit := column_unit(table, role)) and unit.size)


def _owners(cells: Cells, column: int, fitting: list[Role]) -> list[Role]:
    """The roles whose unit the column gives. A row's load and its capacity share one."""
    table, title = cells.table, quoted(cells.table.header[column])
    texts = sorted(set(table.texts(column)) - set(NO_VALUE))
    lacking = [role for role in fitting if not _shows_its_own(table, role)]
    # One plain currency changes no number, whichever cost it is for.
    is_currency = len(texts) == 1 and re.fullmatch("[£$€¥]|gbp|usd|eur|jpy", lowered(texts[0]))
    if len(lacking) > 1 and not is_currency and any(_MEASURES[role] != ("flow",) for role in lacking):
        rivals = [table.title(role) for role in lacking]
        cause = (
            f"these could be the units of any of {listed(rivals)}: "
            f"name the column for one of them, as in {quoted(rivals[0] + ' unit')}"
        )
        cells.report.add(table.fault(cause, column=column))
        return []
    if not lacking and not any(_agrees(table, role, texts) for role in fitting):
        cells.report.warn(
            f"{table.source}: {quoted(table.title(fitting[0]))} is read in the unit that it shows, though "
            f"{title} holds {listed(texts)}. To use those, take the unit out of the title."
        )
    return lacking


def _agrees(table: Table, role: Role, texts: list[str]) -> bool:
    if _MEASURES[role] == ("flow",):
        return all(flow_unit(text)[:2] == flow_unit(heading_of(table, role))[:2] for text in texts)
    return all(_unit(role, text) == column_unit(table, role) for text in texts)


def _apply(cells: Cells, role: Role, column: int, is_named: bool) -> None:
    table, title = cells.table, quoted(cells.table.title(role))
    roles = [own for own in (role, _TWINS.get(role)) if own and own in table.columns]
    units = ["" if text in NO_VALUE else text for text in table.texts(column)]
    stated = set(units) - {""}
    unknown = {text for text in stated if not _fits(role, text, is_named)}
    numbers = zip(*(table.texts(table.columns[own]) for own in roles), strict=True)
    rows = [row for row, texts in enumerate(numbers) if any(any(readings_of(text)) for text in texts)]
    faulty = [row for row in rows if units[row] in unknown or (not units[row] and len(stated) > 1)]
    for row in faulty:
        what = f"{quoted(units[row])} is not a known unit" if units[row] else "this row has no unit"
        cause = f"{what} for {title}: write one such as {quoted(min(stated - unknown))}"
        cells.report.add(table.fault(cause, row, column))
    if faulty or not rows:
        return
    used = list(dict.fromkeys(units[row] or min(stated) for row in rows))
    cells.report.note(f"{table.source}: {quoted(table.header[column])} gives the unit of {title}.")
    if len(used) > 1 and _MEASURES[role] == ("flow",):
        filled = set(rows)
        for own in roles:
            table.row_units[own] = [unit * (row in filled) for row, unit in enumerate(units)]
        return
    if len(used) > 1:
        _convert(cells, roles, column, used, rows)
    # A length may be the cost too.
    places = {table.columns[own] for own in roles}
    for own in (own for own, place in table.columns.items() if place in places):
        table.units[own] = f"{table.units.get(own, '')} {used[0]}".strip()


def _convert(cells: Cells, roles: list[Role], column: int, used: list[str], rows: list[int]) -> None:
    """Rewrite the numbers in the first of the `used` units."""
    table, units = cells.table, cells.table.texts(column)
    sizes = {text: _kind_and_size(roles[0], text) for text in used}
    kind, size = sizes[used[0]]
    if odd := next((text for text in used if sizes[text][0] != kind), None):
        cause = (
            f"{quoted(odd)} cannot be turned into {quoted(used[0])}: "
            f"put all of {quoted(table.title(roles[0]))} in one unit"
        )
        cells.report.add(table.fault(cause, units.index(odd), column))
        return
    for role in roles:
        values = cells.numbers(role)
        for row in rows:
            if (value := values[row]) and math.isfinite(value):
                table.rows[row][table.columns[role]] = tidy(value * sizes[units[row]][1] / size)
    cells.report.note(f"{table.source}: turned all of {quoted(table.title(roles[0]))} into {used[0]}.")


def _kind_and_size(role: Role, text: str) -> tuple[object, float]:
    """Units of one kind differ only in size. `£/km` and `£/m` do, but `£/km` and `£` do not."""
    unit, rate = _unit(role, text), PER_LENGTH.search(lowered(text))
    per = rate and unit_in(rate["unit"])
    length = int(rate["count"] or 1) * (per.size or 1) if rate and per else 1
    return (unit and unit.dimension, bool(rate), flow_priced(text)), ((unit and unit.size) or 1) / length
