"""`netdesign sweep --url`: a sweep that a service spreads over its workers."""

import threading
from collections.abc import Callable

import typer

from app.cli.client import Json, ServiceClient
from app.cli.display import say
from app.cli.submit import NO_RESULT
from solver.analysis.frontier import Frontier
from solver.analysis.sweep import SweepRequest, wants_unbudgeted_result
from solver.formats import Reading

_UNDER_WAY = ("queued", "running")


def sweep_on_service(
    client: ServiceClient,
    reading: Reading,
    request: SweepRequest,
    overrides: Json,
    on_point: Callable[[Frontier], None],
    stop: threading.Event,
) -> Frontier:
    job_id = _parent(client, reading, request, overrides, stop)
    sweep = client.submit(request.model_dump(exclude_unset=True), f"jobs/{job_id}/sweeps")
    say(f"Sweep {sweep['id']}: {client.url}/v1/sweeps/{sweep['id']}")
    client.wait_in_line(sweep["points"][0]["job_id"], stop)
    while True:
        on_point(frontier := Frontier.model_validate(sweep))
        if sweep["status"] not in _UNDER_WAY:
            return frontier
        if stop.is_set() and not sweep["cancel_requested"]:
            say("Cancelling, to keep the points solved so far. Ctrl-C again leaves at once.")
            client.cancel(sweep["id"], "sweeps")
        sweep = client.after_a_moment(f"sweeps/{sweep['id']}")


def _parent(
    client: ServiceClient, reading: Reading, request: SweepRequest, overrides: Json, stop: threading.Event
) -> str:
    """A sweep is made from a job, which is only solved if the sweep's values depend on it."""
    document = {
        key: value for key, value in reading.to_submit().items() if not key == request.vary == "budget"
    }
    job = client.submit(document | {"options": document.get("options", {}) | overrides})
    if wants_unbudgeted_result(reading.instance, request):
        say(f"Solving without a budget first, to see where the budgets should end: job {job['id']}")
        client.wait_in_line(job["id"], stop)
        while job["status"] in _UNDER_WAY and not stop.is_set():
            job = client.after_a_moment(f"jobs/{job['id']}")
    if job["status"] in _UNDER_WAY:
        client.cancel(job["id"])
    if stop.is_set():
        say("Stopped before the sweep began.")
        raise typer.Exit(NO_RESULT)
    return str(job["id"])
