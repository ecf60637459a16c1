"""Child processes on loopback, which leave nothing running behind them."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

PATIENCE_SECONDS = 90


def wait_until(condition, what="a condition", seconds=PATIENCE_SECONDS):
    """The condition's first true value."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, f"waited {seconds} s for {what}"
        # Asking often would take the processor from what is waited for.
        time.sleep(min(0.02 + waited / 10, 0.15))
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(**settings):
    """This process's environment with only these settings: `api_keys="a"` is NETDESIGN_API_KEYS=a."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NETDESIGN_")}
    return kept | {f"NETDESIGN_{name.upper()}": str(value) for name, value in settings.items()}


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def signal_all(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


class Program:
    """A running program whose output is appended to a file."""

    def __init__(self, command, log: Path, env=None):
        log.parent.mkdir(parents=True, exist_ok=True)
        self._log = log
        with log.open("ab") as output:
            self._log_start = output.tell()
            self.process = psutil.Popen(
                list(map(str, command)), env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        self._seen = {self.process}

    @property
    def output(self):
        return self._log.read_bytes()[self._log_start :].decode(errors="replace")

    def log_lines(self, message=None, **fields):
        whole_lines = self.output.split("\n")[:-1]
        lines = [json.loads(line) for line in whole_lines if line.startswith("{")]
        wanted = fields if message is None else fields | {"message": message}
        return [line for line in lines if wanted.items() <= line.items()]

    def family(self):
        """It and everything that is, or has been seen, under it."""
        with suppress(psutil.NoSuchProcess):
            self._seen.update(self.process.children(recursive=True))
        return sorted(filter(is_alive, self._seen), key=lambda process: process != self.process)

    def kill(self):
        """SIGKILL for the whole family, frozen first so that none can react to another's death."""
        for _ in range(2):
            signal_all(self.family(), signal.SIGSTOP)
        signal_all(self.family(), signal.SIGKILL)
        self.process.wait()
        wait_until(lambda: not self.family(), "killed processes to go")


class Netdesign(Program):
    def __init__(self, arguments, log, wrap=list, **settings):
        super().__init__(wrap([sys.executable, "-m", "app", *arguments]), log, environment(**settings))

    def printed_url(self):
        def printed():
            found = re.search(r"netdesign is at (\S+)", self.output)
            assert found or self.process.poll() is None, self.output
            return found

        return wait_until(printed, "the address to be printed")[1]
