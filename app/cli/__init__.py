"""The `netdesign` command."""

import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

from app.cli.errors import CommandError

BAD_INPUT = 2

# Each command is a function of its name, in this module of the package.
_COMMANDS = {
    "serve": "service",
    "solve": "solve",
    "submit": "submit",
    "sweep": "sweep",
    "what-if": "what_if",
    "generate": "generate",
    "api": "service",
    "worker": "service",
    "convert": "convert",
    "template": "template",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"netdesign {version('netdesign')}")
        raise typer.Exit


def _netdesign(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Which links to build: fixed-charge network design with a proven gap."""


def _command_line(arguments: list[str]) -> typer.Typer:
    """With only the command that is asked for, so that `serve` does not wait for the solver's imports."""
    cli = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    cli.callback()(_netdesign)
    for name in _COMMANDS.keys() & arguments[:1] or _COMMANDS:
        module = import_module(f"{__name__}.{_COMMANDS[name]}")
        cli.command(name)(getattr(module, name.replace("-", "_")))
    return cli


def main() -> None:
    try:
        _command_line(sys.argv[1:])(prog_name="netdesign")
    except Exception as error:
        _exit_if_expected(error)
        raise


def _exit_if_expected(error: Exception) -> None:
    from app.cli.submit import NO_RESULT
    from solver.model.faults import InvalidInstance
    from solver.model.result import NoDesign

    if isinstance(error, InvalidInstance | CommandError):
        print(f"Error: {_printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    if isinstance(error, NoDesign):
        print(error, file=sys.stderr)
        sys.exit(NO_RESULT)


def _printable(message: str) -> str:
    """Messages quote users' text, whose escape codes must not reach the terminal."""
    return "".join(c if c.isprintable() or c in "\n\u3000\xa0" else ascii(c)[1:-1] for c in message)
