"""Travel times in minutes, from lengths and speeds."""

import re

from solver.formats.reconciling.lengths import Ruler
from solver.formats.settings import Role
from solver.formats.table import Way, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.link import DraftLink
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.units import KM, KMH, MILE, MINUTE, MPH, Scales, Unit, column_unit, unit_in

# OpenStreetMap has `30 mph`, `none` and `50;70`, and OSMnx lists such as `['30', '50']`.
_SPEED = re.compile(r"\W*(\d{1,5}(?:[.,]\d+)?)\s*(mph|km/h|kph)?")


def time_links(cells: Cells, links: list[DraftLink], ruler: Ruler, scales: Scales) -> None:
    """Give these links, which have their lengths, a unit cost."""
    table, report = cells.table, cells.report
    unit = _speed_unit(cells, ruler)
    length = ruler.unit or (MILE if unit is MPH else KM)
    say = report.note if ruler.unit else report.warn
    speeds = f"speeds in {unit.text}" if "speed" in table.columns else f"{cells.settings.speed:g} km/h"
    say(
        f"{table.source}: the unit cost is the time in minutes, from lengths in {length.text} and {speeds}. "
        "A title such as length_m or speed_mph gives another unit."
    )
    minutes = 60 * (length.size or 1) / 1000 * scales.factor("unit_cost", MINUTE, table, "time")
    forward, backward = _speeds(cells, "speed", unit), _speeds(cells, "reverse_speed", unit)
    for link in links:
        there, back = forward[link.row], backward[link.row]
        there = (back if link.way is Way.BACKWARD else None) or there or cells.settings.speed
        if not there:
            cells.fault(
                "this link has no speed: fill it in, or give --speed", link.row, "speed", setting="speed"
            )
        elif link.length is not None:
            link.unit_cost = minutes * link.length / there
            if back and back != there:
                link.reverse_unit_cost = minutes * link.length / back


def _speed_unit(cells: Cells, ruler: Ruler) -> Unit:
    unit = column_unit(cells.table, "speed") if "speed" in cells.table.columns else KMH
    is_openstreetmap = "speed" in cells.table.columns and cells.table.title("speed") == "maxspeed"
    if is_openstreetmap or not unit or unit.dimension != "speed":
        return MPH if ruler.unit is MILE and not is_openstreetmap else KMH
    return unit


def _speeds(cells: Cells, role: Role, unit: Unit) -> list[float | None]:
    """In km/h. 0 is how extracts write a speed that is not known."""
    texts = [cell_text(cell) for cell in cells.raw(role)]
    if all(looks_numeric(text) for text in set(texts) - {""}):
        return [
            speed * (unit.size or 1) if speed and speed > 0 else None
            for speed in cells.numbers(role, signed=True)
        ]
    speeds: dict[str, float] = {}
    for text in set(texts):
        if match := _SPEED.match(text):
            speeds[text] = float(match[1].replace(",", ".")) * ((unit_in(match[2] or "") or unit).size or 1)
    return [None if text.startswith("-") else speeds.get(text) for text in texts]
