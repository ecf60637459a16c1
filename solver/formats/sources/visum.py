"""PTV Visum: its own files, and its lists and shapefiles."""

from solver.formats.sources.titles import column_of, heed, texts_of
from solver.formats.table import Convention, Table, Way

ENGLISH = {
    **{"KNOTEN": "NODE", "STRECKE": "LINK", "BEZIRK": "ZONE", "ANBINDUNG": "CONNECTOR", "NR": "NO"},
    **{"XKOORD": "XCOORD", "YKOORD": "YCOORD", "VONKNOTNR": "FROMNODENO", "NACHKNOTNR": "TONODENO"},
    **{"VSYSSET": "TSYSSET", "LAENGE": "LENGTH", "BEZNR": "ZONENO", "KNOTNR": "NODENO"},
    **{"RICHTUNG": "DIRECTION", "V0IV": "V0PRT"},
}


def _ways(table: Table) -> list[Way | None]:
    """A shapefile may have both directions in one row, the second's attributes after `R_`."""
    has_systems, has_reverse = (column_of(table, name) is not None for name in ("tsysset", "rtsysset"))
    forward, backward = texts_of(table, "tsysset"), heed(table, "rtsysset")
    if has_reverse:
        return [Way((bool(one), bool(other))) for one, other in zip(forward, backward, strict=True)]
    return [Way.CLOSED if has_systems and not systems else None for systems in forward]


def _prepare(table: Table) -> None:
    table.header = [title.removeprefix("$LINK:") for title in table.header]


VISUM = Convention(
    "Visum",
    "each row is one direction, and an empty `TSYSSET` closes it",
    lambda table, titles: table.format == "Visum" or {"fromnodeno", "tonodeno", "tsysset"} <= titles,
    titles={"link_id": ("no",)},
    directions="join",
    prepare=_prepare,
    ways=_ways,
    has_soft_capacities=True,
)
