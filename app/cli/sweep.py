"""`netdesign sweep`."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.client import ServiceClient
from app.cli.display import Display, say
from app.cli.errors import CommandError
from app.cli.inputs import Files, load_instance, with_file_flags
from app.cli.interruption import stop_on_interrupt
from app.cli.outputs import check_output, write_file, write_stdout
from app.cli.solve import get_ready_to_solve, limits_of_this_machine
from app.cli.solver_flags import Overrides, with_solver_flags
from app.cli.submit import NO_RESULT, Key, Priority
from app.cli.sweep_service import sweep_on_service
from solver import solving
from solver.analysis.frontier import Frontier
from solver.analysis.measures import measures_of
from solver.analysis.sweep import SweepRequest, parse_sweep
from solver.analysis.variables import Vary
from solver.analysis.words import as_fraction, figure
from solver.formats import ReadSettings
from solver.formats.writers import Format
from solver.formats.writers.curve import describe_point
from solver.formats.writers.frontier import FRONTIER_FORMATS, export_frontier
from solver.model.faults import InvalidInstance, quoted
from solver.model.limits import Limits
from solver.network.instance import Instance

DEFAULT_STEPS = 10

Varied = Annotated[Vary, typer.Option(help="The figure that changes from point to point.")]
Steps = Annotated[int | None, typer.Option(metavar="N", help=f"Choose N values. Default: {DEFAULT_STEPS}.")]
Values = Annotated[
    list[str] | None, typer.Option(metavar="A,B,...", help="These values, in place of --steps.")
]
Url = Annotated[str | None, typer.Option("--url", metavar="URL", help="Spread the points over this service.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write .json, .csv, or .svg for the curve; may be repeated. Default: JSON on stdout.",
    ),
]


@with_file_flags
@with_solver_flags
def sweep(
    files: Files,
    settings: ReadSettings,
    overrides: Overrides,
    vary: Varied = "budget",
    steps: Steps = None,
    values: Values = None,
    url: Url = None,
    key: Key = None,
    priority: Priority = None,
    output: Outputs = None,
) -> None:
    """Solve an instance at several budgets, or values of another figure, here or on a service.

    The time limit and the gap hold for each point. Ctrl-C keeps the points solved so far.
    """
    request = _request(vary, steps, values)
    outputs = {path: check_output(path, FRONTIER_FORMATS, inputs=files) for path in output or ()}
    if url is None and priority is not None:
        raise CommandError("--priority orders jobs on a service, so it needs --url")
    client = None if url is None else ServiceClient(url, key, say, priority)
    limits = Limits(memory_bytes=sys.maxsize) if client else limits_of_this_machine()
    reading = load_instance(files, settings, limits)
    if not client:
        get_ready_to_solve()

    with stop_on_interrupt() as stop:
        with Display("Waiting for the first point" if client else "Starting") as display:
            if client:
                frontier = sweep_on_service(
                    client, reading, request, overrides, _announcer(reading.instance), stop
                )
            else:
                frontier = solving.sweep(
                    reading.instance,
                    vary,
                    values=request.values,
                    steps=request.steps,
                    options=reading.instance.options.model_copy(update=overrides),
                    on_point=_announcer(reading.instance),
                    on_progress=display.progress,
                    should_stop=stop.is_set,
                )
        _write(frontier, reading.instance, outputs)
    if all(point.upper_bound is None for point in frontier.points):
        say("No point has a design.")
        raise typer.Exit(NO_RESULT)


def _request(vary: Vary, steps: int | None, values: list[str] | None) -> SweepRequest:
    asked: dict[str, Any] = {"vary": vary, "steps": DEFAULT_STEPS if steps is None and not values else steps}
    if values:
        asked["values"] = [_number(word) for word in re.findall(r"[^,\s]+", ",".join(values))]
    try:
        return parse_sweep(asked)
    except InvalidInstance as error:
        raise CommandError(
            "\n".join(f"--{f.pointer.split('/')[1]}: {f.detail}" for f in error.faults)
        ) from None


def _number(word: str) -> float:
    if re.match(r"0\d", word):
        raise CommandError("--values: commas part the values, so write numbers without thousands separators")
    try:
        return float(as_fraction(word))
    except ValueError:
        raise CommandError(f"--values: {quoted(word)} is not a number") from None


def _announcer(study: Instance) -> Callable[[Frontier], None]:
    """Says how each point ended, once."""
    announced, measures = set[float](), measures_of(study)

    def announce(frontier: Frontier) -> None:
        for point in frontier.points:
            if point.status not in ("queued", "running") and point.value not in announced:
                announced.add(point.value)
                value = (
                    measures.build_cost.of(point.value) if frontier.vary == "budget" else figure(point.value)
                )
                place = f"{frontier.vary} {value}"
                say(f"[{len(announced)}/{len(frontier.points)}] {place}: {describe_point(point, measures)}")

    return announce


def _write(frontier: Frontier, study: Instance, outputs: dict[Path, Format]) -> None:
    try:
        for path, format_ in outputs.items():
            write_file(path, export_frontier(frontier, format_, study))
    except CommandError as error:
        write_stdout(export_frontier(frontier, "json", study))
        raise CommandError(f"{error}; the frontier went to stdout instead") from None
    if not outputs:
        write_stdout(export_frontier(frontier, "json", study))
