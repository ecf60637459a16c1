"""One heavy key beside a light one, on loopback: `python -m benchmarks.load_heavy`.

The heavy key sends 16 bodies of 120 KB that unpack to 120 MB, and leaves. Exits 1 if a target is missed.
"""

import gzip
import sys
import time
from contextlib import ExitStack, closing, suppress
from functools import partial
from http.client import HTTPConnection

import psutil

from benchmarks.load import Figure, timed
from benchmarks.load_service import HOST, LoadClient, LoadedService, serve
from solver.model.generator import paper_instance

BODIES, UNPACKED_BYTES, LOAD_SECONDS = 16, 120_000_000, 40
FILLINGS = {"spaces": b" ", "numbers": b"0,", "objects": b"{},"}


def largest_process(service: LoadedService) -> float:
    """In resident megabytes."""
    largest = 0
    for process in service.process.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            largest = max(largest, process.memory_info().rss)
    return largest / 1e6


def under_load(service: LoadedService, name: str) -> Figure:
    filling = FILLINGS[name] * (UNPACKED_BYTES // len(FILLINGS[name]))
    body = gzip.compress(b'{"metadata":{"a":[' + filling + b"0]}}")
    # Large enough to need a helper process too.
    submit = partial(LoadClient(service.port, "light").call, "POST", "/v1/jobs")
    light = paper_instance(130) | {"options": {"time_limit": 0.01}}
    seconds, megabytes = [], []
    with ExitStack() as clients:
        for _ in range(BODIES):
            client = clients.enter_context(closing(HTTPConnection(HOST, service.port)))
            client.request("POST", "/v1/instances/validate", body, {"Authorization": "Bearer heavy"})
        for tick in range(20 * LOAD_SECONDS):
            megabytes.append(largest_process(service))
            if tick % 100 == 0:
                seconds.append(timed(partial(submit, light)))
            time.sleep(0.05)
    seconds.append(timed(partial(submit, light)))
    measured = f"largest process {max(megabytes):.0f} MB; another key answered within {max(seconds):.2f} s"
    met = max(megabytes) < 900 and max(seconds) < 2
    return Figure(f"{BODIES} gzip bombs of {name}", measured, "900 MB, 2 s", met)


def main() -> None:
    met = True
    with serve("heavy,light") as service:
        print("| Case | Measured | Target |\n|---|---|---|")
        for name in sys.argv[1:] or FILLINGS:
            figure = under_load(service, name)
            print(
                f"| {figure.what} | {figure.measured} | {figure.target}{'' if figure.met else ' (missed)'} |"
            )
            met &= figure.met
            time.sleep(2)
    sys.exit(not met)


if __name__ == "__main__":
    main()
