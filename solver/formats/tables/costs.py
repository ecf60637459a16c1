"""Where each link's build cost, unit cost and length come from."""

from typing import NamedTuple

from solver.formats.report import counted, listed
from solver.formats.table import Shape
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column, unused_columns
from solver.formats.tables.geometry import length_along
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.places import Places
from solver.formats.tables.vocabulary import TIMES, plain_title
from solver.model.faults import quoted

Column = list[float | None]


class CostColumns(NamedTuple):
    build_cost: Column
    unit_cost: Column
    reverse_unit_cost: Column
    length: Column


def read_costs(cells: Cells, statuses: list[str | None], lines: list[Shape], places: Places) -> CostColumns:
    table, settings, report = cells.table, cells.settings, cells.report
    usable = [status != "forbidden" for status in statuses]
    buildable = [status in (None, "candidate") for status in statuses]
    build, unit = cells.numbers("build_cost"), cells.numbers("unit_cost")
    build_by_rate = [cost is None and needed for cost, needed in zip(build, buildable, strict=True)]
    unit_by_rate = [cost is None and needed for cost, needed in zip(unit, usable, strict=True)]

    if settings.build_per_length is not None:
        _say_rate(cells, "build", settings.build_per_length, sum(build_by_rate))
    elif "build_cost" in table.columns:
        cells.require("build_cost", build, buildable, "fill it in, or give --build-per-length for such links")
    elif any(buildable) and not settings.column.get("build_cost"):
        _ask_for_build_costs(cells)

    unit_rate = settings.unit_per_length
    if "unit_cost" in table.columns and unit_rate is None:
        cells.require("unit_cost", unit, usable, "fill it in, or remove the row")
    elif not settings.chosen_columns().get("unit_cost"):
        if unit_rate is None and "length" not in table.columns and not any(lines) and _spare_numbers(cells):
            cause = "no column is known to hold the cost of carrying one unit of demand"
            report.add(ask_for_column(table, "unit_cost", cause, ", or --unit-per-length"))
        else:
            unit_rate = 1 if unit_rate is None else unit_rate
            _say_rate(cells, "unit", unit_rate, sum(unit_by_rate))

    needs_length = [
        bool((by_build and settings.build_per_length) or (by_unit and unit_rate))
        for by_build, by_unit in zip(build_by_rate, unit_by_rate, strict=True)
    ]
    length = _lengths(cells, needs_length, unit, lines, places)
    return CostColumns(build, unit, cells.numbers("reverse_unit_cost"), length)


def _say_rate(cells: Cells, which: str, rate: float, rows: int) -> None:
    source = cells.table.source
    if rows:
        share = "" if rows == len(cells.table.rows) else f" for the {counted(rows, 'row')} without one"
        cells.report.note(f"{source}: the {which} cost is {rate:.10g} × length{share}.")
    elif getattr(cells.settings, f"{which}_per_length") is not None:
        cells.report.warn(
            f"--{which}-per-length has no effect: the links of {source} have their {which} costs."
        )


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
    elif _is_timed(cells):
        cause += f" (here, of {quoted(table.title('unit_cost'))})"
    if offered:
        cause += f", or --column build_cost=NAME (on offer: {listed(offered)})"
    cells.report.add(table.fault(cause, setting="build_per_length", choices=tuple(offered)))


def _is_timed(cells: Cells) -> bool:
    return "unit_cost" in cells.table.columns and plain_title(cells.table.title("unit_cost")) in TIMES


def _lengths(cells: Cells, needed: list[bool], unit: Column, lines: list[Shape], places: Places) -> Column:
    table, report = cells.table, cells.report
    length = cells.numbers("length")
    measure = "great-circle km" if places.coordinates == "lonlat" else "the coordinates' units"
    if "length" in table.columns:
        cells.require("length", length, needed, "fill it in, since this link's costs come from its length")
    elif not any(needed) or cells.settings.column.get("length"):
        pass
    elif any(lines):
        report.note(f"{table.source}: lengths are measured along the lines, in {measure}.")
        return [length_along(line, places.coordinates) if line else None for line in lines]
    elif "length" not in cells.settings.column and (
        _is_timed(cells) or ("unit_cost" in table.columns and not places.positions)
    ):
        other = " For straight-line distances, give --column length=." * bool(places.positions)
        report.warn(
            f"{table.source} has no lengths, so {quoted(table.title('unit_cost'))} stands for them.{other}"
        )
        return unit
    elif places.positions:
        report.note(f"{table.source}: lengths are straight-line distances, in {measure}.")
    else:
        cause = "costs come from lengths, but there are none"
        if "build_cost" in table.columns and cells.settings.build_per_length is None:
            cause = "the links have no unit costs, and no lengths or coordinates to work them out from"
            report.add(
                ask_for_column(table, "unit_cost", cause, ", or --unit-per-length 0 if carrying is free")
            )
            return length
        report.add(ask_for_column(table, "length", cause, ", or add a table of nodes with coordinates"))
    return length
