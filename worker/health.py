"""A container's health check: `python -m worker.health` succeeds if a worker on this host is ready."""

import socket
import sys

from worker.settings import WorkerSettings
from worker.store.connections import StoreError, connect
from worker.store.upkeep import Upkeep


def main() -> None:
    settings = WorkerSettings()
    try:
        slots = Upkeep(connect(settings.redis_url), settings.max_attempts).slots()
    except StoreError as error:
        sys.exit(f"The store does not answer: {error}")
    if not any(name.startswith(f"{socket.gethostname()} ") for name in slots):
        sys.exit("No solving process on this host is ready.")


if __name__ == "__main__":
    main()
