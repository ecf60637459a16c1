"""OSMnx's graphs, and extracts of OpenStreetMap by Geofabrik, ogr2ogr or Overpass."""

import re

from solver.formats.sources.titles import column_of, heed, texts_of
from solver.formats.table import Convention, Table, Way

TAGS = (
    *("oneway", "oneway:bicycle", "cycleway", "junction", "maxspeed", "access"),
    *("bridge", "tunnel", "layer"),
)
"""Those that bear on a network."""
_TAG = re.compile(rf'"({"|".join(TAGS)})"=>"([^"]*)"')

OSMNX = Convention(
    "OSMnx",
    "the two rows of a two-way street are one link",
    lambda _, titles: (
        {"u", "v", "key"} <= titles
        or ({"osmid", "oneway"} <= titles and ({"u", "v"} <= titles or {"source", "target"} <= titles))
    ),
    length_unit="m",
    repeats_two_way_rows=True,
)


def _is_extract(table: Table, titles: set[str]) -> bool:
    """`highway` alone may be a road's number, in anyone's table."""
    has_no_ends = table.shapes is not None and not titles & {"from", "target", "u"}
    return bool(titles & {"osmid", "fclass", "othertags"}) or ("highway" in titles and has_no_ends)


def _spread_tags(table: Table) -> None:
    """ogr2ogr packs most tags into one column."""
    if column_of(table, "othertags") is None:
        return
    tags = [dict(_TAG.findall(text)) for text in heed(table, "othertags")]
    for key in (key for key in TAGS if key not in table.header and any(key in own for own in tags)):
        for row, own in zip(table.rows, tags, strict=True):
            row[len(table.header) :] = [*[""] * (len(table.header) - len(row)), own.get(key, "")]
        table.header.append(key)


def _implied_ways(table: Table) -> list[Way | None]:
    kinds = zip(heed(table, "junction"), texts_of(table, "highway"), strict=True)
    return [
        Way.FORWARD if junction == "roundabout" or road == "motorway" else None for junction, road in kinds
    ]


OPENSTREETMAP = Convention(
    "OpenStreetMap",
    "`oneway` is yes or F as drawn, and -1 or T against that; roundabouts and motorways are one-way",
    _is_extract,
    prepare=_spread_tags,
    ways=_implied_ways,
)
