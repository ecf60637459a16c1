"""The capacity of each link in each direction, and of each plant."""

import math
import re
from collections.abc import Collection

from solver.formats.capacities.columns import is_per_lane
from solver.formats.reconciling.flows import FlowScale
from solver.formats.reconciling.quantities import in_flow_units
from solver.formats.report import counted
from solver.formats.settings import Role
from solver.formats.table import Way, cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.flow_units import flow_unit, heading_of
from solver.formats.tables.keywords import keyword
from solver.formats.tables.link import DraftLink
from solver.formats.tables.vocabulary import squeezed
from solver.model.faults import quoted

_UNLIMITED = ("inf", "+inf", "infinity", "infinite", "∞", "unlimited", "no limit", "none")
_BOTH_WAYS = re.compile(r"total|both|twoway|2way|combined|shared|bidirectional")


def read_link_capacities(cells: Cells, links: list[DraftLink], scale: FlowScale) -> None:
    table = cells.table
    if not table.columns.keys() & {"capacity", "reverse_capacity"}:
        return
    every = range(len(links))
    forward, backward = (_capacities(cells, role, every, scale) for role in ("capacity", "reverse_capacity"))
    lanes, back_lanes = cells.numbers("lanes"), cells.numbers("reverse_lanes")
    blanks = laneless = 0
    for link in links:
        there = forward[link.row], lanes[link.row]
        back = _given(backward[link.row], there[0]), _given(back_lanes[link.row], there[1])
        if link.way is Way.BACKWARD:
            there = back
        link.capacity, link.reverse_capacity = _in_all_lanes(*there), _in_all_lanes(*back)
        blanks += link.is_usable and there[0] is None
        laneless += link.is_usable and there[0] is not None and there[1] is None
    _say_read(cells, links, blanks, laneless)


def read_plant_capacities(
    cells: Cells, nodes: list[str], openings: list[DraftLink], scale: FlowScale
) -> None:
    """A plant's capacity is that of the link which opens it."""
    table, plants = cells.table, {link.head: link for link in openings}
    if "capacity" not in table.columns:
        return
    rows = {row for row, node in enumerate(nodes) if node in plants}
    for node, capacity in zip(nodes, _capacities(cells, "capacity", rows, scale), strict=True):
        if capacity is not None:
            plants[node].capacity = capacity
    if others := sum(cell != "" and row not in rows for row, cell in enumerate(cells.raw("capacity"))):
        cells.report.warn(
            f"{table.source}: ignored {quoted(table.title('capacity'))} at {counted(others, 'node')}, "
            "since only links and plants have capacities."
        )


def _given(own: float | None, other: float | None) -> float | None:
    return other if own is None else own


def _in_all_lanes(capacity: float | None, lanes: float | None) -> float:
    if capacity is None:
        return math.inf
    return capacity if lanes is None else lanes and capacity * lanes


def _capacities(cells: Cells, role: Role, rows: Collection[int], scale: FlowScale) -> list[float | None]:
    """In the demand's unit. None for a blank, and for the rows that are not asked for."""
    table, tool = cells.table, cells.table.convention
    if role not in table.columns or not rows:
        return [None] * len(table.rows)
    raw = [cell if row in rows else "" for row, cell in enumerate(cells.raw(role))]
    unlimited = [(isinstance(cell, str) and keyword(cell) in _UNLIMITED) or cell == math.inf for cell in raw]
    closed = [bool(tool and tool.closes and tool.closes(cell_text(cell))) for cell in raw]
    plain = ["" if any(odd) else cell for cell, *odd in zip(raw, unlimited, closed, strict=True)]
    heading = heading_of(table, role)
    if role == "reverse_capacity" and "capacity" in table.columns and not any(flow_unit(heading)):
        heading = heading_of(table, "capacity")
    values, factors = in_flow_units(cells, role, plain, heading, scale.capacity_factor)
    return [
        math.inf if is_unlimited else 0 if is_closed else value and value * factor
        for value, factor, is_unlimited, is_closed in zip(values, factors, unlimited, closed, strict=True)
    ]


def _say_read(cells: Cells, links: list[DraftLink], blanks: int, laneless: int) -> None:
    table, report, tool = cells.table, cells.report, cells.table.convention
    title = table.title("capacity" if "capacity" in table.columns else "reverse_capacity")
    lanes = f" × {quoted(table.title('lanes'))}" if "lanes" in table.columns else ""
    report.note(f"{table.source}: {quoted(title)}{lanes} is the most flow in each direction.")
    if tool and tool.has_soft_capacities:
        report.warn(
            f"{table.source}: in {tool.name}, traffic slows as it nears a capacity, and may pass it. "
            "Here no flow passes one. To allow more, give --capacity-scale."
        )
    if _BOTH_WAYS.search(squeezed(title)) and "lane" not in squeezed(title):
        report.warn(
            f"{table.source}: {quoted(title)} may be for both directions together, but here each has all "
            "of it. To give each direction half, give --capacity-scale 0.5."
        )
    if blanks:
        report.warn(f"{table.source}: read a blank capacity as no limit, in {counted(blanks, 'row')}.")
    if zeros := sum(link.is_usable and link.capacity == 0 for link in links):
        report.warn(
            f"{table.source}: a capacity of 0 carries nothing, in {counted(zeros, 'row')}. "
            "If it means no limit, leave those cells blank."
        )
    is_by_lane = lanes or ("capacity" in table.columns and is_per_lane(table))
    if is_by_lane and laneless and cells.settings.column.get("lanes") != "":
        report.warn(
            f"{table.source}: {quoted(title)} is for each lane, and one lane was assumed in "
            f"{counted(laneless, 'row')}. Fill in the lanes, or give --column lanes=NAME."
        )
