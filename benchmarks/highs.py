"""HiGHS's bounds over time, on a model of an instance."""

import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import highspy
import numpy as np

from benchmarks.flow_model import flow_model
from benchmarks.trace import NOTHING, TimedBounds
from solver import Instance
from solver.network import Network, build_network

# HiGHS looks at the clock only now and then, and can overrun by minutes.
_GRACE_SECONDS = 2


class Rival(NamedTuple):
    name: str
    model: Callable[[Network], Any]
    set_up_is_timed: bool


PLAIN = Rival("HiGHS", flow_model, set_up_is_timed=False)


def trace_highs(instance: Instance, time_limit: float, gap: float, rival: Rival = PLAIN) -> list[TimedBounds]:
    """Run HiGHS in a process of its own, so that it can be cut off."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(
        target=_stream, args=(instance, time_limit, gap, rival, sender)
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


def _stream(instance: Instance, time_limit: float, gap: float, rival: Rival, sender: Connection) -> None:
    solve_here(instance, time_limit, gap, sender.send, rival)


def solve_here(
    instance: Instance,
    time_limit: float,
    gap: float,
    listener: Callable[[TimedBounds], None] = lambda _: None,
    rival: Rival = PLAIN,
) -> list[TimedBounds]:
    """The last point's upper bound is infinite without a design, and its lower too if none exists."""
    highs, started = highspy.Highs(), time.monotonic()
    if rival.set_up_is_timed:
        listener(NOTHING)
    highs.setOptionValue("log_to_console", False)
    highs.passModel(rival.model(build_network(instance)))
    if not rival.set_up_is_timed:
        started = time.monotonic()
        listener(NOTHING)
    highs.setOptionValue("time_limit", max(started + time_limit - time.monotonic(), 0.0))
    highs.setOptionValue("mip_rel_gap", float(gap))
    trace = [NOTHING]

    def note(lower: float, upper: float) -> None:
        last = trace[-1]
        trace.append(
            TimedBounds(
                time.monotonic() - started, max(lower, last.lower_bound), min(upper, last.upper_bound)
            )
        )
        listener(trace[-1])

    for event in (highs.cbMipLogging, highs.cbMipImprovingSolution):
        event.subscribe(lambda call: note(call.data_out.mip_dual_bound, call.data_out.mip_primal_bound))
    highs.run()
    info = highs.getInfo()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        note(np.inf, np.inf)
    else:
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        note(info.mip_dual_bound, info.objective_function_value if found else np.inf)
    return trace
