"""Times that are written as on a clock, such as 1:30."""

import re
from collections.abc import Iterable

from solver.formats.report import Report
from solver.formats.table import Table
from solver.formats.tables.numbers import CLOCK_TIME, readings_of, tidy
from solver.model.faults import quoted

_MINUTES_FIRST = re.compile(r"(?<![a-z:])m(m|ins?)?:s", re.IGNORECASE)
_HOURS_FIRST = re.compile(r"(?<![a-z])h(h|rs?|ours)?\]?:m", re.IGNORECASE)


def read_clock_times(table: Table, columns: Iterable[int], title: str, report: Report) -> bool:
    """Rewrite the columns in minutes if they hold such times, and say whether they did."""
    cells = [(row, k) for k in columns for row in table.rows if k < len(row)]
    times = [
        (row, k, time)
        for row, k in cells
        if type(row[k]) is str and ":" in row[k] and (time := CLOCK_TIME.fullmatch(row[k]))
    ]
    if not times:
        return False
    # 15 beside 0:15 could be anything, so both are left to be refused.
    if any(row[k] if isinstance(row[k], int | float) else any(readings_of(str(row[k]))) for row, k in cells):
        return False
    is_minutes_first = bool(_MINUTES_FIRST.search(title))
    for row, k, time in times:
        first, second, third = (float((part or "0").replace(",", ".")) for part in time.groups())
        row[k] = tidy(
            first + second / 60 if is_minutes_first and not time[3] else 60 * first + second + third / 60
        )
    row, k, time = next((entry for entry in times if not entry[2][3]), times[0])
    reading = f"{table.source}: read the times of {quoted(title)} in minutes, so {time[0]} is {row[k]:.10g}."
    if time[3] or is_minutes_first or _HOURS_FIRST.search(title):
        report.note(reading)
    else:
        report.warn(f"{reading} If they are minutes and seconds, put (mm:ss) in the title.")
    return True
