"""Appraisal over the API, while another client polls: python -m benchmarks.appraisal --help"""

import argparse
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.instances import name_of, read_instance
from benchmarks.load_service import LoadClient, serve
from benchmarks.trace import print_header, print_row
from solver import Instance
from solver.analysis.choices import options_of
from solver.network import build_network
from solver.network.carriage import carry

CHECKED = 4
POLL_SECONDS = 0.02


def main() -> None:
    arguments = _arguments()
    with serve() as service:
        print_header("instance", "built", "appraised", "of", "pages", "s", "slowest poll ms", "worst error")
        for path in arguments.instances:
            client, instance = LoadClient(service.port), read_instance(path)
            document = instance.model_dump(exclude_unset=True) | {
                "options": {"time_limit": arguments.time_limit}
            }
            job = client.call("POST", "/v1/jobs", document)
            while job["finished_at"] is None:
                job = client.call("GET", f"{job['urls']['self']}?wait=60")
            link_ids = [link["id"] for link in client.call("GET", job["urls"]["result"])["links"]]

            done, polls = threading.Event(), list[float]()
            poller = threading.Thread(target=_poll, args=(service.port, job["urls"]["self"], done, polls))
            poller.start()
            started = time.monotonic()
            try:
                pages = _pages(client, job["urls"]["appraisal"], arguments.pages)
            finally:
                seconds = time.monotonic() - started
                done.set()
                poller.join()
            choices = [choice for page in pages for choice in page["choices"]]
            counts = sum(choice["built"] for choice in choices), len(choices), pages[0]["total"], len(pages)
            error = _worst_error(instance, link_ids, choices)
            print_row(
                name_of(path), *map(str, counts), f"{seconds:.2f}", f"{max(polls) * 1000:.0f}", f"{error:.0e}"
            )


def _pages(client: LoadClient, path: str, most: int) -> list[Any]:
    pages = [client.call("GET", path)]
    while pages[-1]["next_cursor"] and len(pages) < most:
        pages.append(client.call("GET", f"{path}?cursor={pages[-1]['next_cursor']}"))
    return pages


def _poll(port: int, path: str, done: threading.Event, seconds: list[float]) -> None:
    client = LoadClient(port)
    while not (seconds and done.wait(POLL_SECONDS)):
        started = time.monotonic()
        client.call("GET", path)
        seconds.append(time.monotonic() - started)


def _worst_error(instance: Instance, link_ids: list[str], choices: list[Any]) -> float:
    """A few benefits against costing each design, as a share of the design's running cost."""
    network = build_network(instance)
    design = network.link_mask(link_ids)
    links = {(option.kind, option.id): option.links for option in options_of(network, design)}
    as_it_is, errors = carry(network, design), [0.0]
    assert as_it_is is not None
    for choice in choices[:: max(len(choices) // CHECKED, 1)]:
        changed = design.copy()
        changed[links[choice["kind"], choice["id"]]] = not choice["built"]
        otherwise = carry(network, changed)
        if otherwise is None or choice["benefit"] is None:
            errors.append(0 if otherwise is choice["benefit"] else np.inf)
        else:
            errors.append(abs(abs(otherwise.cost - as_it_is.cost) - choice["benefit"]) / (as_it_is.cost or 1))
    return max(errors)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Solve each instance on a service, and time its appraisal.")
    parser.add_argument("instances", type=Path, nargs="+", help=".json or .json.gz files")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--pages", type=int, default=4, help="the most pages to ask for")
    return parser.parse_args()


if __name__ == "__main__":
    main()
