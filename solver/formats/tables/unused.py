"""One rule for every column that was not used: if it looks as if it changes the answer, say so."""

import re
from typing import NamedTuple

from solver.formats.capacities.columns import names_capacity
from solver.formats.report import listed, typed
from solver.formats.settings import Kind
from solver.formats.table import Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import unused_columns
from solver.formats.tables.keywords import FLAGS, NO_VALUE, keyword
from solver.formats.tables.lengths import is_timed
from solver.formats.tables.numbers import readings_of
from solver.formats.tables.vocabulary import SUPPLY, holds_plants, plain_title, words_of


class Suspect(NamedTuple):
    holds: str
    words: str
    """Matches a word of the title, or the whole of it."""
    advice: str
    must_vary: bool = False
    """Such a column changes nothing if it is the same in every row."""


_WHERE = "--where {title}=VALUE"
_CLOSURE = r"closed?|closures?|open|active|inservice|enabled|disabled|blocked|access|available|status|state"
_MODE = r"modes?|allowed|uses|[tv]sysset|highway|fclass|railway|vehicles?"
_COST = r"\w*costs?|prices?|tolls?|fares?|capex|opex|impedance|penalty|fees?|investment"
_SUSPECTS: dict[Kind, tuple[Suspect, ...]] = {
    "links": (
        Suspect(
            "a direction",
            r"\w*dir|\w*direction\w*|\w*oneway|twoway|richtung|sens",
            "--column direction={title}",
        ),
        Suspect("a closure or a status", _CLOSURE, f"{_WHERE}, or --column status={{title}}", True),
        Suspect("a project", r"project|scheme|package|bundle", "--column project={title}"),
        Suspect("a mode", _MODE, _WHERE, True),
        Suspect("a speed", r"\w*speed\w*|v0?prt|kph|kmh|mph|ffs|geschwindigkeit", "--column speed={title}"),
        Suspect(
            "a time", r"\w*time|duration|minutes|mins|fftt?|tt|t0\w*|delay", "--column unit_cost={title}"
        ),
        Suspect("a cost", _COST, "--column build_cost={title} or --column unit_cost={title}"),
    ),
    "nodes": (
        Suspect("a closure", _CLOSURE, f"{_WHERE}, or --column through={{title}}", True),
        Suspect("a load", r"loads?|demand", "--column load={title}"),
        Suspect("a cost", _COST, "--column open_cost={title}, for plants that feed loads"),
    ),
    "demand": (
        Suspect("a kind of demand; all kinds were added up", rf"{_MODE}|period|year|scenario", _WHERE, True),
        Suspect("an amount", r"trips|demand|volumes?|flows?|weight|factor", "--column amount={title}"),
        Suspect("a cost", rf"{_COST}|revenue", "--column unserved_cost={title}"),
    ),
}


def warn_of_unused_columns(cells: Cells) -> None:
    table = cells.table
    if table.is_matrix or table.kind is None:
        return
    titles = [table.header[k] for k in unused_columns(table) if k not in table.heeded]
    declined = {role for role, name in cells.settings.column.items() if not name}
    capacities = [title for title in titles if names_capacity(title) and _could_be_limited(cells)]
    if capacities and "capacity" not in declined:
        cells.report.warn(f"{table.source}: ignored {listed(capacities)}. {_for_capacities(cells)}")
    for suspect in _SUSPECTS[table.kind]:
        found = [
            t for t in titles if t not in capacities and _is_named(t, suspect) and _matters(table, t, suspect)
        ]
        titles = [title for title in titles if title not in found]
        is_moot = suspect.holds == "a speed" and (is_timed(cells) or "speed" in table.columns)
        is_moot |= suspect.holds in ("a speed", "a time") and "unit_cost" in cells.settings.chosen_columns()
        if found and not is_moot and not any(f"--column {role}=" in suspect.advice for role in declined):
            cells.report.warn(
                f"{table.source}: did not use {listed(found)}, which may hold {suspect.holds}. "
                f"To use it, give {suspect.advice.format(title=typed(found[0]))}."
            )


def _could_be_limited(cells: Cells) -> bool:
    table = cells.table
    has_plants = table.holds_plants or holds_plants(table.name) or table.columns.keys() & set(SUPPLY)
    return table.kind == "links" or (table.kind == "nodes" and bool(has_plants or cells.settings.capacities))


def _for_capacities(cells: Cells) -> str:
    if not cells.settings.capacities:
        return "To keep flows within the capacities, give --capacities."
    if cells.table.kind == "nodes":
        return "Only plants and links have capacities; for a plant's, give --column capacity=NAME."
    return "To use another column, give --column capacity=NAME or --column reverse_capacity=NAME."


def _is_named(title: str, suspect: Suspect) -> bool:
    return any(re.fullmatch(suspect.words, word) for word in (plain_title(title), *words_of(title[:200])))


def _matters(table: Table, title: str, suspect: Suspect) -> bool:
    texts = set(table.texts(table.header.index(title)))
    if suspect.must_vary:
        return len(texts) > 1
    nothing = (readings_of(t).point == 0 or FLAGS.get(keyword(t)) is False for t in texts - set(NO_VALUE))
    return not all(nothing)
