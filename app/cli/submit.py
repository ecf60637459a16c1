"""`netdesign submit`."""

import sys
import threading
from functools import partial
from typing import Annotated, Any

import typer

from app.cli.client import ServiceClient
from app.cli.display import Display, say, summarise
from app.cli.errors import CommandError
from app.cli.inputs import Files, load_instance, with_file_flags
from app.cli.interruption import stop_on_interrupt
from app.cli.outputs import Appraised, Outputs, check_output, write_result
from app.cli.questions import Questions, answer, with_questions
from app.cli.solver_flags import Overrides, with_solver_flags
from solver.analysis.sensitivity import Sensitivity
from solver.formats import ReadSettings
from solver.formats.writers.design import DesignView
from solver.model.limits import Limits
from solver.model.result import Progress, Result

NO_RESULT = 1
# Named, because a later service may send more.
_PROGRESS_FIELDS = ("iteration", "seconds", "phase", "lower_bound", "upper_bound", "gap")

Url = Annotated[str, typer.Option("--url", envvar="NETDESIGN_URL", metavar="URL", help="The service.")]
Key = Annotated[
    str | None,
    typer.Option("--key", envvar="NETDESIGN_API_KEY", metavar="KEY", help="Its API key, if it has keys."),
]
Priority = Annotated[
    int | None,
    typer.Option(
        min=-9, max=9, metavar="N", help="Its order among your queued jobs, highest first: from -9 to 9."
    ),
]


class _ServedResult(Result, extra="allow"):
    """What a later service adds is written out too."""


@with_file_flags
@with_solver_flags
@with_questions
def submit(
    files: Files,
    settings: ReadSettings,
    overrides: Overrides,
    questions: Questions,
    url: Url = "http://127.0.0.1:8000",
    key: Key = None,
    priority: Priority = None,
    name: Annotated[str | None, typer.Option("--name", metavar="TEXT", help="What to call the job.")] = None,
    keep: Annotated[bool, typer.Option("--keep", help="Keep the job from expiring.")] = False,
    output: Outputs = None,
    appraisal: Appraised = False,
) -> None:
    """Solve an instance through a running service.

    Follows the job through dropped connections. Ctrl-C cancels it and keeps the best design so far.
    """
    outputs = {path: check_output(path, inputs=files) for path in output or ()}
    client = ServiceClient(url, key, say, priority)
    # Whether the solve fits in memory is for the service to say.
    reading = load_instance(files, settings, Limits(memory_bytes=sys.maxsize))
    document: dict[str, Any] = reading.to_submit() | ({} if name is None else {"name": name})
    if overrides:
        document = document | {"options": document.get("options", {}) | overrides}

    with stop_on_interrupt() as stop:
        job_id = client.submit(document)["id"]
        say(f"Job {job_id}: {client.url}/#/jobs/{job_id}")
        if keep:
            client.keep(job_id)
        threading.Thread(target=_cancel_on, args=(stop, client, job_id), daemon=True).start()
        client.wait_in_line(job_id, stop)
        instance = reading.instance.model_copy(update={"name": document.get("name")})
        design = DesignView(instance, _follow(client, job_id))
        summarise(design)
        answer(design, questions, partial(_run_tests, client, job_id, stop))
        write_result(design, outputs, appraisal)


def _run_tests(client: ServiceClient, job_id: str, stop: threading.Event) -> Sensitivity:
    """Ctrl-C cancels those that have not ended."""
    path = f"jobs/{job_id}/sensitivity"
    if not stop.is_set():
        say("Running the sensitivity tests, each as a job.")
        client.start(path)
    while not (tests := Sensitivity.model_validate(client.after_a_moment(path))).ended:
        for test in tests.tests if stop.is_set() else ():
            client.cancel(str(test.job_id))
    return tests


def _cancel_on(stop: threading.Event, client: ServiceClient, job_id: str) -> None:
    """On its own thread, because the main one may be waiting on a silent stream."""
    stop.wait()
    say("Cancelling, to keep the best design so far. Ctrl-C again leaves at once.")
    try:
        client.cancel(job_id)
    except CommandError as error:
        say(f"Could not cancel: {error}")


def _follow(client: ServiceClient, job_id: str) -> Result:
    job: dict[str, Any] = {}
    with Display("Waiting for a worker") as display:
        for _, kind, data in client.events(job_id):
            if kind == "status":
                job = data
            elif kind == "progress":
                display.progress(Progress(**{name: data[name] for name in _PROGRESS_FIELDS}))
            elif kind == "result" and data:
                return _ServedResult.model_validate(data)
    say(f"The job failed: {job['error']}" if job.get("error") else "The job ended before it found a design.")
    raise typer.Exit(NO_RESULT)
