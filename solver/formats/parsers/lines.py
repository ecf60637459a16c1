"""The lines of a format whose fields are parted by spaces."""

import io
from collections.abc import Iterator

from solver.formats.report import Report
from solver.formats.unpacking import File

_CHARACTERS_PER_CELL = 6


def numbered_lines(file: File, text: str, report: Report) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number."""
    report.count_cells(max(text.count("\n"), len(text) // _CHARACTERS_PER_CELL), file.name)
    for line, content in enumerate(io.StringIO(text), 1):
        if not content.isspace():
            yield line, content
