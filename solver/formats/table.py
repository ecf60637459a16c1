"""The one shape that every format is parsed into."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from solver.formats.report import FileFault
from solver.formats.settings import Coordinates, Directions, Kind, Role

Cell = Any
"""Trimmed text, "" for a blank; or, from a workbook or GeoJSON, any JSON value."""
Shape = list[list[float]]

_COMBINING = re.compile("[\u0300-\u036f\u1160-\u11ff\u3099\u309a]")
_UNSEEN = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff")


@dataclass
class Table:
    source: str
    """The file, or the sheet of a workbook, as messages name it."""
    name: str
    """The file's stem or the sheet's name."""
    format: str
    rows: list[list[Cell]]
    lines: list[int]
    """Where each row stands in its source."""
    header: list[str] = field(default_factory=list)
    """Empty until the header has been found among the rows."""
    kind: Kind | None = None
    is_matrix: bool = False
    columns: dict[Role, int] = field(default_factory=dict)
    row_word: str = "row"
    delimiter: str = ""
    shapes: list[Shape] | None = None
    """Each row's line, its point as a list of one position, or an empty list."""
    coordinates: Coordinates | None = None
    directions: Directions | None = None
    """The format's own default."""
    first_through_node: int | None = None

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def title(self, role: Role) -> str:
        return self.header[self.columns[role]]

    def fault(self, cause: str, row: int | None = None, column: int | None = None, **more: Any) -> FileFault:
        line = None if row is None else self.lines[row]
        title = None if column is None else self.header[column]
        return FileFault(cause, self.source, line, title, self.row_word, **more)


def clean_text(text: str) -> str:
    """Text that looks the same is made the same: ids have to match from one table to the next."""
    if not text.isascii():
        text = (unicodedata.normalize("NFC", text) if _COMBINING.search(text) else text).translate(_UNSEEN)
    return text.strip()


def cell_text(cell: Cell) -> str:
    """A workbook stores the id 7 as the number 7.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
