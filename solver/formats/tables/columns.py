"""Which column of a table plays which role."""

import re
from collections.abc import Callable, Sequence

from solver.formats.report import FileFault, Report, listed
from solver.formats.settings import Kind, ReadSettings, Role
from solver.formats.table import Convention, Table
from solver.formats.tables.keywords import FLAGS, NO_VALUE, WAYS, keyword
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.vocabulary import (
    LEVELS,
    PER_LENGTH,
    RATED_UNIT_COSTS,
    ROLES,
    TITLES,
    UNIT_COSTS,
    lowered,
    opposite_titles,
    plain_title,
    squeezed,
    without_rate,
)
from solver.model.faults import quoted

# Links may name their ends as demand does, and the other way round.
_SIBLING: dict[Role, Role] = {"from": "origin", "to": "destination", "origin": "from", "destination": "to"}
_ESSENTIAL: tuple[Role, ...] = ("from", "to", "origin", "destination", "amount", "node_id")
_RATED: dict[Role, tuple[str, ...]] = {"build_cost": TITLES["build_cost"], "unit_cost": RATED_UNIT_COSTS}
_SHARING: tuple[Role, ...] = ("length", "project", "connection_cost")


def is_level(text: str) -> bool:
    """A `layer` may be a drawing's, and a level a pipe's height above the sea."""
    return bool(re.fullmatch(r"[+-]?\d", keyword(text)))


# A column takes one of these roles by its name only if its values suit it.
_SUITING: dict[Role, Callable[[str], bool]] = {
    **dict.fromkeys(("required", "open", "closed", "centroid", "plant"), lambda text: keyword(text) in FLAGS),
    **dict.fromkeys(LEVELS, is_level),
    "direction": lambda text: keyword(text) in WAYS,
}
_OPPOSITES: dict[Role, Role] = {
    "reverse_unit_cost": "unit_cost",
    "reverse_speed": "speed",
    "reverse_capacity": "capacity",
    "reverse_lanes": "lanes",
}


class Titles:
    """A row read as a header."""

    def __init__(self, header: Sequence[str], settings: ReadSettings, tool: Convention | None = None) -> None:
        self._header, self._settings, self._own = header, settings, tool.titles if tool else {}
        self._plain: dict[str, list[int]] = {}
        self._rates: dict[str, list[int]] = {}
        for column, title in enumerate(header):
            self._plain.setdefault(plain_title(title), []).append(column)
            if PER_LENGTH.search(lowered(title)):
                self._rates.setdefault(plain_title(without_rate(title)), []).append(column)
        # Among several tables, a name that the user gave holds for those that have it.
        given = settings.chosen_columns()
        self.chosen = {role: name for role, name in given.items() if not name or self.named(name)}

    def find(self, role: Role) -> list[int]:
        """The columns that could play the role, the likeliest first."""
        if role in self.chosen:
            return self.named(self.chosen[role])
        by_rate = self._settings.unit_per_length is not None or self.chosen.get("speed")
        if role == "unit_cost" and by_rate:
            return [column for name in UNIT_COSTS for column in self._plain.get(name, ())]
        if role == "load" and self._settings.plant:
            return [
                column for name in TITLES[role] + TITLES["amount"] for column in self._plain.get(name, ())
            ]
        if role in self._own:
            return [column for name in self._own[role] for column in self.named(name)[:1]]
        rates = [column for name in _RATED.get(role, ()) for column in self._rates.get(name, ())]
        return [column for name in TITLES[role] for column in self._plain.get(name, ())] + rates

    def find_end(self, role: Role) -> list[int]:
        if role in self.chosen:
            return self.find(role)
        # A lone letter is the weakest evidence: `b` and `d` also name other things.
        found = self.find(role) + self.find(_SIBLING[role])
        return sorted(found, key=lambda column: len(self._header[column]) == 1)

    def has_any(self, names: Sequence[str]) -> bool:
        return any(name in self._plain for name in names)

    def named(self, name: str) -> list[int]:
        exact = [k for k, title in enumerate(self._header) if title == name]
        loose = [k for k, title in enumerate(self._header) if squeezed(title) == squeezed(name) != ""]
        return (exact or loose or self._plain.get(plain_title(name) or name, [])) if name else []


def assign_columns(table: Table, roles: Sequence[Role], settings: ReadSettings, report: Report) -> None:
    titles = Titles(table.header, settings, table.convention)
    chosen = titles.chosen
    # A column that the user placed plays no other role, but a length may be a cost, an id a project,
    # and a load's cost to connect a plant's cost to open.
    placed = {k for role in roles if role in chosen and role not in _SHARING for k in titles.find(role)}
    placed.update(table.columns.values())
    for role in (role for role in roles if role not in _SIBLING or role not in table.columns):
        found = titles.find_end(role) if role in _SIBLING else titles.find(role)
        if role not in chosen:
            found = _opposite(table, role, titles, found) if role in _OPPOSITES else found
            found = [k for k in found if k not in placed or role == "length"]
            found = [k for k in found if role in _ESSENTIAL or _suits(table, role, k)]
        if found:
            table.columns[role] = found[0]
            _check_alone(table, role, found, report)


def check_chosen_columns(tables: dict[Kind, list[Table]], settings: ReadSettings, report: Report) -> None:
    for role, name in settings.chosen_columns().items():
        able = [t for kind in reversed(ROLES) if role in ROLES[kind] for t in tables[kind] if not t.is_matrix]
        if (
            name
            and able
            and role != "geometry"
            and not any(Titles(t.header, settings).named(name) for t in able)
        ):
            able[0].columns.pop(role, None)
            report.add(ask_for_column(able[0], role, f"there is no column {quoted(name)}"))


def _opposite(table: Table, role: Role, titles: Titles, usual: list[int]) -> list[int]:
    """The reverse cost goes with the cost: `time_ba` with `time_ab`, but `reverse_cost` not with `length`."""
    forward = _OPPOSITES[role]
    if forward in table.columns:
        names = opposite_titles(table.title(forward))
        if twins := [k for k, title in enumerate(table.header) if squeezed(title) in names]:
            return twins[:1]
    if forward in table.columns and forward not in titles.chosen:
        return usual
    return [k for k in usual if "unitcost" in squeezed(table.header[k])]


def _suits(table: Table, role: Role, column: int) -> bool:
    if is_blank(table, column):
        return False
    return role not in _SUITING or all(map(_SUITING[role], set(table.texts(column)) - set(NO_VALUE)))


def _check_alone(table: Table, role: Role, found: list[int], report: Report) -> None:
    first, *others = found
    twins = [k for k in others if table.header[k].casefold() == table.header[first].casefold()]
    if any(table.cells(k) != table.cells(first) for k in twins[:10]):
        report.add(table.fault("two columns have this name: rename or remove one", column=first))
    elif role in ("unit_cost", "build_cost", "length", "amount", "capacity") and set(others) - {
        first,
        *twins,
    }:
        table.heeded.update(others)
        rivals = listed(table.header[k] for k in others)
        report.warn(
            f"{table.source}: took {quoted(table.header[first])} as {role}, not {rivals}. "
            f"To change that, give {flag_for(role)}."
        )


def is_blank(table: Table, column: int) -> bool:
    return all(column >= len(row) or row[column] == "" for row in table.rows)


def unused_columns(table: Table) -> list[int]:
    used = set(table.columns.values())
    return [k for k, title in enumerate(table.header) if title and k not in used and not is_blank(table, k)]


def flag_for(role: Role) -> str:
    return "--cost-column NAME" if role == "unit_cost" else f"--column {role}=NAME"


def ask_for_column(table: Table, role: Role, cause: str, alternative: str = "") -> FileFault:
    choices = tuple(table.header[k] for k in unused_columns(table))
    offer = f" (on offer: {listed(choices)})" if choices else ""
    setting, part = ("cost_column", None) if role == "unit_cost" else ("column", role)
    if 2 * sum(map(looks_numeric, table.header)) > len(table.header):
        alternative += ". If the first row is data, add a row of column names above it"
    advice = f"{cause}: give {flag_for(role)}{offer}{alternative}"
    return table.fault(advice, setting=setting, role=part, choices=choices)
