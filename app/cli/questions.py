"""The next questions about a design, as flags. The answers go to stderr, a report and a workbook."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import typer

from app.cli.display import say_listing
from app.cli.flag_groups import flag_group
from solver.analysis.sensitivity import Sensitivity
from solver.formats.writers.design import DesignView
from solver.formats.writers.listings.chapters import winners_to_show
from solver.formats.writers.listings.questions import (
    MOST_FAILURES,
    failure_listings,
    sensitivity_listings,
)

MOST_ROWS = 30
FAILURE_SECONDS = 20
_HELP = {
    "winners": "Say who gains and who loses, by zone.",
    "failures": "Say which links would cost most, or cut demand off, if they failed.",
    "sensitivity": "Solve again with costs, demand and the discount rate up and down.",
}


class Questions(NamedTuple):
    winners: bool = False
    failures: bool = False
    sensitivity: bool = False


with_questions = flag_group(
    "questions",
    {name: Annotated[bool | None, typer.Option(f"--{name}", help=text)] for name, text in _HELP.items()},
    lambda given: Questions(**given),
)


def answer(design: DesignView, questions: Questions, run_tests: Callable[[], Sensitivity]) -> None:
    """Say the answers, and add them to the design's annexes."""
    if questions.winners:
        for _, listing in winners_to_show(design, MOST_ROWS):
            say_listing(listing, MOST_ROWS)
    if questions.failures:
        failures = design.failures(MOST_FAILURES, FAILURE_SECONDS)
        design.annexes = design.annexes._replace(failures=failures)
        for listing in failure_listings(design, failures):
            say_listing(listing, MOST_ROWS)
    if questions.sensitivity:
        tests = run_tests()
        design.annexes = design.annexes._replace(sensitivity=tests)
        for listing in sensitivity_listings(design, tests):
            say_listing(listing, MOST_ROWS)
