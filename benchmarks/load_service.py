"""A throwaway `netdesign serve` for the load benchmark, and clients light enough not to be its bottleneck."""

import json
import os
import re
import selectors
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

HOST = "127.0.0.1"
PATIENCE_SECONDS = 600


class LoadClient:
    def __init__(self, port: int, key: str = "") -> None:
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._connection = HTTPConnection(HOST, port, timeout=PATIENCE_SECONDS)

    def call(self, method: str, path: str, body: Any = None) -> Any:
        self._connection.request(
            method, path, None if body is None else json.dumps(body).encode(), self._headers
        )
        response = self._connection.getresponse()
        answer = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path} answered {response.status}: {answer.decode()}")
        return json.loads(answer or "null")

    def solve(self, instance: dict[str, Any]) -> Any:
        job = self.call("POST", "/v1/jobs?wait=60", instance)
        return self.call("GET", job["urls"]["result"])


class LoadedService(NamedTuple):
    port: int
    process: psutil.Process

    def memory(self) -> dict[str, float]:
        """Resident megabytes of each part, with its children."""
        sizes = {}
        for part in self.process.children():
            name = next((word for word in part.cmdline() if word in ("api", "worker")), "store")
            sizes[name] = sum(each.memory_info().rss for each in [part, *part.children()]) / 1e6
        return sizes


@contextmanager
def serve(keys: str = "") -> Iterator[LoadedService]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NETDESIGN_")}
    environment["NETDESIGN_API_KEYS"] = keys
    with tempfile.TemporaryDirectory() as directory, (Path(directory) / "log").open("w") as log:
        command = [sys.executable, "-m", "app", "serve", "--port", "0", "--data-dir", directory]
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True
        ) as server:
            try:
                address = re.search(r":(\d+) ", server.stdout.readline() if server.stdout else "")
                if address is None:
                    raise RuntimeError(Path(log.name).read_text())
                _wait_for_both_slots(int(address[1]))
                yield LoadedService(int(address[1]), psutil.Process(server.pid))
            finally:
                server.terminate()


def _wait_for_both_slots(port: int) -> None:
    client, deadline = LoadClient(port), time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            if client.call("GET", "/readyz")["workers"] == 2:
                return
        except RuntimeError:
            pass
        time.sleep(0.2)
    raise TimeoutError("the worker did not start")


def read_streams(port: int, job_ids: list[str], parent: Connection) -> None:
    """Open a stream for each id, and say so. When all have closed, send how many ended in a result."""
    selector = selectors.DefaultSelector()
    for job_id in job_ids:
        stream = socket.create_connection((HOST, port))
        request = f"GET /v1/jobs/{job_id}/events HTTP/1.1\r\nHost: {HOST}\r\nConnection: close\r\n\r\n"
        stream.sendall(request.encode())
        stream.recv(1)
        selector.register(stream, selectors.EVENT_READ, bytearray())
    parent.send("open")
    results, marker = 0, b"\nevent: result\n"
    while selector.get_map() and (ready := selector.select(PATIENCE_SECONDS)):
        for key, _ in ready:
            received = os.read(key.fd, 2**20)
            text = key.data + received
            results += marker in text
            key.data[:] = text[1 - len(marker) :]
            if not received:
                selector.unregister(key.fd)
    parent.send(results)
