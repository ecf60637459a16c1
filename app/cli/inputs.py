"""The files and file flags that `convert`, `solve` and `submit` share.

@with_file_flags
def command(files: Files, settings: ReadSettings) -> None:
    reading = load_instance(files, settings)
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from app.cli.flag_groups import flag_group
from solver.formats import File, Reading, ReadSettings, files_at, parse_settings, read_files
from solver.formats.settings import (
    REPEATED,
    Coordinates,
    Decimal,
    Directions,
    OneWay,
    Role,
    Split,
    Zones,
    flag_of,
)
from solver.model.limits import Limits
from solver.model.units import Period

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="A JSON instance; or tables, workbooks, GIS layers, OMX, GraphML or a transport model's files; "
        "or a folder or zip of them. - is stdin.",
    ),
]

_TEXT, _NUMBER, _TEXTS = str | None, float | None, list[str] | None
_PANELS: dict[str, dict[str, tuple[Any, str | None]]] = {
    "Costs": {
        "build_per_length": (_NUMBER, "COST"),
        "unit_per_length": (_NUMBER, "COST"),
        "cost_column": (_TEXT, "NAME"),
        "speed": (_NUMBER, "KM/H"),
        "budget": (_NUMBER, "COST"),
        "unserved_cost": (_NUMBER, "COST"),
    },
    "Units": {
        "currency": (_TEXT, "SIGN"),
        "cost_unit": (_TEXT, "UNIT"),
        "amount_unit": (_TEXT, "UNIT"),
        "period": (Period | None, None),
        "build_cost_scale": (_NUMBER, "MONEY"),
        "routing_value": (_NUMBER, "MONEY"),
        "periods_per_year": (_NUMBER, "NUMBER"),
        "lifetime": (_NUMBER, "YEARS"),
        "discount_rate": (_TEXT, "RATE"),
        "build_weight": (_NUMBER, "WEIGHT"),
    },
    "Tables": {
        "column": (_TEXTS, "ROLE=NAME"),
        "table": (_TEXTS, "KIND=NAME"),
        "existing": (_TEXTS, "NAME"),
        "candidate": (_TEXTS, "NAME"),
        "where": (_TEXTS, "COLUMN=VALUE"),
        "directions": (Directions | None, None),
        "one_way": (OneWay | None, None),
        "encoding": (_TEXT, "NAME"),
        "decimal": (Decimal | None, None),
    },
    "Capacities": {"capacities": (bool | None, None), "capacity_scale": (_NUMBER, "FACTOR")},
    "Maps": {
        "coordinates": (Coordinates | None, None),
        "crs": (_TEXT, "CODE"),
        "split": (Split | None, None),
        "join_within": (_NUMBER, "DISTANCE"),
        "snap": (_NUMBER, "DISTANCE"),
    },
    "Demand": {
        "uniform_demand": (_NUMBER, "AMOUNT"),
        "plant": (_TEXTS, "NAME"),
        "zones": (Zones | None, None),
        "skip_unreachable": (bool | None, None),
    },
}
_FLAGS = {name: panel for panel, flags in _PANELS.items() for name in flags}


def _flag(name: str) -> Any:
    kind, metavar = _PANELS[_FLAGS[name]][name]
    text = ReadSettings.model_fields[name].description or ""
    text += " May be repeated." * (name in REPEATED)
    if name == "column":
        text += f" Roles: {', '.join(get_args(Role))}."
    option = typer.Option(flag_of(name), metavar=metavar, help=text, rich_help_panel=_FLAGS[name])
    return Annotated[kind, option]


with_file_flags = flag_group("settings", {name: _flag(name) for name in _FLAGS}, parse_settings)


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
