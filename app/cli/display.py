"""Progress on stderr: one live line on a terminal, and plain lines anywhere else."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from solver.analysis.words import column_writer, figure, percent
from solver.formats.report import counted
from solver.formats.writers.caveats import caveats_of
from solver.formats.writers.design import DesignView
from solver.formats.writers.listings.listing import Listing
from solver.formats.writers.summary import summary_lines
from solver.model.faults import printable
from solver.model.result import Progress

SECONDS_BETWEEN_LINES = 2.0

_STOPPED = {
    "gap": "Reached the gap",
    "time_limit": "Stopped at the time limit",
    "iteration_limit": "Stopped at the iteration limit",
    "cancelled": "Stopped on request",
}


class Display:
    def __init__(self, at_first: str = "Starting") -> None:
        self._console = Console(stderr=True)
        self._spinner = Spinner("dots", at_first)
        self._live: Live | None = None
        self._next_line = 0.0
        self._latest: Progress | None = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty() and self._console.is_interactive:
            self._live = Live(
                console=self._console, get_renderable=self._render, transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def progress(self, report: Progress) -> None:
        self._latest = report
        if not self._live and time.monotonic() >= self._next_line:
            self._next_line = time.monotonic() + SECONDS_BETWEEN_LINES
            say(_progress_line(report))

    def _render(self) -> Spinner:
        if self._latest:
            self._spinner.update(text=Text(_progress_line(self._latest)))
        return self._spinner


def say(message: str) -> None:
    """One line on stderr. It may quote users' text, whose escape codes must not reach the terminal."""
    print(printable(message), file=sys.stderr, flush=True)


def summarise(design: DesignView) -> None:
    result = design.result
    for warning in result.warnings:
        say(f"Warning: {warning}")
    ending = "Proved optimal" if result.optimal else _STOPPED.get(result.stop_reason, "Stopped")
    say(f"{ending} after {result.seconds:.2f} s and {counted(result.iterations, 'iteration')}.")
    lines = summary_lines(design)
    for label, text in lines.items():
        say(f"  {label:<{max(map(len, lines)) + 2}}{text}")
    for caveat in caveats_of(design):
        if caveat.code != "file_warning":  # Those were said as the files were read.
            say(f"Caution: {caveat.text}")


def say_listing(listing: Listing, most_rows: int) -> None:
    rows, columns = listing.rows[:most_rows], []
    for k, title in enumerate(listing.columns):
        values = [row[k] for row in rows]
        written, is_numeric = column_writer(values), any(isinstance(value, float) for value in values)
        cells = [title, *(written(v) if isinstance(v, float) else printable(v or "–") for v in values)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if is_numeric else cell.ljust(width) for cell in cells])
    say("")
    say(f"{listing.title}. {listing.note}")
    for line in zip(*columns, strict=True):
        say("  " + "  ".join(line).rstrip())
    if len(listing.rows) > len(rows):
        say(f"  and {len(listing.rows) - len(rows):,} more, which a workbook lists")


def _progress_line(report: Progress) -> str:
    upper = "none yet" if report.upper_bound is None else figure(report.upper_bound)
    bounds = f"lower {figure(report.lower_bound)}  upper {upper}  gap {percent(report.gap)}"
    return f"{report.seconds:5.1f} s  {bounds}  iteration {report.iteration:,}"
