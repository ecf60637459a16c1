"""Which of the tables given hold the nodes, the links and the demand."""

import re
from collections.abc import Collection
from typing import get_args

from solver.formats.parsers.geojson import coordinates_of
from solver.formats.report import FileFault, Report, listed
from solver.formats.settings import Kind, ReadSettings
from solver.formats.table import Table, cell_text
from solver.formats.tables.columns import assign_columns, is_blank
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.recognition import recognise
from solver.formats.tables.rows import tidy_rows
from solver.formats.tables.vocabulary import kind_named, squeezed
from solver.model.faults import quoted

KINDS: tuple[Kind, ...] = get_args(Kind)


def choose_tables(
    tables: list[Table], settled: Collection[Kind], settings: ReadSettings, report: Report
) -> dict[Kind, Table]:
    """Pick one table of each kind. `settled` are the kinds that need none."""
    told = {kind: _named(tables, kind, name, report) for kind, name in settings.table.items() if name}
    for table in tables:
        recognise(table, settings, next((kind for kind in told if told[kind] is table), None))
    chosen = dict(told)
    for kind in (kind for kind in KINDS if kind not in settings.table):
        if best := _best([table for table in tables if table.kind == kind], kind, report):
            chosen[kind] = best
    report.raise_any()

    rest = [table for table in tables if table.rows and all(table is not used for used in chosen.values())]
    rest = _apply_gmns_tables(chosen, rest)
    strangers = [table for table in rest if table.kind is None and _holds_numbers(table)]
    for kind in KINDS:
        if kind in chosen:
            if not chosen[kind].is_matrix:
                assign_columns(chosen[kind], kind, settings, report)
            tidy_rows(chosen[kind], report)
        elif kind not in settled and _is_missed(kind, chosen, strangers, settings):
            report.add(_missing(kind, [table for table in tables if table.kind is None], chosen))
    for table in rest:
        why = f"another table gives the {table.kind}" if table.kind else "it is not nodes, links or demand"
        report.warn(f"Skipped {table.source}: {why}. To use it, give --table KIND={table.name}.")
    return chosen


def _named(tables: list[Table], kind: Kind, name: str, report: Report) -> Table:
    exact = [t for t in tables if t.source == name]
    found = exact or [t for t in tables if squeezed(name) in map(squeezed, (t.name, t.source.split("/")[-1]))]
    found = [table for table in found if table.kind == kind] or [t for t in found if t.kind is None] or found
    if len(found) != 1:
        names = _choices(found or tables)
        cause = f"{'several tables are' if found else 'no table is'} named {quoted(name)}"
        advice = f"{cause}: give --table {kind}=NAME (on offer: {listed(names)})"
        report.stop(advice, setting="table", role=kind, choices=names)
    return found[0]


def _choices(tables: list[Table]) -> tuple[str, ...]:
    names = tuple(table.name for table in tables)
    return names if len(set(names)) == len(names) else tuple(dict.fromkeys(t.source for t in tables))


def _best(rivals: list[Table], kind: Kind, report: Report) -> Table | None:
    """A GMNS folder, for one, has other tables with a `node_id` beside `node.csv`."""
    if len(rivals) > 1:
        rivals = [table for table in rivals if kind_named(table.name) == kind] or rivals
        gmns = [table for table in rivals if table.name.lower() in ("node", "link")]
        rivals = gmns or rivals
    if len(rivals) > 1:
        names = _choices(rivals)
        cause = (
            f"{len(rivals)} tables hold {kind}: choose with --table {kind}=NAME (on offer: {listed(names)})"
        )
        report.add(FileFault(cause, setting="table", role=kind, choices=names))
    return rivals[0] if rivals else None


def _apply_gmns_tables(chosen: dict[Kind, Table], rest: list[Table]) -> list[Table]:
    """Take the coordinate system from `config.csv` and shapes from `geometry.csv`; return the others."""
    others, links = [], chosen.get("links")
    for table in rest:
        titles = [title.lower() for title in table.header]
        if table.name.lower() == "config" and "dataset_name" in titles:
            crs = cell_text(table.cells(titles.index("crs"))[0]) if "crs" in titles else ""
            if re.search(r"\d{4}", crs) and "nodes" in chosen:
                chosen["nodes"].coordinates = coordinates_of(crs)
        elif links and "geometry_id" in links.header and {"geometry_id", "geometry"} <= set(titles):
            ids, shapes = (table.cells(titles.index(title)) for title in ("geometry_id", "geometry"))
            _fill_geometry(links, dict(zip(map(cell_text, ids), map(cell_text, shapes), strict=True)))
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


def _holds_numbers(table: Table) -> bool:
    sample = table.rows[:20]
    wide = table.is_matrix or sum(not is_blank(table, k) for k in range(min(len(table.header), 20))) > 2
    return wide and 2 * sum(any(map(looks_numeric, row)) for row in sample) >= len(sample)


def _is_missed(kind: Kind, chosen: dict[Kind, Table], strangers: list[Table], settings: ReadSettings) -> bool:
    """Without links every pair is a candidate, but not if a table that we cannot read may hold them."""
    if kind == "links":
        return "nodes" not in chosen or (bool(strangers) and kind not in settings.table)
    return kind == "demand"


def _missing(kind: Kind, unknown: list[Table], chosen: dict[Kind, Table]) -> FileFault:
    if kind == "links":
        cause = "found no table of links, with columns such as from, to and length"
        cause += " (to make every pair of nodes a candidate, give --table links=)" * ("nodes" in chosen)
    else:
        cause = "found no demand: add a table with origin, destination and amount, or a labelled matrix, "
        cause += "or give --uniform-demand"
    if not unknown:
        return FileFault(cause, setting="uniform_demand" if kind == "demand" else None)
    seen = "; ".join(f"{table.source} has the columns {listed(table.header)}" for table in unknown[:3])
    roles = "from=NAME --column to=NAME" if kind == "links" else "origin=NAME --column destination=NAME"
    cause += f". {seen}. If that is the table, give --table {kind}=NAME, or --column {roles}"
    return FileFault(cause, setting="table", role=kind, choices=_choices(unknown))
