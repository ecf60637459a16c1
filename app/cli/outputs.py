"""Where a command's result goes. Files are checked before the work starts."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from app.cli.display import say
from app.cli.errors import CommandError
from solver.formats.writers import FORMATS, Format, export
from solver.formats.writers.design import DesignView

Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write a .json, .geojson, .gpkg, .csv, .svg, .xlsx or .html file; may be repeated. "
        "Default: JSON on stdout.",
    ),
]
Appraised = Annotated[
    bool,
    typer.Option("--appraisal", help="In tables and maps, add the rejected links and each link's benefit."),
]


def check_output(path: Path, formats: Sequence[Format] = FORMATS, inputs: Sequence[Path] = ()) -> Format:
    """The format that this file takes. Leaves the file as it was."""
    format_ = next((known for known in formats if path.suffix.lower() == f".{known}"), None)
    if format_ is None:
        endings = ", ".join(f".{known}" for known in formats)
        raise CommandError(f"--output {path}: the name must end in the format to write ({endings})")
    try:
        existed = path.exists()
        # An existing table in an input folder is one of the inputs.
        places = [path, path.parent] if format_ in ("csv", "geojson", "gpkg", "xlsx") else [path]
        if existed and any(
            source.exists() and source.samefile(place) for source in inputs for place in places
        ):
            raise CommandError(f"--output {path}: this would overwrite an input; choose another name")
        path.open("ab").close()
        if not existed:
            path.resolve().unlink()
    except OSError as error:
        raise _unwritable(path, error) from None
    return format_


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise _unwritable(path, error) from None
    say(f"Wrote {path}")


def write_stdout(content: bytes) -> None:
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def write_result(design: DesignView, outputs: dict[Path, Format], appraisal: bool) -> None:
    try:
        for path, format_ in outputs.items():
            write_file(path, _exported(design, path, format_, appraisal))
    except CommandError as error:
        write_stdout(export(design.instance, design.result, "json").content)
        raise CommandError(f"{error}; the result went to stdout instead") from None
    if not outputs:
        write_stdout(export(design.instance, design.result, "json").content)


def _exported(design: DesignView, path: Path, format_: Format, appraisal: bool) -> bytes:
    try:
        return export(
            design.instance, design.result, format_, appraisal, design.sunk_cost, design.annexes
        ).content
    except OSError as error:
        raise _unwritable(path, error) from None
    except Exception as error:  # Whatever it is, the result of a long run must not go with it.
        raise CommandError(f"--output {path}: this file could not be made ({error!r})") from error


def _unwritable(path: Path, error: OSError) -> CommandError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
    return CommandError(f"--output {path}: cannot write this file ({cause})")
