"""Runs the application on a socket that is already listening."""

import gc
import signal
import socket

import uvicorn

from app.main import create_app
from app.service import Service
from app.settings import Settings
from worker.shutdown import when_asked_to_stop

SHUTDOWN_SECONDS = 5
# Longer than clients keep an idle connection, so that none is closed just as it is used again.
KEEP_ALIVE_SECONDS = 75


class _Server(uvicorn.Server):
    def __init__(self, service: Service) -> None:
        config = uvicorn.Config(
            create_app(service),
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        )
        super().__init__(config)
        self._service = service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.changes.close()  # Streams and waits would otherwise hold the shutdown up.
        await super().shutdown(sockets)


def run_api(settings: Settings, listener: socket.socket) -> None:
    """Serve until asked to stop."""
    server = _Server(Service(settings))
    gc.freeze()  # Otherwise each full collection walks every imported module, and requests wait for it.
    # Uvicorn takes over two of the signals, and raises them again once it has shut down.
    when_asked_to_stop(lambda: server.handle_exit(signal.SIGTERM, None))
    server.run([listener])
