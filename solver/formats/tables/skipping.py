"""The tables that look like part of the network, but that would be wrong to add to it."""

import re
from typing import get_args

from solver.formats.report import Report, typed
from solver.formats.settings import Kind, ReadSettings
from solver.formats.sources.gmns import GMNS, is_side_table
from solver.formats.table import Table, cell_text
from solver.formats.tables.columns import Titles
from solver.formats.tables.numbers import looks_numeric, readings_of
from solver.formats.tables.vocabulary import TOTALS, squeezed, words_of

_BY_PRODUCT = re.compile(r"flows?|results?|outputs?|counts|volumes|assignment|old|backup|bak|copy")
_COMMENTARY = re.compile(r"notes?|readme|about|cover|contents|instructions|help|info|legend|glossary")


def why_extra(table: Table, tables: list[Table], taken: list[Table]) -> str | None:
    """`taken` are the tables of its kind so far."""
    if _is_export(table, tables) and any(t.kind == "links" and not _is_export(t, tables) for t in tables):
        return "it is an exported design"
    rivals = [other for other in tables if other.kind == table.kind and other is not table]
    if not rivals:
        return None
    if not table.rows and any(other.rows for other in rivals):
        return "it has no rows"
    if table.is_spare and not all(other.is_spare for other in rivals):
        return f"another table gives the {table.kind}, and this may be its source or a picture of it"
    if is_side_table(table) and any(other.convention is GMNS for other in tables):
        return "GMNS keeps no nodes, links or demand in it"
    if _is_by_product(table) and not all(map(_is_by_product, rivals)):
        return f"another table gives the {table.kind}, and its name says that it is a result or a copy"
    if squeezed(table.name) in TOTALS and table.kind == "demand":
        return "its name says that it is the sum of the other tables of demand"
    for other in taken:
        is_namesake = other.name == table.name and other.format != table.format
        if len(other.rows) == len(table.rows) and (is_namesake or _is_copy(table, other)):
            return f"it seems to be a copy of {other.source}"
    return None


def _is_copy(table: Table, other: Table) -> bool:
    """Two periods may well have the same demand, and zones the numbers and positions of nodes."""
    is_alike = table.kind != "demand" and table.holds_zones == other.holds_zones
    return is_alike and (table.rows, table.shapes) == (other.rows, other.shapes)


def _is_export(table: Table, tables: list[Table]) -> bool:
    marks = {"flow", "reverse_flow", "total_flow", "routing_cost"}
    return any(other.file == table.file and marks <= set(other.header) for other in tables)


def _is_by_product(table: Table) -> bool:
    return any(map(_BY_PRODUCT.fullmatch, words_of(table.name)))


def say_skipped(table: Table, why: str, settings: ReadSettings, report: Report) -> None:
    if is_commentary(table):
        report.note(f"Skipped {table.source}, which holds notes.")
        return
    amount = f", with a demand of {rough_total(table, settings):,.10g}" * (table.kind == "demand")
    kinds = [table.kind] if table.kind else ["demand", "links"] if table.measure else get_args(Kind)
    flags = " or ".join(f"--table {kind}={typed(table.name)}" for kind in kinds)
    report.warn(f"Skipped {table.source}{amount}: {why}. To use it, give {flags}.")


def is_commentary(table: Table) -> bool:
    """Only words, under a name that says so. A sheet of assumptions with figures in it is none."""
    is_named = table.kind is None and _COMMENTARY.fullmatch(squeezed(table.name))
    return bool(is_named) and not any(looks_numeric(cell) for row in table.rows for cell in row)


def rough_total(table: Table, settings: ReadSettings) -> float:
    """The table has not been checked, so what is no number counts as nothing."""
    if table.is_matrix:
        columns = [k for k, label in enumerate(table.header) if k and squeezed(label) not in TOTALS]
    elif not (columns := Titles(table.header, settings).find("amount")[:1]):
        return len(table.rows)
    rows = [row for row in table.rows if row and squeezed(cell_text(row[0])) not in TOTALS]
    readings = (readings_of(cell_text(row[k])) for row in rows for k in columns if k < len(row))
    return sum(
        (comma if table.delimiter == ";" else None) or point or comma or 0 for point, comma in readings
    )
