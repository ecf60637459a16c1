"""`netdesign template`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.errors import CommandError
from app.cli.outputs import write_file
from solver.formats.template import FILE_NAME, template_workbook


def template(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A new .xlsx file.")] = Path(
        FILE_NAME
    ),
) -> None:
    """Write a workbook to fill in with your own study.

    It holds a small example, and says which columns are needed.
    """
    if output.suffix.lower() != ".xlsx":
        raise CommandError(f"--output {output}: the name must end in .xlsx")
    if output.exists():
        raise CommandError(f"--output {output}: this file exists, and may hold a study; choose another name")
    write_file(output, template_workbook())
