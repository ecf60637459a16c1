"""Running a method on a thread of its own, while the caller's thread watches the clock and reports.

So a slow listener does not slow the solver, and a stop does not wait for a kernel to return.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from queue import Empty

from solver.engine.ledger import Ledger
from solver.run.reporter import Reporter

_POLL_SECONDS = 0.02


def supervise(
    method: Callable[[], None],
    ledger: Ledger,
    reporter: Reporter,
    deadline: float,
    should_stop: Callable[[], bool] | None,
) -> None:
    def stop_if_due() -> None:
        if should_stop is not None and should_stop():
            ledger.stop("cancelled")
        elif time.monotonic() >= deadline:
            ledger.stop("time_limit")

    stop_if_due()
    with ThreadPoolExecutor(1, "solver") as thread:
        outcome = thread.submit(method)
        outcome.add_done_callback(lambda _: ledger.history.put(None))
        try:
            while True:
                try:
                    burst = ledger.history.get(timeout=_POLL_SECONDS)
                except Empty:
                    reporter.report_if_due(ledger.standing)
                else:
                    if burst is None:
                        break
                    for standing in burst:
                        reporter.report(standing)
                        stop_if_due()
                stop_if_due()
        finally:
            ledger.stop("cancelled")
        outcome.result()
