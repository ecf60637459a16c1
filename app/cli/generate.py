"""`netdesign generate`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.cli.outputs import check_output, write_file, write_stdout
from solver.model.generator import paper_instance
from solver.model.limits import Limits


def generate(
    nodes: Annotated[int, typer.Option(min=2, max=Limits().nodes, metavar="N", help="How many nodes.")],
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same instance.")] = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .json file. Default: stdout.")
    ] = None,
) -> None:
    """Make a random instance of the paper's class.

    Points lie in a 100 × 100 square. Every pair is a candidate link, with one unit of demand each way.
    """
    content = (json.dumps(paper_instance(nodes, seed), indent=2) + "\n").encode()
    if output is None:
        write_stdout(content)
    else:
        check_output(output, ["json"])
        write_file(output, content)
