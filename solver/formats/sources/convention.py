"""What one tool means by its columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum

from solver.formats.settings import Directions, Role
from solver.formats.table import Table
from solver.formats.tables.vocabulary import squeezed


class Way(Enum):
    """How a row may be travelled, from its first end to its second."""

    FORWARD = (True, False)
    BACKWARD = (False, True)
    BOTH = (True, True)
    CLOSED = (False, False)


WAYS = {
    **dict.fromkeys(
        ["1", "f", "ft", "ab", "forward", "forwards", "oneway", "one-way", "one way"], Way.FORWARD
    ),
    **dict.fromkeys(["-1", "t", "tf", "ba", "backward", "backwards", "reverse"], Way.BACKWARD),
    **dict.fromkeys(["0", "b", "both", "twoway", "two-way", "two way", "bidirectional"], Way.BOTH),
}
"""The codes in a `direction` column: AequilibraE's and TransCAD's, Geofabrik's, and Esri's."""


@dataclass(frozen=True)
class Convention:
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


def column_of(table: Table, *names: str) -> int | None:
    titles = [squeezed(title) for title in table.header]
    return next((titles.index(name) for name in names if name in titles), None)


def texts_of(table: Table, *names: str) -> list[str]:
    """The cells of the first of these columns, or blanks."""
    column = column_of(table, *names)
    return [""] * len(table.rows) if column is None else table.texts(column)


def heed(table: Table, *names: str) -> list[str]:
    """As `texts_of`, and no warning will say that these columns were not used."""
    table.heeded |= {k for k, title in enumerate(table.header) if squeezed(title) in names}
    return texts_of(table, *names)
