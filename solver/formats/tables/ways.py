"""Which way each row of links may be travelled, as far as its table says."""

from solver.formats.report import counted, typed
from solver.formats.settings import Role
from solver.formats.sources.openstreetmap import OPENSTREETMAP
from solver.formats.table import Way
from solver.formats.tables.cells import Cells
from solver.formats.tables.keywords import NO_VALUE, ONE_WAY, WAYS, keyword
from solver.formats.tables.one_way import ways_for_cycles
from solver.formats.tables.vocabulary import squeezed
from solver.model.faults import quoted

_CLOSING: dict[Role, bool] = {"open": False, "closed": True}


def stated_ways(cells: Cells, statuses: list[str | None]) -> list[Way | None]:
    table, tool = cells.table, cells.table.convention
    _settle_letters(cells)
    _doubt_plain_directions(cells)
    sources = [
        [None if flag is None else Way.BOTH if flag else Way.FORWARD for flag in cells.flags("two_way")],
        cells.choices("directed", ONE_WAY, "true or false, or -1 for one-way against the row"),
        cells.choices("direction", WAYS, "1, 0 or -1; or F, B or T"),
        tool.ways(table) if tool and tool.ways else [None] * len(table.rows),
    ]
    ways = [
        Way.CLOSED if own is Way.CLOSED else a or b or c or own for a, b, c, own in zip(*sources, strict=True)
    ]
    if cells.settings.one_way == "cycles":
        ways = [
            way if way is Way.CLOSED else own or way
            for way, own in zip(ways, ways_for_cycles(table), strict=True)
        ]
    if closed := ways.count(Way.CLOSED):
        cells.report.note(f"{table.source}: left out {counted(closed, 'closed row')}.")
    for role in (role for role in _CLOSING if role in table.columns):
        # A link that is yet to be built is not in service either.
        flags = zip(cells.flags(role), statuses, strict=True)
        rows = [
            k
            for k, (flag, status) in enumerate(flags)
            if flag is _CLOSING[role] and status in (None, "existing")
        ]
        for row in rows:
            ways[row] = Way.CLOSED
        if rows:
            cells.report.warn(
                f"{table.source}: left out {counted(len(rows), 'row')} that {quoted(table.title(role))} "
                f"closes. To keep such rows, give --column {role}=."
            )
    return ways


def _codes(cells: Cells, role: Role) -> set[str]:
    return set(map(keyword, set(cells.table.texts(cells.table.columns[role])) - set(NO_VALUE)))


def _settle_letters(cells: Cells) -> None:
    """In `oneway`, F is "false" to R and "forwards only" to Geofabrik, whose T is "backwards only"."""
    table = cells.table
    if "directed" not in table.columns or "directed" in cells.settings.column or "direction" in table.columns:
        return
    title, codes = table.title("directed"), _codes(cells, "directed")
    if not codes or not codes <= {"b", "f", "t"} or not ("oneway" in squeezed(title) or "b" in codes):
        return
    is_sure = "b" in codes or table.convention is OPENSTREETMAP
    if is_sure or codes == {"f"}:
        table.columns["direction"] = table.columns.pop("directed")
    if not is_sure and codes == {"f"}:
        advice = f"If it means false, give --column directed={typed(title)}."
        cells.report.warn(f"{table.source}: read F in {quoted(title)} as one-way, forwards. {advice}")
    elif not is_sure:
        advice = f"If T is one-way backwards and F forwards, give --column direction={typed(title)}."
        cells.report.warn(f"{table.source}: read T and F in {quoted(title)} as true and false. {advice}")


def _doubt_plain_directions(cells: Cells) -> None:
    """A timetable's `direction` is 0 and 1 too, for outward and back."""
    table = cells.table
    is_guess = (
        "direction" in table.columns and "direction" not in cells.settings.column and not table.convention
    )
    if is_guess and _codes(cells, "direction") <= {"0", "1"}:
        cells.report.warn(
            f"{table.source}: read 1 in {quoted(table.title('direction'))} as one-way, and 0 as two-way. "
            "If it means something else, give --column direction=."
        )
