"""One attempt at a job, from its claim to its last write."""

import logging
import math
import threading
import time
from collections.abc import Callable
from functools import partial

from solver.model.options import OPTIMAL_GAP, Options
from solver.model.result import Progress, Result, StopReason
from solver.network.evaluation import evaluate
from solver.network.instance import Instance
from solver.solving import solve
from worker.documents import open_instance
from worker.history import DONE, History
from worker.reporter import Reporter
from worker.results import JobResult, job_result
from worker.store.attempts import Lease
from worker.store.scripts import StoreError

log = logging.getLogger(__name__)

RETRY_SECONDS = 0.25
SHORTEST_SOLVE_SECONDS = 0.001


class Attempt:
    def __init__(self, lease: Lease, most_threads: int | None, shutting_down: threading.Event) -> None:
        self._lease, self._most_threads, self._shutting_down = lease, most_threads, shutting_down
        self._history = History(lease.job)
        self._reporter = Reporter(lease, self._history)
        self._fields = {"job_id": lease.job.record.id, "attempt": lease.job.record.attempts}

    def run(self) -> None:
        log.info("Job started", extra=self._fields)
        try:
            with self._reporter:
                result = self._solve(open_instance(self._lease.job.parts["instance"]))
                document = result.model_dump_json() if result else ""
        except Exception as error:
            log.exception("The solver raised an error", extra=self._fields)
            self._end("failed", partial(self._lease.fail, _reason(error)))
            return
        if result is None:
            self._end("handed back", self._lease.hand_back)
        elif result.stop_reason == "cancelled":
            self._end("cancelled", partial(self._lease.finish, "cancelled", document))
        else:
            self._end("succeeded", partial(self._lease.finish, "succeeded", document))

    def _solve(self, instance: Instance) -> JobResult | None:
        """The job's result, or None if the job has to go on elsewhere."""
        record, baseline = self._lease.job.record, self._lease.job.parts.get("baseline")
        history, options = self._history, self._remaining(instance.options)
        if history.design and history.start.iteration >= (instance.options.max_iterations or math.inf):
            saved = evaluate(instance, history.design)
            return job_result(saved, history.latest, "iteration_limit", record.warnings, baseline)

        def should_stop() -> bool:
            interrupted = self._reporter.verdict != "continue" or self._shutting_down.is_set()
            return interrupted or self._closed_by_earlier_bound(options)

        found = solve(instance, options, on_progress=history.add, should_stop=should_stop)
        stop_reason: StopReason = "gap" if self._closed_by_earlier_bound(options) else found.stop_reason
        if stop_reason == "cancelled" and self._reporter.verdict != "cancel":
            return None
        bounds = history.close(_as_progress(found))
        earlier_was_better = bounds.upper_bound != found.upper_bound
        design = evaluate(instance, history.design or ()) if earlier_was_better else found
        return job_result(design, bounds, stop_reason, found.warnings, baseline)

    def _remaining(self, options: Options) -> Options:
        """The job's options, less what earlier attempts used up, and starting from their best design."""
        done, design = self._history.start, self._history.design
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
                self._reporter.flush()
                written = write()
                break
            except StoreError as error:
                if self._shutting_down.is_set():
                    log.warning("Job left for a sweep to recover", extra=self._fields | {"cause": str(error)})
                    return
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


def _reason(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "The worker ran out of memory. Merge zones or nodes, or use a larger machine."
    return (
        f"The solver failed ({type(error).__name__}). The worker's log has the details, under the job's id."
    )
