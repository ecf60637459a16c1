"""The thread beside a solve that saves its progress, renews its lease and hears of a cancel."""

import threading
from typing import Self

from worker.history import History
from worker.store.attempts import Batch, Lease, Verdict
from worker.store.connections import StoreError, warn_of

BATCH_SECONDS = 0.2
FIRST_BATCH_SECONDS = 0.05
"""The first batches come sooner, so that even a short job can be watched."""


class LeaseKeeper:
    def __init__(self, lease: Lease, history: History) -> None:
        self._lease, self._history = lease, history
        self._unconfirmed: Batch | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name="lease-keeper", daemon=True)
        self.verdict: Verdict = "continue"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def flush(self) -> None:
        """Save everything so far, beginning with a batch that the store may have missed."""
        if self._unconfirmed:
            self._lease.report(self._unconfirmed)
        self._unconfirmed = self._history.take_batch()
        self.verdict = self._lease.report(self._unconfirmed)
        self._unconfirmed = None

    def _run(self) -> None:
        pause = FIRST_BATCH_SECONDS
        while not self._done.wait(pause):
            pause = min(1.5 * pause, BATCH_SECONDS)
            try:
                self.flush()
            except StoreError as error:
                warn_of(error)  # The solve goes on, and its progress is saved when the store returns.
