"""The one shape that every format is parsed into."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from solver.formats.report import FileFault
from solver.formats.settings import Coordinates, Directions, Kind, Role

GRIDS = ("CSV", "xlsx", "xls", "xlsb", "ods")
"""The formats in which the header has to be found among the rows."""
PAIR_LISTS = ("OMX", "Visum matrix")
"""The formats of matrices that are parsed into a row for each pair."""

Cell = Any
"""Trimmed text, "" for a blank; or, from a workbook or GeoJSON, any JSON value."""
Shape = list[list[float]]
UNCALCULATED = "#formula without a saved value"
"""In place of such a cell, which would pass for a blank or a 0."""

_COMBINING = re.compile("[\u0300-\u036f\u1160-\u11ff\u3099\u309a]")
_PART_OF_A_FILE = re.compile(", (sheet|layer|matrix|table) ")
_UNSEEN = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff")


class Covered(str):
    """A cell under a merged one. It passes for a blank until the header is found: titles are merged too."""

    value: Cell
    is_below: bool
    """Whether the merged cell starts in an earlier row."""
    is_beside: bool
    """Whether it starts in an earlier column."""


@dataclass(eq=False)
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
    caption: str = ""
    """What stands above the header."""
    kind: Kind | None = None
    is_matrix: bool = False
    columns: dict[Role, int] = field(default_factory=dict)
    row_word: str = "row"
    delimiter: str = ""
    shapes: list[Shape] | None = None
    """Each row's line, its point as a list of one position, or an empty list."""
    coordinates: Coordinates | None = None
    crs: str | None = None
    """The coordinate system, as the file states it."""
    directions: Directions | None = None
    """The format's own default."""
    first_through_node: int | None = None
    convention: "Convention | None" = None
    heeded: set[int] = field(default_factory=set)
    """The columns that play no role, but that a filter, a convention or a warning has dealt with."""
    units: dict[Role, str] = field(default_factory=dict)
    """Those that are stated outside the header."""
    row_units: dict[Role, list[str]] = field(default_factory=dict)
    """Each row's unit of flow, where a column gives several."""
    measure: str | None = None
    """For a matrix that is no demand: the title of what it holds."""
    status: str | None = None
    """What the user says all its links are."""
    holds_areas: bool = False
    holds_zones: bool = False
    """Its ids are numbered apart from those of nodes."""
    holds_plants: bool = False
    filtered_ends: set[str] = field(default_factory=set)
    """The nodes named by the rows of links that a filter left out."""
    is_spare: bool = False
    """It merely lay in a folder, in a format that is often the source or a picture of the other tables."""
    merged_columns: set[int] | None = None
    """Those in which a merged cell stands for several rows. None if the sheet has no merged cells."""
    rank: int = 0
    """Its place among all the tables, in the order of their files."""
    clock_columns: set[int] = field(default_factory=set)
    """Those whose times have been rewritten in minutes."""

    @property
    def file(self) -> str:
        return _PART_OF_A_FILE.split(self.source)[0]

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return [cell if type(cell) is str else cell_text(cell) for cell in self.cells(column)]

    def keep(self, rows: list[int]) -> None:
        self.rows, self.lines = [self.rows[row] for row in rows], [self.lines[row] for row in rows]
        self.row_units = {role: [units[row] for row in rows] for role, units in self.row_units.items()}
        if self.shapes is not None:
            self.shapes = [self.shapes[row] for row in rows]

    def title(self, role: Role) -> str:
        return self.header[self.columns[role]]

    def fault(self, cause: str, row: int | None = None, column: int | None = None, **more: Any) -> FileFault:
        line = None if row is None else self.lines[row]
        title = None if column is None else self.header[column]
        return FileFault(cause, self.source, line, title, self.row_word, **more)


class Way(Enum):
    """How a row may be travelled, from its first end to its second."""

    FORWARD = (True, False)
    BACKWARD = (False, True)
    BOTH = (True, True)
    CLOSED = (False, False)


@dataclass(frozen=True)
class Convention:
    """What one tool means by its columns."""

    name: str
    meaning: str
    """What follows from recognising it, for the user."""
    is_marked: Callable[[Table, set[str]], bool]
    """Given a table of links and its squeezed titles."""
    titles: Mapping[Role, tuple[str, ...]] = field(default_factory=dict)
    """In place of the usual ones."""
    directions: Directions | None = None
    prepare: Callable[[Table], None] | None = None
    """Changes the table before its columns are assigned."""
    ways: Callable[[Table], list[Way | None]] | None = None
    """For the rows whose direction no column with a role states."""
    closes: Callable[[str], bool] | None = None
    """Whether a cost stands for a closed direction."""
    length_unit: str = ""
    repeats_two_way_rows: bool = False
    has_coded_modes: bool = False
    """Each letter of `modes` is a mode."""
    has_soft_capacities: bool = False
    """They set the delay on a road, and are no limit."""
    capacity_period: str = ""
    per_lane: tuple[str, ...] = ()
    """The columns whose capacity is that of one lane."""
    whole_capacity: str = ""
    """A column for all lanes together, which comes first if it is filled in."""


Chosen = dict[Kind, list[Table]]
Origin = tuple[Table, int] | None
"""The table and the row that a part of the instance came from, if any."""


def clean_text(text: str) -> str:
    """Text that looks the same is made the same: ids have to match from one table to the next."""
    if not text.isascii():
        text = (unicodedata.normalize("NFC", text) if _COMBINING.search(text) else text).translate(_UNSEEN)
    return text.strip()


def clock_text(time: datetime.timedelta) -> str:
    minutes, seconds = divmod(round(abs(time.total_seconds())), 60)
    return f"{'-' * (time.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def cell_text(cell: Cell) -> str:
    """A workbook stores the id 7 as the number 7.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
