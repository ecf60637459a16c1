"""The API's listening socket."""

import errno
import ipaddress
import resource
import socket
from contextlib import suppress

from app.cli.errors import CommandError
from app.settings import Settings

BACKLOG = 2048
OPEN_FILES = 10_240
DEAD_PEER_SECONDS = 120


def listen(settings: Settings) -> socket.socket:
    host, port = settings.host.strip("[]"), settings.port
    try:
        found = socket.getaddrinfo(host or "0.0.0.0", port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda candidate: candidate[0] != socket.AF_INET)
        check_exposure(str(address[0]), settings)
        listener = socket.create_server(address, family=family, backlog=BACKLOG)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise CommandError(
                f"port {port} is in use; stop what holds it, or give another with --port"
            ) from None
        raise CommandError(f"cannot listen on {host}, port {port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        # Connections inherit this, so the kernel drops a reader that has vanished or stopped reading.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, DEAD_PEER_SECONDS * 1000)
    _allow_many_connections()
    return listener


def url_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def check_exposure(address: str, settings: Settings) -> None:
    if not (ipaddress.ip_address(address).is_loopback or settings.api_keys or settings.allow_no_keys):
        raise CommandError(
            f"listening on {address} without keys would let anyone on the network read and delete jobs; "
            "set NETDESIGN_API_KEYS, or NETDESIGN_ALLOW_NO_KEYS=true if something else guards the port"
        )


def _allow_many_connections() -> None:
    """Each open stream is a file, and some systems allow 256 unless asked."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
