"""The service under load, on loopback: `python -m benchmarks.load`.

It starts its own `netdesign serve` with default settings, and exits 1 if a target is missed.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.load_service import LoadClient, LoadedService, read_streams, serve
from solver import Instance, solve
from solver.model.generator import paper_instance

SMALL, MEDIUM, LONG = 10, 65, 130
STATUS_SECONDS = 10
MOST_MEMORY_GROWTH = 1.10


class Figure(NamedTuple):
    what: str
    measured: str
    target: str
    met: bool


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def idle_latency(service: LoadedService) -> Figure:
    client, seconds = LoadClient(service.port), []
    for seed in range(50):
        seconds.append(timed(partial(client.solve, paper_instance(SMALL, seed))))
        time.sleep(0.05)
    measured = f"median {1000 * median(seconds):.0f} ms, worst of 50 {1000 * max(seconds):.0f} ms"
    return Figure(f"Submit to result, {SMALL} nodes", measured, "under 100 ms", median(seconds) < 0.1)


def overhead(service: LoadedService, seeds: int) -> Figure:
    """The same instances through the library and the service in turn, the best of three each.

    The paper's method stops by its own rules, so both do the same work, which a time limit would hide.
    """
    client, library, served = LoadClient(service.port), 0.0, 0.0
    solve(Instance.model_validate(paper_instance(SMALL)))
    for seed in range(seeds):
        document = paper_instance(MEDIUM, seed) | {"options": {"method": "paper"}}
        ways = partial(solve, Instance.model_validate(document)), partial(client.solve, document)
        direct, through = np.min([[timed(way) for way in ways] for _ in range(3)], axis=0)
        library, served = library + direct, served + through
    measured = f"{served / seeds:.2f} s against {library / seeds:.2f} s ({served / library - 1:+.1%})"
    return Figure(f"{MEDIUM} nodes, against the library", measured, "within 10%", served < 1.1 * library)


def many_jobs(service: LoadedService, jobs: int, clients: int) -> Figure:
    """Each client submits all of its jobs, so that a queue builds up, and then collects them."""

    def submit_and_collect(first_seed: int) -> int:
        client, seeds = LoadClient(service.port), range(first_seed, jobs, clients)
        accepted = [client.call("POST", "/v1/jobs", paper_instance(SMALL, seed)) for seed in seeds]
        ended = [client.call("GET", f"{job['urls']['self']}?wait=60") for job in accepted]
        once = [job for job in ended if (job["status"], job["attempts"]) == ("succeeded", 1)]
        return sum(client.call("GET", job["urls"]["result"])["optimal"] for job in once)

    began = time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        solved = sum(pool.map(submit_and_collect, range(clients)))
    measured = f"{jobs - solved} lost, {jobs / (time.perf_counter() - began):.0f} jobs a second"
    return Figure(f"{jobs:,} small jobs from {clients} clients", measured, "none lost", solved == jobs)


def open_streams(service: LoadedService, streams: int) -> Figure:
    """Every stream follows a job that is running on every core, and is read to its end."""
    client = LoadClient(service.port)
    job = client.call("POST", "/v1/jobs", paper_instance(LONG) | {"options": {"gap": 0, "time_limit": 600}})
    ours, theirs = multiprocessing.Pipe()
    arguments = service.port, [job["id"]] * streams, theirs
    reader = multiprocessing.get_context("spawn").Process(target=read_streams, args=arguments, daemon=True)
    reader.start()
    theirs.close()
    ours.recv()
    seconds, deadline = [], time.monotonic() + STATUS_SECONDS
    while time.monotonic() < deadline:
        seconds.append(timed(partial(client.call, "GET", job["urls"]["self"])))
        time.sleep(0.005)
    client.call("POST", job["urls"]["cancel"])
    whole = ours.recv()
    reader.join()
    p50, p99 = 1000 * np.percentile(seconds, [50, 99])
    measured = f"median {p50:.0f} ms, p99 {p99:.0f} ms; {whole} streams ended in the result"
    return Figure(
        f"Status with {streams} open streams", measured, "p99 under 100 ms", p99 < 100 and whole == streams
    )


def memory_growth(before: dict[str, float], after: dict[str, float]) -> Figure:
    """The store keeps every job, so it is shown but only the other two have to stay flat."""
    measured = ", ".join(f"{part} {before[part]:.0f} to {after[part]:.0f} MB" for part in sorted(before))
    flat = all(after[part] < MOST_MEMORY_GROWTH * before[part] for part in ("api", "worker"))
    return Figure(
        "Memory, after one round of the load and after two", measured, "flat but for the store", flat
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("jobs", 1000), ("clients", 50), ("streams", 500), ("seeds", 3)):
        parser.add_argument(f"--{name}", type=int, default=default, help=f"default: {default}")
    size = parser.parse_args()
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, size.streams + 100), hard))

    figures: list[Figure] = []

    def show(figure: Figure) -> None:
        figures.append(figure)
        print(f"| {figure.what} | {figure.measured} | {figure.target}{'' if figure.met else ' (missed)'} |")

    with serve() as service:
        print("| Case | Measured | Target |\n|---|---|---|")
        show(idle_latency(service))
        if size.seeds:
            show(overhead(service, size.seeds))
        memory = []
        for _ in range(2):
            show(many_jobs(service, size.jobs, size.clients))
            show(open_streams(service, size.streams))
            memory.append(service.memory())
        show(memory_growth(*memory))
    sys.exit(not all(figure.met for figure in figures))


if __name__ == "__main__":
    main()
