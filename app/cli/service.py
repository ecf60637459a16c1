"""`netdesign serve`, `api` and `worker`. Each imports its half only when run, to keep `--help` quick."""

import signal
import socket
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from pydantic import ValidationError

from app.cli.errors import CommandError
from worker.shutdown import end_with_parent

if TYPE_CHECKING:
    from app.settings import Settings

Host = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Where to listen. Default: 127.0.0.1.")]
Port = Annotated[
    int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 8000. 0 takes any free port.")
]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Jobs to run at once. Default: 2.")]
DataDirectory = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where jobs are kept. Default: ~/.local/share/netdesign.")
]
# What `serve` passes to the parts that it starts.
Parent = Annotated[int | None, typer.Option(hidden=True)]
Socket = Annotated[int | None, typer.Option("--socket", hidden=True)]


def serve(
    host: Host = None, port: Port = None, data_dir: DataDirectory = None, workers: Workers = None
) -> None:
    """Run the API, the page, a worker and the store.

    With NETDESIGN_REDIS_URL set, that server is used in place of the embedded store.
    """
    settings = _prepare(None, host=host, port=port, data_dir=data_dir, workers=workers)
    from app.launcher.serve import run_service

    run_service(settings)


def api(host: Host = None, port: Port = None, inherited: Socket = None, parent: Parent = None) -> None:
    """Run only the API and the page, on the store at NETDESIGN_REDIS_URL."""
    settings = _prepare(parent, host=host, port=port)
    from app.launcher.listener import listen, url_of

    if inherited is None:
        listener = listen(settings)
        print(f"netdesign is at {url_of(listener)} (API reference at /docs).", flush=True)
    else:
        listener = socket.socket(fileno=inherited)
    from app.server import run_api

    run_api(settings, listener)


def worker(workers: Workers = None, parent: Parent = None) -> None:
    """Run only a worker, on the store at NETDESIGN_REDIS_URL."""
    settings = _prepare(parent, workers=workers)
    from worker.main import run_worker

    raise typer.Exit(run_worker(settings))


def _prepare(parent: int | None, **flags: Any) -> "Settings":
    """Read the settings, of which flags outrank the environment, and start logging."""
    if sys.platform == "win32":
        raise CommandError("the service runs on Linux and macOS; on Windows, use WSL or Docker Compose")
    from app.launcher.machine import find_a_temporary_folder
    from app.settings import Settings
    from worker.logs import configure_logging
    from worker.settings import faults_in_settings

    if parent is not None:
        end_with_parent(parent, signal.SIGTERM)
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        raise CommandError(faults_in_settings(error)) from None
    configure_logging(settings)
    find_a_temporary_folder()
    return settings
