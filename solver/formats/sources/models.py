"""AequilibraE, TransCAD, pgRouting and TNTP."""

from solver.formats.sources.titles import column_of, heed, texts_of
from solver.formats.table import Convention, Table, Way
from solver.formats.tables.keywords import keyword
from solver.formats.tables.numbers import readings_of


def is_infinite(text: str) -> bool:
    return text.lower() in ("inf", "+inf", "infinity", "∞")


def _has_signed_directions(table: Table, title: str) -> bool:
    column = column_of(table, title)
    return column is not None and set(map(keyword, set(table.texts(column)))) <= {"1", "0", "-1", ""}


_SIGNS = "1 is one-way as drawn, -1 one-way against that, and 0 two-way; AB and BA columns are each way's"

AEQUILIBRAE = Convention(
    "AequilibraE",
    f"`direction` {_SIGNS}",
    lambda table, titles: {"anode", "bnode"} <= titles and _has_signed_directions(table, "direction"),
    directions="two-way",
    length_unit="m",
    has_coded_modes=True,
    has_soft_capacities=True,
)
TRANSCAD = Convention(
    "TransCAD",
    f"`Dir` {_SIGNS}",
    lambda table, _: _has_signed_directions(table, "dir"),
    directions="two-way",
    has_soft_capacities=True,
)


def _is_absent(text: str) -> bool:
    return is_infinite(text) or (("-" in text or "−" in text) and any(n and n < 0 for n in readings_of(text)))


def _is_pgrouting(table: Table, titles: set[str]) -> bool:
    """Where no cost closes a direction, a column of directions is still needed."""
    if not {"cost", "reversecost"} <= titles:
        return {"source", "target", "cost"} <= titles and "-1" in map(keyword, set(texts_of(table, "cost")))
    costs = {*texts_of(table, "cost"), *texts_of(table, "reversecost")}
    return "osmid" in titles or not titles & {"oneway", "directed"} or any(map(_is_absent, costs))


def _pgrouting_ways(table: Table) -> list[Way | None]:
    heed(table, "oneway")  # osm2pgrouting has already put it into the costs.
    if column_of(table, "reversecost") is None:
        return [Way.CLOSED if _is_absent(cost) else Way.FORWARD for cost in heed(table, "cost")]
    costs = zip(heed(table, "cost"), heed(table, "reversecost"), strict=True)
    return [Way((not _is_absent(forward), not _is_absent(backward))) for forward, backward in costs]


PGROUTING = Convention(
    "pgRouting",
    "a negative `cost` or `reverse_cost` closes that direction",
    _is_pgrouting,
    # osm2pgrouting's `length` is in degrees.
    titles={"length": ("length_m", "km", "length", "distance"), "directed": ()},
    directions="two-way",
    ways=_pgrouting_ways,
    closes=_is_absent,
)


def _tntp_ways(table: Table) -> list[Way | None]:
    costs = zip(texts_of(table, "freeflowtime"), texts_of(table, "length"), strict=True)
    return [Way.CLOSED if any(map(is_infinite, texts)) else None for texts in costs]


TNTP = Convention(
    "TNTP",
    "each row is one direction, and an infinite time closes it",
    lambda table, titles: table.format == "TNTP" or {"initnode", "termnode"} <= titles,
    directions="join",
    ways=_tntp_ways,
    closes=is_infinite,
    has_soft_capacities=True,
)
