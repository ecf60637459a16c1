"""Starts the three parts, and says where to find them."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from http.client import HTTPConnection, HTTPException

from app.cli.errors import CommandError
from app.launcher.data_directory import default_data_directory, store_folder
from app.launcher.embedded_store import EmbeddedStore, answers
from app.launcher.listener import listen, url_of
from app.launcher.machine import usable_memory
from app.launcher.supervisor import Supervisor
from app.settings import Settings

STORE_SHARE_OF_MEMORY = 0.25


def run_service(settings: Settings) -> None:
    memory = usable_memory()
    environment = os.environ | {"NETDESIGN_WORKERS": str(settings.workers), "NETDESIGN_HOST": settings.host}
    with ExitStack() as resources:
        # Held here, the port stays ours while the API restarts, and connections wait for it.
        listener = resources.enter_context(listen(settings))
        store, where = None, "the store at NETDESIGN_REDIS_URL"
        if "redis_url" not in settings.model_fields_set:
            directory = (settings.data_dir or default_data_directory()).expanduser().absolute()
            folder = resources.enter_context(store_folder(directory))
            store = EmbeddedStore(folder, settings.store_memory or int(memory * STORE_SHARE_OF_MEMORY))
            environment["NETDESIGN_REDIS_URL"], where = (
                resources.enter_context(store.address()),
                str(directory),
            )
            environment["NETDESIGN_WORKER_MEMORY"] = str(memory)

        supervisor = resources.enter_context(Supervisor())
        if store:
            (server,) = supervisor.start(store=store.start)
            server.explain = store.trouble
            if not supervisor.wait_until(partial(answers, environment["NETDESIGN_REDIS_URL"]), server):
                raise store.failure()
        api, _ = supervisor.start(
            api=partial(
                _start, ["api", "--socket", str(listener.fileno())], environment, [listener.fileno()]
            ),
            worker=partial(_start, ["worker"], environment, []),
        )
        if not supervisor.wait_until(partial(_is_answering, listener), api):
            raise CommandError("the API did not start; the log above says why")
        print(
            f"netdesign is at {url_of(listener)} (API reference at /docs). Jobs are kept in {where}.",
            flush=True,
        )
        supervisor.run()


def _start(arguments: list[str], environment: dict[str, str], files: list[int]) -> subprocess.Popen[bytes]:
    # -P: a folder named `app` in the working directory must not stand in for this package.
    # A session of its own keeps Ctrl-C from the child, so that the parts stop in order.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "app", *arguments, "--parent", str(os.getpid())],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,  # Logs go to standard error; this is Celery's chatter.
        pass_fds=files,
        start_new_session=True,
    )


def _is_answering(listener: socket.socket) -> bool:
    host, port, *_ = listener.getsockname()
    connection = HTTPConnection({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port, timeout=0.5)
    try:
        connection.request("GET", "/healthz")
        connection.getresponse()
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
    return True
