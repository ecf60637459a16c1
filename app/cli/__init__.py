"""The `netdesign` command."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from app.cli.convert import convert
from app.cli.errors import CommandError
from app.cli.generate import generate
from app.cli.service import api, serve, worker
from app.cli.solve import solve
from app.cli.submit import NO_RESULT, submit
from app.cli.sweep import sweep
from solver.model.faults import InvalidInstance
from solver.model.result import NoDesign

BAD_INPUT = 2

cli = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
cli.command()(serve)
cli.command()(solve)
cli.command()(submit)
cli.command()(sweep)
cli.command()(generate)
cli.command()(api)
cli.command()(worker)
cli.command()(convert)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"netdesign {version('netdesign')}")
        raise typer.Exit


@cli.callback()
def _netdesign(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Which links to build: fixed-charge network design with a proven gap."""


def main() -> None:
    try:
        cli(prog_name="netdesign")
    except (InvalidInstance, CommandError) as error:
        print(f"Error: {_printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except NoDesign as error:
        print(error, file=sys.stderr)
        sys.exit(NO_RESULT)


def _printable(message: str) -> str:
    """Messages quote users' text, whose escape codes must not reach the terminal."""
    return "".join(c if c.isprintable() or c in "\n\u3000\xa0" else ascii(c)[1:-1] for c in message)
