"""A tool's own columns, found by their titles."""

from solver.formats.table import Table
from solver.formats.tables.vocabulary import squeezed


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
