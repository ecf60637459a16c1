"""Reading and exporting, as the library offers them."""

import os
from pathlib import Path
from typing import Any

from solver.formats import reading, writers
from solver.formats.reading import Reading
from solver.formats.settings import parse_settings
from solver.formats.unpacking import files_at
from solver.formats.writers import FORMATS, Format
from solver.model.result import Result
from solver.network.instance import Instance


def read_files(*paths: str | os.PathLike[str], **settings: Any) -> Reading:
    """Read files, folders or zips as one instance. Settings are the file flags, with underscores.

    Raises `InvalidInstance`, whose faults name the file, the row and the cause.
    """
    return reading.read_files(files_at(map(Path, paths)), parse_settings(settings))


def export(instance: Instance, result: Result, format: Format) -> bytes:
    """The content of a file that shows a result of this instance."""
    if format not in FORMATS:
        raise ValueError(f"`format` is one of {', '.join(FORMATS)}, not {format!r}")
    return writers.export(instance, result.model_dump(), format).content
