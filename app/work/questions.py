"""The next questions about a stored job's design, and the papers that gather their answers."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from app.settings import Settings
from app.work.admission import admit_sweep
from app.work.designs import PAGE_SECONDS, as_shown
from app.work.terms import settings_of
from app.work.unpacking import Body
from solver.analysis.frontier import Frontier
from solver.analysis.sensitivity import assess, usual_tests
from solver.analysis.variables import Vary
from solver.analysis.winners import End
from solver.formats.writers import Export, Format, export
from solver.formats.writers.design import Annexes, DesignView
from solver.formats.writers.frontier import export_frontier
from solver.formats.writers.listings.alternatives import compare_designs, comparison_rows
from solver.formats.writers.listings.questions import FAILURE_SECONDS, MOST_FAILURES
from solver.formats.writers.table import csv_text
from worker.store.packing import compact_json
from worker.store.record import StoredInstance, StoredJob
from worker.store.sweeps import NewSweep


class Solved(NamedTuple):
    """A job with its instance, and its result or else its best design so far."""

    job: StoredJob
    result: bytes

    def view(self) -> DesignView:
        return DesignView(*as_shown(self.job, self.result), sunk_cost=self.job.record.sunk_cost)


def winners_json(solved: Solved, against: Solved | None, by: End | None) -> bytes:
    return solved.view().winners(against and against.view(), by).model_dump_json().encode()


def failures_json(solved: Solved, limit: int) -> bytes:
    return solved.view().failures(limit, PAGE_SECONDS).model_dump_json().encode()


def tests_of(instance: StoredInstance, spread: float) -> dict[Vary, list[float]]:
    return usual_tests(settings_of(instance), spread)


def admit_test(solved: Solved, vary: Vary, values: list[float], settings: Settings) -> NewSweep:
    body = Body(bytearray(compact_json({"vary": vary, "values": values})), False, settings.max_unpacked_body)
    return admit_sweep(body, *solved, settings)


def sensitivity_json(solved: Solved, sweeps: Sequence[bytes]) -> bytes:
    return assess(*as_shown(*solved), map(Frontier.model_validate_json, sweeps)).model_dump_json().encode()


def comparison_file(jobs: Sequence[Solved], format: Literal["json", "csv"]) -> bytes:
    comparison = compare_designs([solved.view() for solved in jobs])
    return (
        comparison.model_dump_json() if format == "json" else csv_text(comparison_rows(comparison))
    ).encode()


def frontier_file(sweep: bytes, instance: StoredInstance, name: str | None, format: Format) -> bytes:
    study = settings_of(instance).model_copy(update={"name": name})
    return export_frontier(Frontier.model_validate_json(sweep), format, study)


def report_file(
    solved: Solved, format: Format, tests: Sequence[bytes], sweeps: Sequence[bytes], rivals: Sequence[Solved]
) -> Export:
    design = solved.view()
    annexes = Annexes(
        assess(design.instance, design.result, map(Frontier.model_validate_json, tests)) if tests else None,
        design.failures(MOST_FAILURES, FAILURE_SECONDS),
        [Frontier.model_validate_json(sweep) for sweep in sweeps],
        [rival.view() for rival in rivals],
    )
    return export(design.instance, design.result, format, sunk_cost=design.sunk_cost, annexes=annexes)
