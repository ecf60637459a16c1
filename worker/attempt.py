"""One attempt at a job, from its claim to its last write."""

import json
import logging
import math
import threading
import time
from collections.abc import Callable
from functools import partial

from solver.analysis.frontier import outcome_of
from solver.model.faults import InvalidInstance
from solver.model.options import OPTIMAL_GAP, Options
from solver.model.result import NoDesign, Progress, Result, StopReason
from solver.network.evaluation import evaluate
from solver.network.instance import Instance
from solver.solving import solve
from worker.documents import open_instance
from worker.flows import flows_of
from worker.history import DONE, History
from worker.lease_keeper import LeaseKeeper
from worker.results import JobResult, job_result
from worker.store.attempts import Lease
from worker.store.connections import StoreError, warn_of
from worker.store.record import ErrorCode, Status

log = logging.getLogger(__name__)

RETRY_SECONDS = 0.25
SHORTEST_SOLVE_SECONDS = 0.001


class Attempt:
    def __init__(self, lease: Lease, most_threads: int | None, shutting_down: threading.Event) -> None:
        self._lease, self._most_threads, self._shutting_down = lease, most_threads, shutting_down
        self._history = History(lease.job)
        self._keeper = LeaseKeeper(lease, self._history)
        self._fields = {"job_id": lease.job.record.id, "attempt": lease.job.record.attempts}

    def run(self) -> None:
        log.info("Job started", extra=self._fields)
        try:
            with self._keeper:
                result = self._solve(instance := open_instance(self._lease.job.instance))
                documents = self._documents(instance, result) if result else ()
        except Exception as error:
            if not isinstance(error, NoDesign | InvalidInstance):
                log.exception("The solver raised an error", extra=self._fields)
            self._end("failed", partial(self._lease.fail, *_failure(error)))
            return
        if result is None:
            # The store ends a job that is handed back after a cancel.
            self._end(
                "cancelled" if self._keeper.verdict == "cancel" else "handed back", self._lease.hand_back
            )
        else:
            status: Status = "cancelled" if result.stop_reason == "cancelled" else "succeeded"
            self._end(status, partial(self._lease.finish, status, *documents))

    def _documents(self, instance: Instance, result: JobResult) -> tuple[str, str, bytes]:
        outcome = outcome_of(result).model_dump_json() if self._lease.job.record.sweep_id else ""
        return result.model_dump_json(), outcome, flows_of(instance, result)

    def _solve(self, instance: Instance) -> JobResult | None:
        """The job's result, or None if it has to go on elsewhere, or was cancelled with no design."""
        record, baseline = self._lease.job.record, self._lease.job.parts.get("baseline")
        history, options = self._history, self._remaining(instance.options)

        def saved_result(stop_reason: StopReason) -> JobResult:
            saved = evaluate(instance, history.design or ())
            return job_result(saved, history.latest, stop_reason, record.warnings, baseline)

        if history.design is not None and history.start.iteration >= (
            instance.options.max_iterations or math.inf
        ):
            return saved_result("iteration_limit")

        def should_stop() -> bool:
            interrupted = self._keeper.verdict != "continue" or self._shutting_down.is_set()
            return interrupted or self._closed_by_earlier_bound(options)

        try:
            found = solve(instance, options, on_progress=history.add, should_stop=should_stop)
        except NoDesign as error:
            if error.stop_reason == "cancelled" and not error.proven:
                return None
            if history.design is None:
                raise
            # This attempt had too little left even to take up the design that it was given.
            return saved_result(error.stop_reason or "time_limit")
        stop_reason: StopReason = "gap" if self._closed_by_earlier_bound(options) else found.stop_reason
        if stop_reason == "cancelled" and self._keeper.verdict != "cancel":
            return None
        bounds = history.close(_as_progress(found))
        earlier_was_better = bounds.upper_bound != found.upper_bound
        design = evaluate(instance, history.design or ()) if earlier_was_better else found
        return job_result(design, bounds, stop_reason, found.warnings, baseline)

    def _remaining(self, options: Options) -> Options:
        """The job's options, less what earlier attempts used up, and starting from their best design."""
        done, design = self._history.start, self._history.design
        if design is None and self._lease.start:
            design = json.loads(self._lease.start)
        most_iterations = options.max_iterations
        return options.model_copy(
            update={
                "time_limit": max(self._lease.job.record.time_limit - done.seconds, SHORTEST_SOLVE_SECONDS),
                "max_iterations": most_iterations and max(most_iterations - done.iteration, 1),
                "initial_design": options.initial_design if design is None else design,
                "threads": min(filter(None, (options.threads, self._most_threads)), default=None),
            }
        )

    def _closed_by_earlier_bound(self, options: Options) -> bool:
        """The solver knows only this attempt's lower bound, and an earlier one may close the gap."""
        gap = self._history.latest.gap
        wanted = OPTIMAL_GAP if options.gap is None else options.gap
        return self._history.start.lower_bound > 0 and gap is not None and gap <= wanted

    def _end(self, outcome: str, write: Callable[[], bool]) -> None:
        """Wait for the store however long it takes, unless the worker is shutting down."""
        while True:
            try:
                self._keeper.flush()
                written = write()
                break
            except StoreError as error:
                if self._shutting_down.is_set():
                    log.warning(
                        "Job left for its lease to run out", extra=self._fields | {"cause": str(error)}
                    )
                    return
                warn_of(error)
                time.sleep(RETRY_SECONDS)
        if written:
            bounds = self._history.latest.model_dump(include={"seconds", "gap"})
            log.info(f"Job {outcome}", extra=self._fields | bounds)
        else:
            log.info("Job was deleted or taken over, so this attempt is dropped", extra=self._fields)


def _as_progress(result: Result) -> Progress:
    link_ids = tuple(link.id for link in result.links)
    return Progress(
        result.iterations, result.seconds, DONE, result.lower_bound, result.upper_bound, result.gap, link_ids
    )


def _failure(error: Exception) -> tuple[ErrorCode, str]:
    match error:
        case NoDesign():
            return "no_design" if error.proven else "no_design_found", str(error)
        case InvalidInstance():  # A sweep's point, at a value that plainly leaves no design.
            return "no_design", error.faults[0].detail
        case MemoryError():
            return (
                "out_of_memory",
                "The worker ran out of memory. Merge zones or nodes, or use a larger machine.",
            )
    where = "The worker's log has the details, under the job's id."
    return "solver_error", f"The solver failed ({type(error).__name__}). {where}"
