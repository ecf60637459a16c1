"""Capacities that are not enforced, kept so that a result can say where flows pass them.

They are read as enforced ones would be, but from copies, and with nothing said. They limit nothing, so
a column that is unclear or faulty is left out, and never refuses the files.
"""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial

from solver.formats.capacities.columns import assign_capacities
from solver.formats.capacities.reading import read_link_capacities, read_plant_capacities
from solver.formats.reconciling.flows import FlowScale
from solver.formats.reconciling.unit_columns import read_unit_columns
from solver.formats.report import InvalidFiles, Report
from solver.formats.settings import ReadSettings
from solver.formats.table import Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.link import DraftLink
from solver.model.fields import LARGEST_NUMBER


def read_soft_capacities(
    rows: dict[Table, list[DraftLink]],
    nodes: dict[Cells, list[str]],
    openings: list[DraftLink],
    demand: list[Table],
    settings: ReadSettings,
    report: Report,
) -> None:
    """`demand` has the tables whose unit the capacities take."""
    note = partial(_note, demand=demand, settings=settings, report=report)
    for table, links in rows.items():
        note(table, links, read_link_capacities)
    for cells, ids in nodes.items() if openings else ():
        note(cells.table, openings, partial(_of_plants, ids))


def _of_plants(ids: list[str], cells: Cells, openings: list[DraftLink], scale: FlowScale) -> None:
    read_plant_capacities(cells, ids, openings, scale)


def _note(
    table: Table,
    links: list[DraftLink],
    read: Callable[[Cells, list[DraftLink], FlowScale], None],
    demand: list[Table],
    settings: ReadSettings,
    report: Report,
) -> None:
    table, unsaid = (
        replace(
            table,
            columns=dict(table.columns),
            heeded=set(table.heeded),
            units=dict(table.units),
            row_units=dict(table.row_units),
        ),
        Report(report.limits),
    )
    with suppress(InvalidFiles):
        assign_capacities(table, settings, unsaid)
        if "capacity" not in table.columns:
            return
        read_unit_columns(cells := Cells(table, settings, unsaid), ["capacity"])
        read(
            cells,
            copies := list(map(copy, links)),
            FlowScale(demand, settings, unsaid),
        )
        unsaid.raise_any()
        for link, read_as in zip(links, copies, strict=True):
            # The wider direction's, so that no link is said to be over its capacity wrongly.
            if 0 < (capacity := max(read_as.capacity, read_as.reverse_capacity or 0)) <= LARGEST_NUMBER:
                link.soft_capacity = capacity
