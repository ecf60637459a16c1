"""Why the store did not take a job or a sweep, in words for the key that sent it."""

from pydantic import ByteSize

from app.http.problems import HttpProblem, refused_parameter, unprocessable
from solver.model.faults import Fault
from worker.store.connections import StoreError, warn_of
from worker.store.jobs import NotQueued


def explain(refused: NotQueued, jobs: int, most_queued: int) -> HttpProblem:
    needed, held, most = (ByteSize(max(size, 0)).human_readable(True, " ") for size in refused.storage)
    needs = f"needs {needed} of the store, with room for its results"
    match refused.reason:
        case "key_reused":
            detail = "this `Idempotency-Key` was used for a different request: give each job its own"
            return refused_parameter("Idempotency-Key", "idempotency_key_reused", detail)
        case "queue_full":
            limit = f"{most_queued:,} queued jobs, which is the limit"
            state = f"You have {limit}" if jobs == 1 else f"{jobs} more would take you past {limit}"
            return HttpProblem("queue_full", f"{state}. Wait for some to start, or cancel some.")
        case "too_large":
            advice = "ask for fewer points" if jobs > 1 else "make the instance smaller"
            detail = (
                f"this {needs}, and one key can have at most {most}: {advice}, or have the store enlarged"
            )
            return unprocessable(Fault("", detail, "past_limit"))
        case "key_storage_full":
            state = f"This {needs}, and your jobs hold {held} of the {most} that your key may."
            return HttpProblem(
                "key_storage_full", f"{state} Delete some, or wait for unfinished ones to end."
            )
        case "store_full":
            warn_of(StoreError("it is too near its `maxmemory` to take new jobs"))
            advice = f"Your own jobs hold {held}: delete some" if refused.storage.held else "Try again later"
            return HttpProblem(
                "store_full", f"The job store is full. {advice}, or have it given more memory."
            )
