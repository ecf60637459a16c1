"""One rule for every column that was not used: if it looks as if it changes the answer, say so."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from solver.formats.capacities.columns import names_capacity
from solver.formats.reconciling.lengths import is_timed
from solver.formats.report import listed, typed
from solver.formats.settings import Kind, Role
from solver.formats.table import Table, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import is_level, unused_columns
from solver.formats.tables.flow_units import number_and_unit
from solver.formats.tables.keywords import FLAGS, NO_VALUE, ONE_WAY, STATUSES, WAYS, keyword
from solver.formats.tables.numbers import CLOCK_TIME, looks_numeric, readings_of, without_shared_unit
from solver.formats.tables.vocabulary import SUPPLY, holds_plants, plain_title, squeezed, words_of
from solver.model.faults import quoted


class Offer(NamedTuple):
    """A role that an unused column could be given. It is offered only if the column's values suit it."""

    role: Role
    suits: Callable[[str], bool]
    titles: str = ".*"
    """Matches a word of the titles that it is offered for."""
    effect: str = ""


class Suspect(NamedTuple):
    holds: str
    words: str
    """Matches a word of the title, or the whole of it."""
    uses: tuple[Offer, ...]
    sorts_rows: bool = False
    """Such a column can filter the rows, and changes nothing if it is the same in all."""
    is_for_lines: bool = False
    """It matters only where the lines, and no columns, say what joins what."""


def _among(words: Collection[str]) -> Callable[[str], bool]:
    return lambda text: keyword(text) in words


def _is_quantity(text: str) -> bool:
    (number,) = without_shared_unit([text])
    return bool(CLOCK_TIME.fullmatch(text) or number_and_unit(text)) or (
        looks_numeric(number) and text[0] != "-"
    )


_OPEN, _SHUT = r"open|active|inservice|enabled|access|available", r"closed?|closures?|disabled|blocked"
_CLOSURE = rf"{_OPEN}|{_SHUT}|status|state"
_MODE = r"modes?|allowed|uses|[tv]sysset|highway|fclass|railway|vehicles?"
_COST = r"\w*costs?|prices?|tolls?|fares?|capex|opex|impedance|penalty|fees?|investment"
_STATUS_USES = (
    Offer("status", _among(STATUSES)),
    Offer("open", _among(FLAGS), _OPEN),
    Offer("closed", _among(FLAGS), _SHUT),
)
SUSPECTS: dict[Kind, tuple[Suspect, ...]] = {
    "links": (
        Suspect(
            "a direction",
            r"\w*dir|\w*direction\w*|\w*oneway|twoway|richtung|sens",
            (
                Offer("direction", _among(WAYS), r"(?!\w*way)\w*(dir\w*|richtung|sens)"),
                Offer("directed", _among(ONE_WAY), r"\w*oneway"),
                Offer("two_way", _among(FLAGS), "twoway"),
            ),
        ),
        Suspect("a closure or a status", _CLOSURE, _STATUS_USES, sorts_rows=True),
        Suspect("the nodes at the lines' ends", r"nodes?|bus[01]|manholes?", (), is_for_lines=True),
        Suspect("a level", r"z?levels?|zlev", (Offer("level", is_level),), is_for_lines=True),
        Suspect("a project", r"project|scheme|package|bundle", (Offer("project", bool),)),
        Suspect("a mode", _MODE, (), sorts_rows=True),
        Suspect("a speed", r"\w*speed\w*|v0?prt|kph|kmh|mph|ffs|geschwindigkeit", (Offer("speed", bool),)),
        Suspect(
            "a time",
            r"\w*time|duration|minutes|mins|fftt?|tt|t0\w*|delay",
            (Offer("unit_cost", _is_quantity),),
        ),
        Suspect(
            "a cost",
            _COST,
            (
                Offer("build_cost", _is_quantity, r"\w*costs?|prices?|capex|investment"),
                Offer("unit_cost", _is_quantity),
            ),
        ),
    ),
    "nodes": (
        Suspect("a closure", _CLOSURE, (Offer("through", _among(FLAGS), _OPEN),), sorts_rows=True),
        Suspect(
            "a load",
            r"loads?|demand",
            (Offer("load", _is_quantity, effect=", which needs a --plant to feed it"),),
        ),
        Suspect(
            "a cost",
            _COST,
            (
                Offer("connection_cost", _is_quantity, effect=", which is paid if that load is served"),
                Offer("open_cost", _is_quantity, effect=", which is paid if that plant is used"),
            ),
        ),
    ),
    "demand": (
        Suspect(
            "a kind of demand; all kinds were added up", rf"{_MODE}|period|year|scenario", (), sorts_rows=True
        ),
        Suspect("an amount", r"trips|demand|volumes?|flows?|weight|factor", (Offer("amount", _is_quantity),)),
        Suspect(
            "a cost",
            rf"{_COST}|revenue",
            (Offer("unserved_cost", _is_quantity, effect=", so that demand may go unserved at that price"),),
        ),
    ),
}


_STEP = r"open(ing|s)?|start|build|construction|completion|delivery|commissioning|earliest|latest|target"
# Each matches a whole title: `alt_name` and `year_built` are no rules.
_RULES = {
    "alternatives": r"alternatives?(to|of|for|group|schemes?|projects?)?|"
    r"(mutually)?exclusive(with|of|to|group)?|"
    r"excludes|exclusions?|(conflicts?|incompatible)(with)?|insteadof|(option|exclusion|choice)group",
    "prerequisites": r"depend(s|ent|ant)(on|upon)?|dependenc(y|ies)|requires|prereq(uisite)?s?(of|for)?|"
    r"predecessors?|(conditional|contingent)on|(build|only|mustcome)after|mustfollow",
    "years": rf"(earliest|latest|planned)?({_STEP})(year|yr|date)|year(of)?({_STEP})?|phase|phasing|stage",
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
    rules = _warn_of_rules(cells, titles)
    titles = [title for title in titles if title not in rules]
    for suspect in SUSPECTS[table.kind]:
        found = [
            t
            for t in titles
            if t not in capacities and _is_named(t, suspect.words) and _matters(table, t, suspect)
        ]
        titles = [title for title in titles if title not in found]
        is_moot = suspect.holds == "a speed" and (is_timed(cells) or "speed" in table.columns)
        is_moot |= suspect.is_for_lines and "from" in table.columns
        is_moot |= suspect.holds in ("a speed", "a time") and "unit_cost" in cells.settings.chosen_columns()
        if found and not is_moot and declined.isdisjoint(use.role for use in suspect.uses):
            cells.report.warn(
                f"{table.source}: did not use {listed(found)}, which may hold {suspect.holds}."
                + _advice(cells, found[0], suspect)
            )


def _warn_of_rules(cells: Cells, titles: list[str]) -> list[str]:
    """Returns the titles that say which schemes go together, or when. The model has neither."""
    table = cells.table
    is_of_plants = table.holds_plants or holds_plants(table.name) or "open_cost" in table.columns
    if not (table.kind == "links" or (table.kind == "nodes" and is_of_plants)) or table.status == "existing":
        return []
    found = {
        title: rule
        for title in titles
        for rule, pattern in _RULES.items()
        if any(re.fullmatch(pattern, own) for own in (plain_title(title), squeezed(title)))
        and any(map(_is_something, set(table.texts(table.header.index(title)))))
    }
    if found:
        *others, last = dict.fromkeys(found.values())
        rules = f"{', '.join(others)} and {last}" if others else last
        cells.report.warn(
            f"{table.source}: did not use {listed(found)}. {rules.capitalize()} are not enforced, so the "
            "design may break them: any candidates may be built together, and all open at once."
        )
    return list(found)


def _advice(cells: Cells, title: str, suspect: Suspect) -> str:
    table, texts = cells.table, cells.table.texts(cells.table.header.index(title))
    ways = [f"--where {typed(title)}=VALUE"] * suspect.sorts_rows
    for use in suspect.uses:
        suits = _is_named(title, use.titles) and all(map(use.suits, set(texts) - set(NO_VALUE)))
        if suits and _is_of_its_rows(use.role, cells, texts):
            replaced = f" in place of {quoted(table.title(use.role))}" if use.role in table.columns else ""
            ways.append(f"--column {use.role}={typed(title)}{replaced}{use.effect}")
    return f" To use it, give {'; or '.join(ways)}." * bool(ways)


def _is_of_its_rows(role: Role, cells: Cells, texts: list[str]) -> bool:
    """A cost to open makes a plant of each row that has one, so it is not offered for loads or junctions."""
    table = cells.table
    if role not in ("open_cost", "connection_cost"):
        return True
    rows = zip(texts, map(cell_text, cells.raw("load")), strict=True)
    on_loads = any(_is_something(cost) and _is_something(load) for cost, load in rows)
    is_supply = table.holds_plants or holds_plants(table.name) or table.columns.keys() & set(SUPPLY)
    return (
        on_loads
        if role == "connection_cost"
        else bool(is_supply) and not on_loads and role not in table.columns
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


def _is_named(title: str, words: str) -> bool:
    return any(re.fullmatch(words, word) for word in (plain_title(title), *words_of(title[:200])))


def _matters(table: Table, title: str, suspect: Suspect) -> bool:
    texts = set(table.texts(table.header.index(title)))
    if suspect.sorts_rows:
        return len(texts) > 1
    return any(map(_is_something, texts))


def _is_something(text: str) -> bool:
    return text not in NO_VALUE and readings_of(text).point != 0 and FLAGS.get(keyword(text)) is not False
