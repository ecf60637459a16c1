"""A design as a workbook: its summary, assumptions, links, projects and demands."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.analysis.payments import paid_before
from solver.formats.writers import wording
from solver.formats.writers.book import Book, Column
from solver.formats.writers.brief import Summary, summarise
from solver.formats.writers.design import DesignView
from solver.formats.writers.table import metadata_columns

MOST_ROWS, MOST_CELLS = 100_000, 1_500_000

_WORTH = {
    "build_cost": Column("Build cost"),
    "benefit": Column("Benefit"),
    "ratio": Column("Benefit-cost ratio", "0.00"),
    "essential": Column("Essential"),
}
_LINKS = {
    **{
        key: Column(key.capitalize()) for key in ("id", "name", "from", "to", "status", "required", "project")
    },
    **_WORTH,
    "length": Column("Length"),
    "flow": Column("Flow"),
    "reverse_flow": Column("Reverse flow"),
    "total_flow": Column("Total flow"),
    "capacity": Column("Capacity"),
    "utilisation": Column("Utilisation", "0%"),
    "directed": Column("One-way"),
    "unit_cost": Column("Unit cost"),
    "reverse_unit_cost": Column("Reverse unit cost"),
    "routing_cost": Column("Routing cost"),
}
_PROJECTS = [
    *map(Column, ("Id", "Name", "Status", "Required")),
    *_WORTH.values(),
    Column("Links"),
    Column("Length"),
]
_DEMANDS = ("Origin", "Destination", "Amount", "Cost before", "Cost after", "Saving", "Unserved amount")


def write_workbook(design: DesignView) -> bytes:
    summary = summarise(design)
    book = Book(summary.name or wording.UNNAMED)
    front = book.front_sheet("Summary", wording.answer(summary), _figures(summary))
    rows = [(row.label, row.value) for row in summary.assumptions]
    book.table("Assumptions", [Column("Assumption"), Column("Value", widest=100)], rows)
    left_out = [_links(book, design), _projects(book, design), _demands(book, design)]
    notes = [
        *wording.gap_meaning(summary),
        *wording.appraisal_meaning(summary),
        "A link of a project shows the whole project's benefit and ratio.",
        "A demand's cost is for its whole amount, routing and unserved together. Before is with only the "
        "existing links, and is empty where they cannot carry it.",
        wording.not_appraised(design),
        *left_out,
    ]
    front.notes(filter(None, notes))
    return book.content()


def _figures(summary: Summary) -> Iterator[tuple[str, Any, str]]:
    """Each with its number format, if that is a special one."""
    unit = f" ({summary.length_unit})" if summary.length_unit else ""
    figures = {
        "Links built": summary.built_links,
        f"Length built{unit}": summary.length,
        "Build cost": summary.build_cost,
        "Budget": summary.budget,
        "Build weight": summary.build_weight,
        "Routing cost": summary.routing_cost,
        "Unserved cost": summary.unserved_cost,
        "Sunk cost": summary.sunk_cost or None,
        "Total cost": summary.total_cost,
        "Total cost of doing nothing": "Infeasible"
        if summary.do_nothing_cost is None
        else summary.do_nothing_cost,
        "Saving": summary.saving,
        "Saving as money a year": summary.yearly_saving,
        "Demand": summary.demand,
        "Unserved amount": summary.unserved_amount,
        "Links at capacity": summary.full_links,
        "Lower bound": summary.lower_bound + summary.sunk_cost,
    }
    yield from ((label, value, "") for label, value in figures.items() if value is not None)
    yield "Gap", "Unknown" if summary.gap is None else summary.gap, "0.000%"


def _links(book: Book, design: DesignView) -> str | None:
    listed = [link for option in design.options for link in option.links]
    listed += np.flatnonzero(design.network.links.existing).tolist()
    rows = design.rows_of(listed[:MOST_ROWS])
    keys = [key for key in _LINKS if key in design.columns]
    extras, cells_of = metadata_columns(rows)
    rows = rows[: MOST_CELLS // (len(keys) + len(extras))]
    columns = [*map(_LINKS.__getitem__, keys), *map(Column, extras)]
    book.table("Links", columns, [[*map(row.values.get, keys), *cells_of(row)] for row in rows])
    return _left_out("Links", len(rows), len(listed), "the built, then the rejected, then the existing")


def _projects(book: Book, design: DesignView) -> str | None:
    projects, rows = [option for option in design.options if option.kind == "project"], []
    for option in projects[:MOST_ROWS]:
        worth = design.worth_of(option.links[0]) | {"build_cost": option.build_cost}
        identity = (
            option.id,
            design.names.of(option),
            "built" if option.built else "rejected",
            option.required,
        )
        size = len(option.links), design.length_of(option.links)
        rows.append([*identity, *map(worth.get, _WORTH), *size])
    book.table("Projects", _PROJECTS, rows)
    return _left_out("Projects", len(rows), len(projects), "the built, then the rejected")


def _demands(book: Book, design: DesignView) -> str | None:
    demands, carriage, ids = design.network.demands, design.carriage, design.network.node_ids
    before, after = paid_before(design.network), carriage.routing_cost + carriage.unserved_cost
    real = np.flatnonzero(demands.amount > 0)
    shown = np.sort(real[np.argsort(-demands.amount[real], kind="stable")[:MOST_ROWS]])
    saving = np.where(np.isclose(before, after, rtol=1e-12, atol=0), 0, before - after)
    columns = (
        demands.origin,
        demands.destination,
        demands.amount,
        before,
        after,
        saving,
        carriage.unserved_amount,
    )
    rows = [
        [ids[origin], ids[destination], *(figure if math.isfinite(figure) else None for figure in figures)]
        for origin, destination, *figures in zip(*(column[shown].tolist() for column in columns), strict=True)
    ]
    book.table("Demands", list(map(Column, _DEMANDS)), rows)
    return _left_out("Demands", len(rows), len(real), "the largest")


def _left_out(sheet: str, shown: int, total: int, which: str) -> str | None:
    return f"The sheet {sheet} has only {shown:,} of {total:,} rows: {which}." if shown < total else None
