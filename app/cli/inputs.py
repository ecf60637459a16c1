"""The files and file flags that `convert`, `solve` and `submit` share.

@with_file_flags
def command(files: Files, settings: ReadSettings) -> None:
    reading = load_instance(files, settings)
"""

import inspect
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from solver.formats import File, Reading, ReadSettings, files_at, parse_settings, read_files
from solver.formats.settings import Coordinates, Decimal, Directions, Role
from solver.model.limits import Limits

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="A JSON instance; or tables (CSV, xlsx), GMNS, TNTP, GeoJSON, Canad or Steiner files; "
        "or a folder or zip of them. - is stdin.",
    ),
]

_FLAGS: dict[str, tuple[Any, str | None]] = {
    "build_per_length": (float | None, "COST"),
    "unit_per_length": (float | None, "COST"),
    "cost_column": (str | None, "NAME"),
    "column": (list[str] | None, "ROLE=NAME"),
    "table": (list[str] | None, "KIND=NAME"),
    "directions": (Directions | None, None),
    "coordinates": (Coordinates | None, None),
    "uniform_demand": (float | None, "AMOUNT"),
    "encoding": (str | None, "NAME"),
    "decimal": (Decimal | None, None),
}


def with_file_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the file flags in place of its `settings: ReadSettings` parameter."""

    @wraps(command)
    def with_settings(**arguments: Any) -> None:
        given = {name: value for name in _FLAGS if (value := arguments.pop(name)) is not None}
        command(**arguments, settings=parse_settings(given))

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "settings"]
    parameters = [*own, *map(_flag, _FLAGS)]
    with_settings.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_settings.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_settings


def _flag(name: str) -> inspect.Parameter:
    kind, metavar = _FLAGS[name]
    text = ReadSettings.model_fields[name].description or ""
    if name == "column":
        text += f" May be repeated. Roles: {', '.join(get_args(Role))}."
    option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )


def load_instance(paths: Sequence[Path], settings: ReadSettings, limits: Limits | None = None) -> Reading:
    """Read the files, and say on stderr how they were read. Gives `.instance`, and `.document` to send."""
    limits = limits or Limits()
    files = files_at([path for path in paths if str(path) != "-"], limits)
    if any(str(path) == "-" for path in paths):
        files.append(File("stdin", sys.stdin.buffer.read(limits.file_bytes + 1)))
    reading = read_files(files, settings, limits)
    for line in (*reading.notes, *(f"Warning: {warning}" for warning in reading.warnings)):
        print(line, file=sys.stderr)
    return reading
