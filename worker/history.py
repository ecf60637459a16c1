"""One job's progress across its attempts: monotone, and thinned to a bounded number of events."""

import dataclasses
import json
import math
import threading

from solver.model.result import Progress, relative_gap
from worker.store.attempts import Batch
from worker.store.packing import compact_json
from worker.store.record import Bounds, EventKind, StoredJob

DONE = "done"
EVERY_ITERATION_UP_TO = 2_000
# Other events are paced: their spacing grows with the job's age, so their number with its logarithm.
PROGRESS_SECONDS, PROGRESS_SHARE_OF_AGE = 0.1, 1 / 800
DESIGN_SECONDS, DESIGN_SHARE_OF_AGE = 0.25, 1 / 50
MOST_PACED_EVENTS = 7_900

_NOTHING_YET = Bounds(iteration=0, seconds=0, phase="", lower_bound=0, upper_bound=None, gap=None)


class History:
    """The solving thread adds reports, and the reporting thread takes them in batches."""

    def __init__(self, job: StoredJob) -> None:
        self.start = job.record.progress or _NOTHING_YET
        """Where the earlier attempts left off."""
        self.latest = self.start
        self.design: list[str] | None = json.loads(job.parts["design"]) if "design" in job.parts else None
        self._paced_events = job.record.paced_events
        self._lock = threading.Lock()
        self._events: list[tuple[EventKind, bytes]] = []
        self._batches = 0
        self._in_stream = self._saved = self.start
        self._saved_design = self.design
        self._shown_design: list[str] | None = None
        self._next_design_at = 0.0

    def add(self, report: Progress) -> None:
        with self._lock:
            if report.phase == DONE:
                # The attempt is done, but the job may go on elsewhere. Only `close` knows that it will not.
                self._advance(dataclasses.replace(report, phase=self.latest.phase or "start"))
                return
            self._advance(report)
            if self._is_early_iteration() or (self._progress_is_due() and self._spend()):
                self._emit_progress()
            if self._design_is_due() and self._spend():
                self._emit_design()

    def close(self, last: Progress) -> Bounds:
        """End the stream on the final design and bounds."""
        with self._lock:
            self._advance(last)
            if self.design != self._shown_design:
                self._emit_design()
            self._emit_progress()
            return self.latest

    def take_batch(self) -> Batch:
        with self._lock:
            self._batches += 1
            batch = Batch(
                number=self._batches,
                progress=None if self.latest is self._saved else self.latest,
                progress_in_stream=self.latest is self._in_stream,
                paced_events=self._paced_events,
                design=None if self.design is self._saved_design else compact_json(self.design),
                events=self._events,
            )
            self._saved, self._saved_design, self._events = self.latest, self.design, []
            return batch

    def _advance(self, report: Progress) -> None:
        """The upper bound moves only together with a design, so the two saved always agree."""
        upper, cost = self.latest.upper_bound, report.upper_bound
        if report.design is not None and cost is not None and (upper is None or cost <= upper):
            upper, self.design = cost, list(report.design)
        # The proof that no design exists is an infinite bound, which JSON cannot hold.
        lower = max(self.latest.lower_bound, report.lower_bound if report.lower_bound < math.inf else 0)
        if upper is not None:
            lower = min(lower, upper)  # Two attempts' bounds can cross by a rounding error.
        self.latest = Bounds(
            iteration=self.start.iteration + report.iteration,
            seconds=self.start.seconds + report.seconds,
            phase=report.phase,
            lower_bound=lower,
            upper_bound=upper,
            gap=None if upper is None else relative_gap(lower, upper),
        )

    def _is_early_iteration(self) -> bool:
        return self._in_stream.iteration < self.latest.iteration <= EVERY_ITERATION_UP_TO

    def _progress_is_due(self) -> bool:
        age, last = self.latest.seconds, self._in_stream
        first_design = last.upper_bound is None and self.latest.upper_bound is not None
        return first_design or age - last.seconds >= max(PROGRESS_SECONDS, age * PROGRESS_SHARE_OF_AGE)

    def _design_is_due(self) -> bool:
        return self.design is not self._shown_design and self.latest.seconds >= self._next_design_at

    def _spend(self) -> bool:
        allowed = self._paced_events < MOST_PACED_EVENTS
        self._paced_events += allowed
        return allowed

    def _emit_progress(self) -> None:
        self._in_stream = self.latest
        self._events.append(("progress", self.latest.model_dump_json().encode()))

    def _emit_design(self) -> None:
        now = self.latest
        self._shown_design = self.design
        self._next_design_at = now.seconds + max(DESIGN_SECONDS, now.seconds * DESIGN_SHARE_OF_AGE)
        event = {"iteration": now.iteration, "seconds": now.seconds, "cost": now.upper_bound}
        self._events.append(("design", compact_json(event | {"links": self.design})))
