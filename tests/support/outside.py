"""The commands of docker-compose.yml, as separate processes around a real Redis server."""

import re
from pathlib import Path

import redis
import yaml

from tests.support.client import Client
from tests.support.processes import Netdesign, Program, environment, free_port, wait_until

COMPOSE = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())["services"]


def _with_defaults(text):
    return re.sub(r"\$\{\w+:-(.*?)\}", r"\1", text)


class Deployment(Client):
    """Only addresses differ from Compose: everything listens on a free port of loopback."""

    def __init__(self, directory: Path, **settings):
        self._directory, self._programs = directory, []
        self._redis_port, self._api_port = free_port(), free_port()
        self.redis_url = f"redis://127.0.0.1:{self._redis_port}/0"
        self.settings = settings | {"redis_url": self.redis_url}
        self.store = redis.Redis.from_url(self.redis_url, retry=None)
        super().__init__(f"http://127.0.0.1:{self._api_port}")

    def start_redis(self):
        where = ["--bind", "127.0.0.1", "--port", self._redis_port, "--dir", self._directory]
        command = [*map(_with_defaults, COMPOSE["redis"]["command"]), *where]
        self.redis = self._keep(Program(command, self._directory / "redis.log"))
        wait_until(lambda: "Ready to accept connections" in self.redis.output, "Redis to start")

    def start_api(self, **settings):
        self.api = self.start("api", "--host", "127.0.0.1", "--port", self._api_port, **settings)
        wait_until(lambda: self.status_of("/healthz") == 200, "the API to answer")

    def start(self, name, *arguments, **settings):
        theirs = COMPOSE[name]["environment"].items()
        theirs = {key.removeprefix("NETDESIGN_").lower(): _with_defaults(value) for key, value in theirs}
        log = self._directory / f"{name}-{len(self._programs)}.log"
        command = [*COMPOSE[name]["command"], *arguments]
        return self._keep(Netdesign(command, log, **theirs | self.settings | settings))

    def run(self, name, command, **settings):
        """Any other program, with only these settings."""
        return self._keep(Program(command, self._directory / f"{name}.log", environment(**settings)))

    def also_close(self, other):
        self._programs += other._programs
        other._programs = self._programs

    def close(self):
        self.http.close()
        self.store.close()
        for program in reversed(self._programs):
            program.kill()

    def _keep(self, program):
        self._programs.append(program)
        return program
