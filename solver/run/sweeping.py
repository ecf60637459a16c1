"""A sweep's points, solved one after another, each starting from what the last one found."""

from collections.abc import Callable
from functools import partial

from solver.analysis.frontier import Frontier, PointState, Status, assemble_frontier, outcome_of
from solver.analysis.sweep import SweepRequest, plan_sweep, point_instance, wants_unbudgeted_result
from solver.engine.search.budget_warm_start import BudgetWarmStart
from solver.model.options import Options
from solver.model.result import BUDGET_TOLERANCE, NoDesign, Progress, Result
from solver.network.instance import Instance
from solver.run.pipeline import run


def run_sweep(
    instance: Instance,
    request: SweepRequest,
    on_point: Callable[[Frontier], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Frontier:
    solve = partial(run, on_progress=on_progress, should_stop=should_stop)
    unbudgeted = None
    if wants_unbudgeted_result(instance, request):
        options = plan_sweep(instance, request.model_copy(update={"steps": None, "values": [0]})).options
        instance = instance.model_copy(update={"budget": None})
        unbudgeted = solve(instance, options)
    values, options = plan_sweep(instance, request, unbudgeted)
    states = [PointState(value, "queued") for value in values]
    too_small: NoDesign | None = None
    warm_start = BudgetWarmStart() if request.vary == "budget" else None

    def tell() -> None:
        if on_point is not None:
            on_point(assemble_frontier(request.vary, states))

    for index, value in enumerate(values):
        if unbudgeted is not None and value >= unbudgeted.build_cost:
            states[index] = _ended(value, unbudgeted)
        elif should_stop is not None and should_stop():
            states[index] = PointState(value, "cancelled")
        elif (
            request.vary == "budget"
            and too_small
            and value * (1 + BUDGET_TOLERANCE) < (too_small.least_budget or 0)
        ):
            states[index] = PointState(value, "failed", error=str(too_small))
        else:
            states[index] = PointState(value, "running")
            tell()
            try:
                result = solve(point_instance(instance, request.vary, value), options, warm_start=warm_start)
                states[index], options = _ended(value, result), _starting_from(result, options)
            except NoDesign as error:
                status: Status = "cancelled" if error.stop_reason == "cancelled" else "failed"
                states[index] = PointState(value, status, error=str(error))
                too_small = error if error.proven else too_small
        tell()
    return assemble_frontier(request.vary, states)


def _ended(value: float, result: Result) -> PointState:
    status: Status = "cancelled" if result.stop_reason == "cancelled" else "succeeded"
    return PointState(value, status, outcome_of(result))


def _starting_from(result: Result, options: Options) -> Options:
    built = [link.id for link in result.built]
    return options.model_copy(update={"initial_design": built})
