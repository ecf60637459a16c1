"""Loading the kernels or, the first time, compiling them in two processes side by side.

The second process only fills the disk cache, so if it fails, nothing is lost but time. It is a fresh
interpreter, because `multiprocessing` would run a user's script again, and is refused to a pool's child.
"""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from solver.engine.kernels.cache import cache_directory, is_complete, is_writable, mark_complete
from solver.engine.kernels.team import available_cores
from solver.run.warm_ups import WARM_UPS


def warm_kernels() -> None:
    folder = cache_directory()
    if not is_complete(folder) and is_writable(folder) and available_cores() > 1 and _can_start_python():
        _compile_side_by_side()
    for warm in WARM_UPS:
        warm()
    mark_complete(folder)


def _can_start_python() -> bool:
    """Inside another program, such as QGIS, the executable is that program."""
    return Path(sys.executable or "").name.lower().startswith("python") and not hasattr(sys, "frozen")


def _compile_side_by_side() -> None:
    try:
        second = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        return
    waiting = deque(range(len(WARM_UPS)))
    feeder = threading.Thread(target=_feed, args=(second, _taken(waiting.pop)), daemon=True)
    with second:
        try:
            feeder.start()
            for number in _taken(waiting.popleft):
                WARM_UPS[number]()
            feeder.join()
        finally:
            second.kill()


def _taken(take: Callable[[], int]) -> Iterator[int]:
    with suppress(IndexError):
        while True:
            yield take()


def _feed(second: subprocess.Popen[bytes], numbers: Iterator[int]) -> None:
    assert second.stdin and second.stdout
    with suppress(OSError, ValueError):  # It has died, or been stopped.
        for number in numbers:
            second.stdin.write(b"%d\n" % number)
            if not second.stdout.readline():
                return


def _serve() -> None:
    """The second process. Its input closes when the first ends, however that comes about."""

    def warm(number: int) -> None:
        try:
            WARM_UPS[number]()
        finally:
            print(flush=True)

    for line in sys.stdin:
        threading.Thread(target=warm, args=(int(line),)).start()
    os._exit(0)


if __name__ == "__main__":
    _serve()
