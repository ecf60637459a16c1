"""The same problem as a MIP for HiGHS, in its best ordinary form.

There is one flow per demand, a link's two directions are forced together, and opposite demands are
merged when costs are symmetric. Building the model is not timed.
"""

import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from benchmarks.trace import NOTHING, Point
from solver import Instance
from solver.engine.presolve.orientation import is_symmetric
from solver.engine.problem import Problem, assemble, demand_rows, problem_of
from solver.network import build_network

# HiGHS looks at the clock only now and then, and can overrun by minutes.
_GRACE_SECONDS = 2


def trace_highs(instance: Instance, time_limit: float, gap: float) -> list[Point]:
    """Run HiGHS in a process of its own, so that it can be cut off."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(
        target=_stream, args=(instance, time_limit, gap, sender)
    )
    process.start()
    sender.close()
    try:
        trace = [receiver.recv()]
        deadline = time.monotonic() + time_limit + _GRACE_SECONDS
        while (left := deadline - time.monotonic()) > 0 and receiver.poll(left):
            trace.append(receiver.recv())
        trace.append(trace[-1]._replace(seconds=time_limit))
    except EOFError:
        process.join()
        if process.exitcode:
            raise RuntimeError(f"HiGHS ended with exit code {process.exitcode}") from None
    finally:
        process.kill()
        process.join()
    return trace


def _stream(instance: Instance, time_limit: float, gap: float, sender: Connection) -> None:
    solve_here(instance, time_limit, gap, sender.send)


def solve_here(
    instance: Instance, time_limit: float, gap: float, listener: Callable[[Point], None] = lambda _: None
) -> list[Point]:
    highs = highspy.Highs()
    for name, value in {
        "log_to_console": False,
        "time_limit": float(time_limit),
        "mip_rel_gap": float(gap),
    }.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(_merged(problem_of(build_network(instance)))))
    trace, started = [NOTHING], time.monotonic()
    listener(NOTHING)

    def note(lower: float, upper: float) -> None:
        last = trace[-1]
        trace.append(
            Point(time.monotonic() - started, max(lower, last.lower_bound), min(upper, last.upper_bound))
        )
        listener(trace[-1])

    for event in (highs.cbMipLogging, highs.cbMipImprovingSolution):
        event.subscribe(lambda call: note(call.data_out.mip_dual_bound, call.data_out.mip_primal_bound))
    highs.run()
    info = highs.getInfo()
    note(info.mip_dual_bound, info.objective_function_value if info.primal_solution_status == 2 else np.inf)
    return trace


def _merged(problem: Problem) -> Problem:
    unit_cost, rows = problem.unit_cost.reshape(len(problem.unit_cost), -1, 2), demand_rows(problem)
    if not is_symmetric(unit_cost):
        return problem
    low, high = np.minimum(rows.origin, rows.destination), np.maximum(rows.origin, rows.destination)
    return assemble(
        problem.through,
        problem.ends,
        problem.build_cost,
        unit_cost,
        rows._replace(origin=low, destination=high),
    )


def _model(problem: Problem) -> Any:
    """Columns: links, then flows. Rows: conservation, then forcing."""
    rows, nodes, links = demand_rows(problem), len(problem.through), len(problem.build_cost)
    demands, tail, head = len(rows.origin), problem.ends, problem.ends[np.arange(2 * links) ^ 1]
    origin, destination = rows.origin[:, None], rows.destination[:, None]
    may_take = np.isfinite(problem.unit_cost[0]) & (problem.through[tail] | (tail == origin))
    demand, slot = np.nonzero(may_take & (head != origin) & (tail != destination))
    flow, forcing = links + np.arange(len(slot)), demands * nodes + np.arange(demands * links)
    entries = [
        (demand * nodes + head[slot], flow, 1),
        (demand * nodes + tail[slot], flow, -1),
        (forcing[demand * links + slot // 2], flow, 1),
        (forcing, np.tile(np.arange(links), demands), -1),
    ]
    row, column, value = map(
        np.concatenate, zip(*((r, c, np.full(len(r), v, float)) for r, c, v in entries), strict=True)
    )
    matrix = csc_array((value, (row, column)), (demands * (nodes + links), links + len(flow)))
    balance = ((np.arange(nodes) == destination).astype(float) - (np.arange(nodes) == origin)).ravel()

    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = np.append(
        problem.build_cost, rows.amount[demand] * problem.unit_cost[rows.tariff[demand], slot]
    )
    model.col_lower_, model.col_upper_ = np.zeros(matrix.shape[1]), np.ones(matrix.shape[1])
    model.row_lower_ = np.append(balance, np.full(len(forcing), -np.inf))
    model.row_upper_ = np.append(balance, np.zeros(len(forcing)))
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    model.integrality_ = [highspy.HighsVarType.kInteger] * links + [highspy.HighsVarType.kContinuous] * len(
        flow
    )
    return model
