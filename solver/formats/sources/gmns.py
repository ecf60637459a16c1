"""GMNS, and DTALite's dialect of it."""

import re

from solver.formats.maps.crs import known_system
from solver.formats.settings import Kind
from solver.formats.sources.titles import column_of, heed
from solver.formats.table import Convention, Table, Way, cell_text
from solver.formats.tables.keywords import keyword
from solver.formats.tables.vocabulary import TIMES, UNIT_COSTS

_MARKS = {"dirflag", "freespeed", "lanes", "facilitytype", "alloweduses"}
_SIDE_TABLE = re.compile(
    r"(movement|lane|segment|location|poi|signal|curb|zone)(_\w+)?|\w+_(tod|performance)|\w*(agent|trajectory)"
    r"|route_assignment|measurement|sensor_data",
    re.IGNORECASE,
)


def _is_gmns(table: Table, titles: set[str]) -> bool:
    if not {"from_node_id", "to_node_id"} <= {title.lower() for title in table.header}:
        return False
    return bool(titles & _MARKS) or "linkid" in titles or table.name.lower() == "link"


def _ways(table: Table) -> list[Way | None]:
    return [Way.BOTH if keyword(flag) == "0" else None for flag in heed(table, "dirflag")]


def drawn_backwards(table: Table) -> list[bool]:
    return [keyword(flag) == "-1" for flag in heed(table, "dirflag")]


GMNS = Convention(
    "GMNS",
    "a row is one-way unless `directed` is false or `dir_flag` is 0, and `cost` is a toll",
    _is_gmns,
    titles={"unit_cost": UNIT_COSTS + TIMES},
    directions="join",
    ways=_ways,
    has_soft_capacities=True,
    capacity_period="hour",
    per_lane=("capacity",),
    whole_capacity="vdfcap1",
)


def is_side_table(table: Table) -> bool:
    """These have a `node_id` or a link's ends too, but add no node, link or demand."""
    return bool(_SIDE_TABLE.fullmatch(table.name))


def apply_side_tables(chosen: dict[Kind, list[Table]], rest: list[Table]) -> list[Table]:
    """Take systems and units from `config.csv`, and shapes from `geometry.csv`; return the others."""
    others, with_shapes = [], [links for links in chosen["links"] if "geometry_id" in links.header]
    for table in rest:
        if table.name.lower() == "config" and column_of(table, "datasetname") is not None:
            crs, length, speed = (heed(table, name)[0] for name in ("crs", "longlength", "speed"))
            for own in (*chosen["nodes"], *chosen["links"]):
                if own.name.lower() in ("node", "link"):
                    own.crs = own.crs or (crs if known_system(crs) else None)
                    own.units |= {"length": length, "speed": speed, "reverse_speed": speed}
        elif with_shapes and None not in (column_of(table, "geometryid"), column_of(table, "geometry")):
            shapes = dict(zip(heed(table, "geometryid"), heed(table, "geometry"), strict=True))
            for links in with_shapes:
                _fill_geometry(links, shapes)
        else:
            others.append(table)
    return others


def _fill_geometry(links: Table, shapes: dict[str, str]) -> None:
    if "geometry" not in links.header:
        links.header.append("geometry")
    column = links.header.index("geometry")
    for row, shape_id in zip(links.rows, links.cells(links.header.index("geometry_id")), strict=True):
        row += [""] * (len(links.header) - len(row))
        row[column] = row[column] or shapes.get(cell_text(shape_id), "")
