"""`netdesign what-if`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any, get_args

import typer
from pydantic import ValidationError

from app.cli.display import say, say_listing, summarise
from app.cli.errors import CommandError
from app.cli.inputs import Files, load_instance, with_file_flags
from app.cli.interruption import stop_on_interrupt
from app.cli.outputs import Appraised, Outputs, check_output, write_result
from app.cli.questions import MOST_ROWS, Questions, answer, with_questions
from app.cli.solve import get_ready_to_solve, limits_of_this_machine, run_tests_here, solve_here
from app.cli.solver_flags import Overrides, with_solver_flags
from solver.analysis.scenario import Scenario, ScenarioResult, apply_scenario, compare
from solver.analysis.sunk import sunk_cost
from solver.analysis.variables import Vary
from solver.analysis.words import as_fraction
from solver.formats import ReadSettings
from solver.formats.json_text import decode_json
from solver.formats.writers.design import Annexes, DesignView
from solver.formats.writers.listings.alternatives import comparison_listings
from solver.model.faults import quoted
from solver.model.messages import parsed_as
from solver.model.result import Result
from solver.network.evaluation import evaluate
from solver.network.instance import Instance, parse_instance


def _ids(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="ID", help=f"{text}, by its id or its project's. May be repeated.")


Base = Annotated[
    Path | None,
    typer.Option("--from", metavar="FILE", help="The study's own result, as JSON. Default: solve it first."),
]
Forbidden = Annotated[list[str] | None, _ids("--forbid", "Keep a link out")]
Forced = Annotated[list[str] | None, _ids("--force", "Build a link, and pay for it")]
Figures = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help=f"May be repeated. Keys: {', '.join(get_args(Vary))}."),
]
Held = Annotated[bool, typer.Option("--hold-design", help="Keep the study's design, and only cost it again.")]
ScenarioFile = Annotated[
    Path | None, typer.Option("--scenario", metavar="FILE", help="Any other changes, as the API takes them.")
]


@with_file_flags
@with_solver_flags
@with_questions
def what_if(
    files: Files,
    settings: ReadSettings,
    overrides: Overrides,
    questions: Questions,
    base: Base = None,
    forbid: Forbidden = None,
    force: Forced = None,
    figures: Figures = None,
    hold_design: Held = False,
    scenario_file: ScenarioFile = None,
    output: Outputs = None,
    appraisal: Appraised = False,
) -> None:
    """Change a study, solve it here, and set it beside the original.

    With --hold-design nothing is chosen afresh, which shows what a link's failure would cost.
    """
    given = [path for path in (base, scenario_file) if path]
    outputs = {path: check_output(path, inputs=[*files, *given]) for path in output or ()}
    limits = limits_of_this_machine()
    parent = load_instance(files, settings, limits).instance
    parent = parent.model_copy(update={"options": parent.options.model_copy(update=overrides)})
    asked = {} if scenario_file is None else _read("--scenario", scenario_file)
    asked |= dict(map(_figure, figures or ())) | ({"hold_design": True} if hold_design else {})
    scenario = _with_statuses(
        parsed_as(Scenario, asked), parent, {"forbidden": forbid or [], "required": force or []}
    )
    # A change that cannot be made is refused before the study is solved.
    apply_scenario(parent, scenario, [])
    before = None if base is None else _result_of(parent, base)

    get_ready_to_solve()
    with stop_on_interrupt() as stop:
        if before is None:
            say("Solving the study as it is.")
            before = solve_here(parent, stop)
        child = parse_instance(apply_scenario(parent, scenario, [link.id for link in before.links]), limits)
        for change in child.provenance.changes[len(parent.provenance.changes) :]:
            say(f"What if: {change}")
        after, sunk = solve_here(child, stop), sunk_cost(parent, child)
        result = ScenarioResult(**dict(after), changes=compare(before, after, sunk))
        rival = DesignView(parent, before)
        design = DesignView(child, result, sunk_cost=sunk, annexes=Annexes(rivals=[rival]))
        summarise(design)
        for listing in comparison_listings(design):
            say_listing(listing, MOST_ROWS)
        answer(design, questions, partial(run_tests_here, design, stop))
        write_result(design, outputs, appraisal)


def _read(flag: str, path: Path) -> dict[str, Any]:
    try:
        content = decode_json(path.read_bytes())
    except OSError as error:
        raise CommandError(f"{flag} {path}: cannot read this file ({error.strerror})") from None
    if not isinstance(content, dict):
        raise CommandError(f"{flag} {path}: this must hold a JSON object")
    return content


def _figure(text: str) -> tuple[str, float | None]:
    key, _, value = (part.strip() for part in text.partition("="))
    if (key := key.replace("-", "_")) not in get_args(Vary):
        raise CommandError(
            f"--set {quoted(text)}: give one of {', '.join(get_args(Vary))}, then = and a value"
        )
    try:
        return key, None if value.lower() == "none" else float(as_fraction(value))
    except ValueError:
        raise CommandError(f"--set {quoted(text)}: give a number, a percentage or none") from None


def _with_statuses(scenario: Scenario, parent: Instance, statuses: dict[str, list[str]]) -> Scenario:
    """A project's id stands for its links."""
    members: dict[str, list[str]] = {}
    ids = [link.id or str(position) for position, link in enumerate(parent.links or (), 1)]
    for link_id, link in zip(ids, parent.links or (), strict=True):
        if link.project is not None and link.status != "existing":
            members.setdefault(link.project, []).append(link_id)
    members |= {link_id: [link_id] for link_id in ids}
    asked = scenario.model_dump(exclude_unset=True)
    links = asked.setdefault("links", {})
    for status, names in statuses.items():
        for link_id in (link_id for name in names for link_id in members.get(name, [name])):
            links[link_id] = links.get(link_id, {}) | {"status": status}
    return parsed_as(Scenario, asked)


def _result_of(instance: Instance, path: Path) -> Result:
    """It must be this instance's, or the comparison would mislead."""
    try:
        result = Result.model_validate(_read("--from", path))
        cost = evaluate(instance, (link.id for link in result.links)).cost
    except ValidationError:
        raise CommandError(f"--from {path}: this is not a result; give the JSON that `solve` wrote") from None
    except ValueError as error:
        raise CommandError(f"--from {path}: this is not a result of this study: {error}") from None
    if abs(cost - result.upper_bound) > 1e-5 * cost:
        raise CommandError(
            f"--from {path}: its design costs {cost:,.12g} in this study, not {result.upper_bound:,.12g}. "
            "Give the files and flags that it was solved with, and the changes with --set."
        )
    return result
