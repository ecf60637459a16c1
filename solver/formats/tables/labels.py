"""The ids by which links and demand call their nodes."""

import re
from collections.abc import Iterable

from solver.formats.report import Report
from solver.formats.settings import Role
from solver.formats.table import Table, cell_text
from solver.formats.tables.cells import LABELS
from solver.model.faults import quoted

_WHOLE = re.compile(r"-?[0-9]+")
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")
_ROUNDED = re.compile(r"[0-9][.,][0-9]+[eE]\+[12][0-9]")
_ENDS: tuple[Role, ...] = ("from", "to", "origin", "destination")


def labels_in(tables: Iterable[Table]) -> set[str]:
    labels: set[str] = set()
    for table in tables:
        if table.is_matrix:
            labels.update(table.header[1:], table.texts(0))
        labels.update(*(table.texts(k) for role, k in table.columns.items() if role in _ENDS))
    return labels - {""}


def restore_whole_ids(tables: list[Table]) -> None:
    """pandas writes 7 as `7.0` in any column with blanks. Where there is also a `7.1`, ids are left alone."""
    columns = [
        (table, k)
        for table in tables
        for k in (
            [0]
            if table.is_matrix
            else [k for role, k in table.columns.items() if role in LABELS and role != "link_id"]
        )
    ]
    texts = [set(table.texts(k)) for table, k in columns]
    every = set().union(*texts, *(table.header[1:] for table in tables if table.is_matrix))
    whole = {text: text[:-2] for text in every if _DECIMAL.fullmatch(text)}
    if not whole or not all(text.endswith(".0") for text in whole) or not any(map(_WHOLE.fullmatch, every)):
        return
    if any(whole[text] in own for own in texts for text in own & whole.keys()):
        return
    for table, k in columns:
        for row in (row for row in table.rows if k < len(row)):
            row[k] = whole.get(cell_text(row[k]), row[k])
        if table.is_matrix:
            table.header = [whole.get(label, label) for label in table.header]


def doubt_rounded_ids(tables: list[Table], report: Report) -> None:
    """A spreadsheet, or a column of floats, keeps only the first 15 digits or so of a long id."""
    for table in tables:
        for column in (
            table.columns[role] for role in ("link_id", "node_id", "project") if role in table.columns
        ):
            if any(
                abs(c) >= 2**53 if type(c) is float else _ROUNDED.fullmatch(str(c))
                for c in table.cells(column)
            ):
                report.warn(
                    f"{table.source}: the ids in {quoted(table.header[column])} were saved as numbers too "
                    "long to keep their last digits, so different ones may now be one. Save them as text."
                )
