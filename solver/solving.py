"""Solving an instance. Importing this module loads no compiler; calling into it does."""

import functools
from collections.abc import Callable, Iterable

from solver.analysis.frontier import Frontier
from solver.analysis.sensitivity import USUAL_SPREAD, Sensitivity, assess, usual_tests
from solver.analysis.sweep import parse_sweep
from solver.analysis.variables import Vary
from solver.model.features import check_method
from solver.model.options import Options
from solver.model.result import Progress, Result
from solver.network.instance import Instance


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find the cheapest design that the options allow time for, and a bound on the optimum.

    `options` replaces the instance's own. Both callbacks run on the calling thread. However the
    run ends, the result holds a feasible design and a valid bound. Raises `NoDesign` if there
    is no design within the budget and the capacities, or none was found.
    """
    from solver.run.pipeline import run

    check_method(instance, options or instance.options)
    warm_up()
    return run(instance, options or instance.options, on_progress, should_stop)


def sweep(
    instance: Instance,
    vary: Vary = "budget",
    *,
    values: Iterable[float] | None = None,
    steps: int | None = None,
    options: Options | None = None,
    on_point: Callable[[Frontier], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Frontier:
    """Solve the instance at each of `values` of one figure, or at `steps` values that are chosen for it.

    `options` replaces the instance's own, and holds for each point. `on_point` gets the frontier so far
    whenever a point starts or ends. A point without a design says why, and the rest stand.
    """
    from solver.run.sweeping import run_sweep

    request = parse_sweep({"vary": vary, "values": None if values is None else list(values), "steps": steps})
    instance = instance.model_copy(update={"options": options or instance.options})
    warm_up()
    return run_sweep(instance, request, on_point, on_progress, should_stop)


def sensitivity(
    instance: Instance,
    result: Result,
    *,
    spread: float = USUAL_SPREAD,
    options: Options | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Sensitivity:
    """Solve again with costs and demand up and down by `spread`, and at other discount rates.

    It says what each test would build, and what keeping the result's design would lose in it.
    """
    if not 0 < spread < 1:
        raise ValueError(f"`spread` is a fraction between 0 and 1, not {spread!r}")
    start = {"initial_design": [link.id for link in result.built]}
    options = (options or instance.options).model_copy(update=start)
    frontiers = [
        sweep(
            instance, vary, values=values, options=options, on_progress=on_progress, should_stop=should_stop
        )
        for vary, values in usual_tests(instance, spread).items()
    ]
    return assess(instance, result, frontiers)


def kernels_are_cached() -> bool:
    """False if `warm_up` will have to compile."""
    from solver.engine.kernels.cache import cache_directory, is_complete

    return is_complete(cache_directory())


@functools.cache
def warm_up() -> None:
    """Compile the kernels or load them from disk, so that no run's clock pays for it."""
    from solver.run.warming import warm_kernels

    warm_kernels()
