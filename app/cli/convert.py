"""`netdesign convert`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic_core import to_json

from app.cli.inputs import Files, load_instance, with_file_flags
from app.cli.outputs import check_output, write_file, write_stdout
from solver.formats import ReadSettings
from solver.formats.report import counted
from solver.model.collector import collector_paused
from solver.model.limits import measure
from solver.network import build_network

_LONG = 5000
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


@with_file_flags
@collector_paused()
def convert(
    files: Files,
    settings: ReadSettings,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .json file. Default: stdout.")
    ] = None,
) -> None:
    """Turn any supported files into instance JSON.

    What was read and assumed is said on stderr.
    """
    if output is not None:
        # A JSON file in a folder of tables is not read, so only a file that was named is an input.
        check_output(output, ["json"], [path for path in files if path.is_file()])
    reading = load_instance(files, settings)
    for warning in build_network(reading.instance).warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    size = measure(reading.instance)
    parts = counted(size.nodes, "node"), counted(size.links, "link"), counted(size.demands, "demand")
    print("The instance has {}, {} and {}.".format(*parts), file=sys.stderr)

    content = _one_entry_a_line(reading.document).encode()
    if output is None:
        write_stdout(content)
    else:
        write_file(output, content)


def _one_entry_a_line(document: dict[str, Any]) -> str:
    def member(value: Any) -> str:
        if not (isinstance(value, list) and value):
            return _encode(value)
        # A list too long to read by eye is written without spaces, which is several times quicker.
        entries = map(_encode, value) if len(value) < _LONG else (to_json(entry).decode() for entry in value)
        return "[\n    " + ",\n    ".join(entries) + "\n  ]"

    return (
        "{\n" + ",\n".join(f"  {_encode(key)}: {member(value)}" for key, value in document.items()) + "\n}\n"
    )
