"""The flags that override a document's `options`, for every command that solves."""

import math
from typing import Annotated, Any, Literal

import typer
from pydantic import ValidationError

from app.cli.display import say
from app.cli.errors import CommandError
from app.cli.flag_groups import flag_group
from solver.analysis.words import as_fraction
from solver.model.options import Options

# No one asks for a gap of 50%, so a bare number this large was probably meant as a percentage.
_SUSPICIOUS_GAP = 0.5


def _read_gap(text: str) -> float:
    number, is_percent = text.strip(), as_fraction(text) != text
    try:
        gap = float(as_fraction(text))
    except ValueError:
        raise CommandError(
            f"--gap {text}: give a percentage such as 1%, or a fraction such as 0.01"
        ) from None
    if not is_percent and _SUSPICIOUS_GAP <= gap < math.inf:
        advice = f"For {gap:g}%, give --gap {number}%."
        say(f"Warning: --gap {number} is a fraction, so it means {100 * gap:g}%. {advice}")
    return gap


_FLAGS = {
    "method": Annotated[
        Literal["auto", "paper"] | None,
        typer.Option(help="auto: the best we have (default). paper: the published algorithm."),
    ],
    "time_limit": Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after this long. Default: 60.")
    ],
    "gap": Annotated[
        float | None,
        typer.Option(parser=_read_gap, metavar="GAP", help="Stop at this gap: 1% or 0.01. Default: 0.01%."),
    ],
    "max_iterations": Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many iterations.")
    ],
    "seed": Annotated[int | None, typer.Option(metavar="N", help="Seed of the search. Default: 0.")],
    "threads": Annotated[int | None, typer.Option(metavar="N", help="Default: every core available.")],
}
Overrides = dict[str, Any]
"""The options that flags gave."""


def _checked(given: Overrides) -> Overrides:
    try:
        Options.model_validate(given)
    except ValidationError as error:
        faults = (f"--{str(line['loc'][0]).replace('_', '-')}: {line['msg']}" for line in error.errors())
        raise CommandError("\n".join(faults)) from None
    return given


with_solver_flags = flag_group("overrides", _FLAGS, _checked)
