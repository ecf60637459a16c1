"""A process beside the API that does one piece of work at a time, so that a crash costs only that piece."""

import multiprocessing
import os
import pickle
import signal
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from worker.shutdown import end_with_parent


class HelperDied(BrokenExecutor):
    def __init__(self, exit_code: int | None, had_the_work: bool) -> None:
        super().__init__(exit_code)
        self.exit_code, self.had_the_work = exit_code, had_the_work

    @property
    def was_killed(self) -> bool:
        """As by a system that is short of memory, and not by a fault of its own."""
        return self.exit_code == -signal.SIGKILL or not self.had_the_work


class Helper:
    def __init__(self) -> None:
        spawn = multiprocessing.get_context("spawn")
        self._pipe, theirs = spawn.Pipe()
        self._process = spawn.Process(target=_serve, args=(theirs, os.getpid()))
        with theirs:
            self._process.start()
        self.usable = True

    def call(self, work: Callable[[], Any]) -> Any:
        """Blocks until the work is done, or the process is gone."""
        had_the_work = False
        try:
            self._pipe.send(work)
            had_the_work = self._pipe.recv()
            failure, outcome = self._pipe.recv()
        except (OSError, EOFError):
            self.kill()
            self._process.join()
            raise HelperDied(self._process.exitcode, had_the_work) from None
        if failure:
            raise failure
        return outcome

    def kill(self) -> None:
        self.usable = False
        self._process.kill()


def _serve(pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent, signal.SIGKILL)
    import_module("app.work.admission")  # So that a spare helper is ready for its first request.
    try:
        while True:
            pipe.send_bytes(_answer(pipe))
    except (OSError, EOFError):
        return


def _answer(pipe: Connection) -> bytes:
    work = pipe.recv()
    pipe.send(True)
    try:
        return pickle.dumps((None, work()))
    except Exception as error:
        error.add_note(trace := traceback.format_exc())
        try:
            pickle.loads(answer := pickle.dumps((error, None)))
        except Exception:  # Some libraries' errors cannot be sent to another process.
            return pickle.dumps((RuntimeError(trace), None))
        return answer
