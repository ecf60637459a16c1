"""Where the embedded store keeps jobs, and the lock that gives it to one `serve` at a time."""

import fcntl
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from app.cli.errors import CommandError

PRIVATE = 0o700


def default_data_directory() -> Path:
    usual = "Library/Application Support" if sys.platform == "darwin" else ".local/share"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / usual) / "netdesign"


@contextmanager
def store_folder(data_directory: Path) -> Iterator[Path]:
    """A folder inside the data directory that no other user can enter and no other `serve` is using."""
    folder = data_directory / "store"
    with ExitStack() as stack:
        try:
            data_directory.mkdir(PRIVATE, parents=True, exist_ok=True)
            folder.mkdir(PRIVATE, exist_ok=True)
            folder.chmod(PRIVATE)
            lock = stack.enter_context((folder / "serve.lock").open("a"))
        except OSError as error:
            cause = "it is not a directory" if isinstance(error, FileExistsError) else error.strerror
            raise CommandError(
                f"cannot keep data in {data_directory}: {cause}; give another --data-dir"
            ) from None
        if not try_lock(lock):
            advice = "stop that one, or give another --data-dir"
            raise CommandError(f"the data directory {data_directory} is in use by another `serve`; {advice}")
        yield folder


def try_lock(file: IO[str]) -> bool:
    """The kernel frees this lock when its last holder dies, so none is ever stale."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
