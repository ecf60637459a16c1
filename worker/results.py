"""A job's result: a priced design under the best bounds of all its attempts."""

from pydantic import BaseModel, Field

from solver.analysis.scenario import ScenarioResult, compare
from solver.model.options import OPTIMAL_GAP
from solver.model.result import Evaluation, Result, StopReason
from solver.network import build_network
from solver.network.evaluation import baseline_cost
from solver.network.instance import Instance
from worker.store.record import Bounds


class JobResult(ScenarioResult):
    """The best design found, and a proof of how near the optimum it is."""

    stop_reason: StopReason | None = Field(description="Null in the incumbent of a job with no result.")  # type: ignore[assignment]


class Baseline(BaseModel):
    """What a scenario keeps of its parent, so that it can outlive it."""

    result: JobResult
    sunk_cost: float


def open_result(stored: bytes, instance: Instance) -> JobResult:
    """A stored result of this instance, in today's form whichever format wrote it."""
    result = JobResult.model_validate_json(stored)
    if "baseline_cost" in result.model_fields_set:
        return result
    # Format 1 had no baseline. Nor had it unserved demand, for which the defaults are right.
    return result.model_copy(update={"baseline_cost": baseline_cost(build_network(instance))})


def job_result(
    design: Evaluation | Result,
    bounds: Bounds,
    stop_reason: StopReason | None,
    warnings: list[str],
    baseline: bytes | None,
) -> JobResult:
    result = JobResult(
        stop_reason=stop_reason,
        optimal=bounds.gap is not None and bounds.gap <= OPTIMAL_GAP,
        lower_bound=bounds.lower_bound,
        upper_bound=bounds.upper_bound,
        gap=bounds.gap,
        build_cost=design.build_cost,
        routing_cost=design.routing_cost,
        unserved_cost=design.unserved_cost,
        unserved_amount=design.unserved_amount,
        baseline_cost=design.baseline_cost,
        iterations=bounds.iteration,
        seconds=bounds.seconds,
        links=design.links,
        warnings=warnings,
    )
    if baseline is None:
        return result
    parent = Baseline.model_validate_json(baseline)
    changes = compare(parent.result, result, parent.sunk_cost)
    return result.model_copy(update={"changes": changes})
