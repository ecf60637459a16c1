"""Whom a one-way street binds: cars, but not pipes, and cycles only where it makes no exception."""

import re

from solver.formats.report import counted
from solver.formats.settings import ReadSettings
from solver.formats.sources.openstreetmap import OPENSTREETMAP, OSMNX
from solver.formats.sources.titles import column_of, heed
from solver.formats.table import Table, Way
from solver.formats.tables.cells import Cells
from solver.formats.tables.flow_units import demand_heading, flow_unit
from solver.formats.tables.keywords import ONE_WAY, keyword
from solver.formats.tables.link import DraftLink
from solver.formats.tables.vocabulary import squeezed, words_of
from solver.model.faults import quoted

_FOR_CYCLES = ("onewaybicycle", "onewaybic", "onewaybike")
_PIPED = ("power", "energy", "volume", "data rate")
_PIPED_WORD = re.compile(r"heat\w*|cooling|water|gas|electricity|power|fib(re|er)|wärme\w*")
_MOTOR_WORD = re.compile(r"cars?|autos?|trucks?|lorries|hgvs?|veh\w*|pcu")
_FASTEST_CYCLE = 25


def ways_for_cycles(table: Table) -> list[Way | None]:
    """What OpenStreetMap's tags say of cycles alone."""
    tags = zip(heed(table, *_FOR_CYCLES), heed(table, "cycleway"), strict=True)
    return [
        ONE_WAY.get(keyword(own)) or (Way.BOTH if lane.startswith("opposite") else None) for own, lane in tags
    ]


def lift_one_way_rules(cells: Cells, links: list[DraftLink], demand: list[Table]) -> None:
    """`links` are the table's, with their directions settled. `demand` are the tables of trips and loads."""
    table, settings, report = cells.table, cells.settings, cells.report
    one_way = [link for link in links if link.way is Way.FORWARD]
    if not one_way or not (settings.one_way == "none" or _states_traffic_rules(table)):
        return
    own = f"{table.source}: {counted(len(one_way), 'link')}"
    is_open = not (settings.one_way or settings.directions)
    is_street_map = table.convention in (OPENSTREETMAP, OSMNX)
    if settings.one_way == "none" or (settings.directions == "two-way" and not settings.one_way):
        report.note(f"{own} that the table makes one-way can be used both ways.")
    elif is_open and is_street_map and (piped := next(filter(_is_piped, map(demand_heading, demand)), None)):
        report.warn(
            f"{own} on one-way streets can be used both ways, since {quoted(piped)} is no traffic. "
            "To keep them one-way, give --one-way cars."
        )
    else:
        if is_open:
            _doubt(cells, own, demand, is_street_map)
        return
    for link in one_way:
        link.way, link.reverse_unit_cost, link.reverse_capacity = Way.BOTH, None, None


def _states_traffic_rules(table: Table) -> bool:
    """A column `directed` describes a graph, of whatever it may be."""
    title = table.title("directed") if "directed" in table.columns else ""
    is_street_map = table.convention in (OPENSTREETMAP, OSMNX)
    return is_street_map or "oneway" in squeezed(title) or "direction" in table.columns


def _is_piped(heading: str) -> bool:
    return flow_unit(heading).measures in _PIPED or any(map(_PIPED_WORD.fullmatch, words_of(heading)))


def _doubt(cells: Cells, own: str, demand: list[Table], is_street_map: bool) -> None:
    table, lifting = cells.table, "for pipes or walking, give --directions two-way"
    if Way.BOTH in ways_for_cycles(table):
        column = column_of(table, *_FOR_CYCLES, "cycleway") or 0
        cells.report.warn(
            f"{own} read as one-way, as for cars, though {quoted(table.header[column])} makes exceptions. "
            f"For cycles, give --one-way cycles; {lifting}."
        )
    elif any(own.kind == "nodes" for own in demand) or any(map(_is_piped, map(demand_heading, demand))):
        cells.report.warn(f"{own} can carry the loads only one way. That may be a rule for cars: {lifting}.")
    elif is_street_map:
        say = cells.report.note if _is_driven(table, demand, cells.settings) else cells.report.warn
        say(f"{own} read as one-way, as for cars (--one-way cars says so); {lifting}.")


def _is_driven(links: Table, demand: list[Table], settings: ReadSettings) -> bool:
    words = (word for table in demand for word in words_of(f"{table.name} {demand_heading(table)}"))
    is_timed = bool(links.columns.keys() & {"speed", "unit_cost"}) or (settings.speed or 0) > _FASTEST_CYCLE
    return is_timed or any(map(_MOTOR_WORD.fullmatch, words))
