"""Which of the tables given hold the nodes, the links and the demand. Several of one kind add up."""

from collections.abc import Collection
from typing import get_args

from solver.formats.reconciling.end_columns import find_end_columns
from solver.formats.report import FileFault, Report, listed
from solver.formats.settings import Kind, ReadSettings, flag_of
from solver.formats.sources import recognise_source
from solver.formats.sources.gmns import apply_side_tables
from solver.formats.table import Chosen, Table
from solver.formats.tables.columns import Titles, is_blank
from solver.formats.tables.distances import as_links, find_distances
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.recognition import recognise
from solver.formats.tables.skipping import is_commentary, say_skipped, why_extra
from solver.formats.tables.vocabulary import squeezed
from solver.model.faults import quoted

KINDS: tuple[Kind, ...] = get_args(Kind)


def choose_tables(
    tables: list[Table],
    given: Collection[Kind],
    settled: Collection[Kind],
    settings: ReadSettings,
    report: Report,
) -> Chosen:
    """A JSON instance gives the kinds `given`; those `settled` need no table either."""
    told = _told(tables, settings, report)
    for table in tables:
        recognise(table, settings, told.get(table))
    has_loads = any(t.kind == "nodes" and Titles(t.header, settings).find("load") for t in tables)
    present = {*given, *settled, *(t.kind or (t.measure and "links") for t in tables), has_loads and "demand"}
    find_end_columns(tables, [kind for kind in KINDS if kind not in present], settings, report)
    if "links" not in (*given, *settings.table):
        find_distances(tables, told, report)
    for table in tables:
        if table.kind == "links" and not table.is_matrix:
            recognise_source(table)

    chosen: Chosen = {kind: [] for kind in KINDS}
    skipped: dict[Table, str] = {}
    for table in tables:
        if table.kind is None:
            skipped[table] = (
                "its name says that it is no demand" if table.measure else "it is not nodes, links or demand"
            )
        elif table not in told and table.kind in settings.table:
            skipped[table] = f"another table gives the {table.kind}"
        elif table not in told and (why := why_extra(table, tables, chosen[table.kind])):
            skipped[table] = why
        else:
            chosen[table.kind].append(table)
    chosen["links"] = as_links(chosen["links"], settings, report)

    rest = apply_side_tables(chosen, [table for table in skipped if table.rows])
    strangers = [table for table in rest if table.kind is None and _holds_numbers(table)]
    for kind in KINDS:
        if (
            not chosen[kind]
            and kind not in (*given, *settled)
            and _is_missed(kind, chosen, strangers, settings)
        ):
            report.add(_missing(kind, [t for t in tables if t.kind is None and not is_commentary(t)], chosen))
    for table in rest:
        say_skipped(table, skipped[table], settings, report)
    return chosen


def _told(tables: list[Table], settings: ReadSettings, report: Report) -> dict[Table, Kind]:
    """The tables that a setting names."""
    told: dict[Table, Kind] = {}
    for kind, names in settings.table.items():
        told |= {_named(tables, kind, name, "table", report): kind for name in names}
    for status, names in (("existing", settings.existing), ("candidate", settings.candidate)):
        for table in (_named(tables, "links", name, status, report) for name in names):
            if table.status not in (None, status):
                report.stop("it is given as both --existing and --candidate", table.source, setting=status)
            told[table], table.status = "links", status
    for name in settings.plant:
        for table in (table for table in called(tables, name) if table.kind in (None, "nodes")):
            if table.kind or table.shapes is None:
                told[table], table.holds_plants = "nodes", True
    return told


def called(tables: list[Table], name: str) -> list[Table]:
    """By the place that messages give, else by their own name, else by their file's."""
    wanted, file_name = squeezed(name), squeezed(name.split("/")[-1])
    return (
        [table for table in tables if table.source == name]
        or [table for table in tables if squeezed(table.name) == wanted]
        or [table for table in tables if table.file == name]
        or [
            t for t in tables if file_name in map(squeezed, (own := t.file.split("/")[-1], own.split(".")[0]))
        ]
    )


def _named(tables: list[Table], kind: Kind, name: str, setting: str, report: Report) -> Table:
    found = called(tables, name)
    found = [table for table in found if table.kind == kind] or [t for t in found if t.kind is None] or found
    if len(found) != 1:
        names, role = _choices(found or tables), kind if setting == "table" else None
        cause = f"{'several tables are' if found else 'no table is'} named {quoted(name)}"
        advice = f"give {flag_of(setting)} {f'{kind}=' if role else ''}NAME (on offer: {listed(names)})"
        report.stop(f"{cause}: {advice}", setting=setting, role=role, choices=names)
    return found[0]


def _choices(tables: list[Table]) -> tuple[str, ...]:
    names = tuple(table.name for table in tables)
    return names if len(set(names)) == len(names) else tuple(dict.fromkeys(t.source for t in tables))


def _holds_numbers(table: Table) -> bool:
    sample = table.rows[:20]
    wide = table.is_matrix or sum(not is_blank(table, k) for k in range(min(len(table.header), 20))) > 2
    return wide and 2 * sum(any(map(looks_numeric, row)) for row in sample) >= len(sample)


def _is_missed(kind: Kind, chosen: Chosen, strangers: list[Table], settings: ReadSettings) -> bool:
    """Without links every pair is a candidate, but not if a table that we cannot read may hold them."""
    if kind == "links":
        return not chosen["nodes"] or (bool(strangers) and kind not in settings.table)
    return kind == "demand" and not any(Titles(t.header, settings).find("load") for t in chosen["nodes"])


def _missing(kind: Kind, unknown: list[Table], chosen: Chosen) -> FileFault:
    if kind == "links":
        cause = "found no table of links, with columns such as from, to and length"
        cause += " (to make every pair of nodes a candidate, give --table links=)" * bool(chosen["nodes"])
    else:
        cause = "found no demand: add a table with origin, destination and amount, or a labelled matrix, "
        cause += "or give --column load=NAME for loads at sites, or --uniform-demand"
    if not unknown:
        return FileFault(cause, setting="uniform_demand" if kind == "demand" else None)
    seen = "; ".join(f"{table.source} has the columns {listed(table.header)}" for table in unknown[:3])
    roles = ("from", "to") if kind == "links" else ("origin", "destination")
    cause += f". {seen}. If that is the table, give --table {kind}=NAME, or "
    cause += " and ".join(f"--column {role}=NAME" for role in roles)
    return FileFault(cause, setting="table", role=kind, choices=_choices(unknown))
