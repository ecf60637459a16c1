"""The flags that override a document's `options`, for `solve` and `submit`."""

from typing import Annotated, Any, Literal

import typer
from pydantic import ValidationError

from app.cli.errors import CommandError
from solver.model.options import Options

Method = Annotated[
    Literal["auto", "paper"] | None,
    typer.Option(help="auto: the best we have (default). paper: the published algorithm."),
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Stop after this long. Default: 60.")
]
Gap = Annotated[
    float | None, typer.Option(metavar="FRACTION", help="Stop at this gap; 0.01 is 1%. Default: 0.0001.")
]
MaxIterations = Annotated[int | None, typer.Option(metavar="N", help="Stop after this many iterations.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Seed of the search. Default: 0.")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Default: every core available.")]


def option_overrides(**flags: Any) -> dict[str, Any]:
    """The flags that were given, checked as options."""
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        Options.model_validate(given)
    except ValidationError as error:
        faults = (f"--{str(line['loc'][0]).replace('_', '-')}: {line['msg']}" for line in error.errors())
        raise CommandError("\n".join(faults)) from None
    return given
