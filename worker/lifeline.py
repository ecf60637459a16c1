"""Keeps a child process from outliving a parent that was killed."""

import os
import signal
import threading
import time

CHECK_SECONDS = 0.25


def end_with_parent(parent: int, ending: signal.Signals) -> None:
    """Send this process the signal once `parent` is no longer its parent."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(CHECK_SECONDS)
        os.kill(os.getpid(), ending)

    threading.Thread(target=watch, name="lifeline", daemon=True).start()
