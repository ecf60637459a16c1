"""Which column of a table plays which role."""

from collections.abc import Sequence

from solver.formats.report import FileFault, Report, listed
from solver.formats.settings import Kind, ReadSettings, Role
from solver.formats.table import Table
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.vocabulary import ROLES, TITLES, UNIT_COSTS, plain_title, squeezed
from solver.model.faults import quoted

# Links may name their ends as demand does, and the other way round.
_SIBLING: dict[Role, Role] = {"from": "origin", "to": "destination", "origin": "from", "destination": "to"}
_ESSENTIAL: tuple[Role, ...] = ("from", "to", "origin", "destination", "amount", "node_id")


class Titles:
    """A row read as a header."""

    def __init__(self, header: Sequence[str], settings: ReadSettings) -> None:
        self._header, self._settings, self._chosen = header, settings, settings.chosen_columns()
        self._plain: dict[str, list[int]] = {}
        for column, title in enumerate(header):
            self._plain.setdefault(plain_title(title), []).append(column)

    def find(self, role: Role) -> list[int]:
        """The columns that could play the role, the likeliest first."""
        if role in self._chosen:
            return self._named(self._chosen[role])
        by_rate = role == "unit_cost" and self._settings.unit_per_length is not None
        names = UNIT_COSTS if by_rate else TITLES[role]
        return [column for name in names for column in self._plain.get(name, ())]

    def find_end(self, role: Role) -> list[int]:
        if role in self._chosen:
            return self.find(role)
        # A lone letter is the weakest evidence: `b` and `d` also name other things.
        found = self.find(role) + self.find(_SIBLING[role])
        return sorted(found, key=lambda column: len(self._header[column]) == 1)

    def has_any(self, names: Sequence[str]) -> bool:
        return any(name in self._plain for name in names)

    def _named(self, name: str) -> list[int]:
        exact = [k for k, title in enumerate(self._header) if title == name]
        loose = [k for k, title in enumerate(self._header) if squeezed(title) == squeezed(name) != ""]
        return (exact or loose or self._plain.get(plain_title(name) or name, [])) if name else []


def assign_columns(table: Table, kind: Kind, settings: ReadSettings, report: Report) -> None:
    titles, chosen = Titles(table.header, settings), settings.chosen_columns()
    # A column that the user placed plays no other role, except that a length may also be a cost.
    placed = {k for role in ROLES[kind] if role in chosen and role != "length" for k in titles.find(role)}
    for role in ROLES[kind]:
        found = titles.find_end(role) if role in _SIBLING else titles.find(role)
        if role not in chosen:
            found = [k for k in found if k not in placed or role == "length"]
            found = [k for k in found if role in _ESSENTIAL or not is_blank(table, k)]
        if found:
            table.columns[role] = found[0]
            _check_alone(table, role, found, report)
        elif chosen.get(role) and role != "geometry":
            report.add(ask_for_column(table, role, f"there is no column {quoted(chosen[role])}"))


def _check_alone(table: Table, role: Role, found: list[int], report: Report) -> None:
    first, *others = found
    twins = [k for k in others if table.header[k].casefold() == table.header[first].casefold()]
    if any(table.cells(k) != table.cells(first) for k in twins[:10]):
        report.add(table.fault("two columns have this name: rename or remove one", column=first))
    elif role in ("unit_cost", "build_cost", "length", "amount") and set(others) - set(twins):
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
