"""Where each link's build cost and unit cost come from."""

from solver.formats.reconciling.lengths import Ruler, fill_lengths, is_timed, measure
from solver.formats.reconciling.quantities import Quantities, Values
from solver.formats.report import Report, counted, listed, typed
from solver.formats.settings import ReadSettings, Role
from solver.formats.table import Way
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, unused_columns
from solver.formats.tables.link import DraftLink
from solver.formats.tables.numbers import looks_numeric, tidy
from solver.formats.tables.places import Places
from solver.formats.tables.speeds import time_links
from solver.formats.tables.units import Unit
from solver.formats.tables.vocabulary import plain_title
from solver.model.faults import quoted

_ROLES: tuple[Role, ...] = ("build_cost", "unit_cost", "reverse_unit_cost")


def read_costs(cells: Cells, links: list[DraftLink], places: Places, quantities: Quantities) -> None:
    """Fill in the costs of a table's links, and the lengths that rates need."""
    table, settings, ruler, scales = cells.table, cells.settings, quantities.ruler, quantities.scales
    columns = [quantities.costs(cells, role) for role in _ROLES]
    if rates := [column.values for column in columns if column.is_rate]:
        _multiply_by_lengths(cells, links, rates, places, ruler)
    build, unit, reverses = (column.values for column in columns)
    for link, *costs, reverse in zip(links, build, unit, reverses, strict=True):
        link.build_cost, link.unit_cost = costs
        if link.way is Way.BACKWARD and reverse is not None:
            link.unit_cost = reverse
        else:
            link.reverse_unit_cost = reverse
    unbuilt = [link.build_cost is None and link.is_usable and link.status != "existing" for link in links]
    unpriced = [link.unit_cost is None and link.is_usable for link in links]

    if settings.build_per_length is not None:
        _say_rate(cells, "build", settings.build_per_length, sum(unbuilt))
    elif "build_cost" in table.columns:
        cells.require("build_cost", build, unbuilt, "fill it in, or give --build-per-length for such links")
    elif any(unbuilt) and not cells.is_refused("build_cost"):
        _ask_for_build_costs(cells)

    by_speed = "speed" in table.columns or settings.speed is not None
    unit_rate = 1 if by_speed else _unit_rate(cells, links, unpriced)
    needs_length = [
        bool((by_build and settings.build_per_length) or (by_unit and unit_rate))
        for by_build, by_unit in zip(unbuilt, unpriced, strict=True)
    ]
    fill_lengths(cells, links, needs_length, False, places, ruler)
    if ruler.frame.is_distorted:
        # Nothing later knows that the map is not to scale.
        measure([link for link in links if link.length is None], places, ruler)
    if by_speed and any(unpriced):
        time_links(cells, [link for link in links if unpriced[link.row]], ruler, scales)
    elif any(unpriced) and settings.unit_per_length is None:
        scales.factor("unit_cost", Unit("length", None, "length"), table, "length")


def _multiply_by_lengths(
    cells: Cells, links: list[DraftLink], rates: list[Values], places: Places, ruler: Ruler
) -> None:
    needed = [link.is_usable and any(own[link.row] for own in rates) for link in links]
    fill_lengths(cells, links, needed, True, places, ruler)
    for link in (
        link for link in links if needed[link.row] and link.length is None and not cells.report.faults
    ):
        cells.fault("this link's cost is a rate: give it a length, or its ends coordinates", link.row)
    cells.report.raise_any()
    for own in rates:
        own[:] = [rate and tidy(rate * (link.length or 0)) for rate, link in zip(own, links, strict=True)]


def _unit_rate(cells: Cells, links: list[DraftLink], unpriced: list[bool]) -> float | None:
    table, rate = cells.table, cells.settings.unit_per_length
    if "unit_cost" in table.columns and rate is None:
        advice = "fill it in, or give --speed or --unit-per-length for such links"
        cells.require("unit_cost", [link.unit_cost for link in links], unpriced, advice)
    elif cells.is_refused("unit_cost"):
        pass
    elif (
        rate is None
        and "length" not in table.columns
        and not any(k.line for k in links)
        and _spare_numbers(cells)
    ):
        cause = "no column is known to hold the cost of carrying one unit of demand"
        cells.report.add(ask_for_column(table, "unit_cost", cause, ", or --unit-per-length"))
    else:
        rate = 1 if rate is None else rate
        _say_rate(cells, "unit", rate, sum(unpriced))
    return rate


def _say_rate(cells: Cells, which: str, rate: float, rows: int) -> None:
    source = cells.table.source
    if rows:
        share = "" if rows == len(cells.table.rows) else f" for the {counted(rows, 'row')} without one"
        cells.report.note(f"{source}: the {which} cost is {rate:.10g} × length{share}.")


def warn_of_idle_rates(links: list[DraftLink], settings: ReadSettings, report: Report) -> None:
    by_rate = {
        "build": (link.build_cost is None and link.status != "existing" for link in links),
        "unit": (link.unit_cost is None for link in links),
    }
    for which, uses in by_rate.items():
        if getattr(settings, f"{which}_per_length") is not None and not any(uses):
            report.warn(f"--{which}-per-length has no effect: the links have their {which} costs.")


def _spare_numbers(cells: Cells) -> list[str]:
    """Numeric columns that might be costs. A capacity is none."""
    table = cells.table
    sample = {table.header[k]: table.cells(k)[:20] for k in unused_columns(table)}
    numeric = [title for title, column in sample.items() if all(looks_numeric(c) for c in column if c != "")]
    return [title for title in numeric if not plain_title(title).startswith("capacit")]


def _ask_for_build_costs(cells: Cells) -> None:
    table = cells.table
    offered = _spare_numbers(cells) + ([table.title("unit_cost")] if "unit_cost" in table.columns else [])
    cause = "the links have no build costs: give --build-per-length, the cost of building one unit of length"
    if "length" in table.columns:
        cause += f" (column {quoted(table.title('length'))})"
    elif is_timed(cells):
        cause += f" (here, of {quoted(table.title('unit_cost'))})"
    if offered:
        cause += f", or --column build_cost=NAME (on offer: {listed(offered)})"
    cause += f". If they are all there already, give --existing {typed(table.name)}"
    cells.report.add(table.fault(cause, setting="build_per_length", choices=tuple(offered)))
