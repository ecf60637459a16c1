"""`netdesign serve`, on a free port and a directory of its own."""

from contextlib import contextmanager
from pathlib import Path

import redis

from tests.support.client import Client
from tests.support.processes import Netdesign, wait_until

KEYS = ("first-3f9a1c", "second-77b2e0")
FRIEND = "https://maps.example"


class RunningService(Client):
    """`.url`, `.http` (which sends the first key, if there are keys) and the methods of `Client`."""

    def __init__(self, directory: Path, port=0, **settings):
        self.data_dir = directory / "data"
        arguments = ["serve", "--port", port, "--data-dir", self.data_dir]
        self.program = Netdesign(arguments, directory / "serve.log", **settings)
        try:
            super().__init__(self.program.printed_url(), settings.get("api_keys", "").split(",")[0])
        except BaseException:
            self.program.kill()
            raise

    def part(self, name):
        """The process that is now the `store`, `api` or `worker`."""

        def find():
            for child in self.program.process.children():
                if name in child.cmdline() or (name == "store" and "valkey" in child.name()):
                    return child
            return None

        return wait_until(find, f"the {name} to be running")

    def store(self):
        return redis.Redis.from_url(self.part("api").environ()["NETDESIGN_REDIS_URL"])

    def close(self):
        self.http.close()
        self.program.kill()


@contextmanager
def running_service(directory: Path, *, ready=True, **settings):
    """`running_service(tmp_path, api_keys="one,two")` sets NETDESIGN_API_KEYS, and so on."""
    service = RunningService(directory, **settings)
    try:
        if ready:
            service.wait_until_ready()
        yield service
    finally:
        service.close()
