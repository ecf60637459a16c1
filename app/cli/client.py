"""A client of the HTTP API that carries on through dropped connections and restarts."""

import gzip
import json
import math
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import httpx

from app.cli.errors import CommandError

LONGEST_OUTAGE_SECONDS = 300
# The service pings an idle stream, so a longer silence means that the connection is dead.
_TIMEOUT = httpx.Timeout(60, connect=10)
_PASSING_FAILURES = (429, 502, 503, 504)

Json = dict[str, Any]


class ServerEvent(NamedTuple):
    id: str | None
    kind: str
    data: Json


class ServiceClient:
    def __init__(
        self, url: str, key: str | None, notify: Callable[[str], None], priority: int | None = None
    ) -> None:
        """All that it submits has that priority."""
        if key and not (key.isascii() and key.isprintable()):
            raise CommandError("--key: a key is made of plain ASCII characters")
        self.url, self._notify = url.rstrip("/"), notify
        self._priority = {} if priority is None else {"priority": priority}
        headers = {"Authorization": f"Bearer {key.strip()}"} if key and key.strip() else {}
        try:
            self._http = httpx.Client(base_url=f"{self.url}/v1", headers=headers, timeout=_TIMEOUT)
        except httpx.InvalidURL as error:
            raise CommandError(f"--url {url}: {error}") from None
        if self._http.base_url.scheme not in ("http", "https") or not self._http.base_url.host:
            raise CommandError(f"--url {url}: give an address such as http://127.0.0.1:8000")

    def submit(self, document: Json, path: str = "jobs") -> Json:
        """The idempotency key makes it safe to send again when the answer is lost."""
        headers = {
            "Content-Type": "application/json",
            "Content-Encoding": "gzip",
            "Idempotency-Key": str(uuid.uuid4()),
        }
        body = gzip.compress(json.dumps(document).encode(), compresslevel=1)
        return self._request(
            "POST", path, first_contact=path == "jobs", params=self._priority, content=body, headers=headers
        )

    def start(self, path: str) -> None:
        self._request("POST", path, params=self._priority)

    def keep(self, job_id: str) -> None:
        self._request("PATCH", f"jobs/{job_id}", json={"keep": True})

    def cancel(self, id_: str, kind: str = "jobs") -> None:
        self._request("POST", f"{kind}/{id_}/cancel")

    def after_a_moment(self, path: str) -> Json:
        """A job or a sweep, once it has ended or a second has passed."""
        return self._request("GET", path, params={"wait": 1})

    def wait_in_line(self, job_id: str, stop: threading.Event) -> None:
        """Until the job is the next of its key's to start, say now and then how many are ahead."""
        said = math.inf
        while ahead := self._request("GET", f"jobs/{job_id}").get("queue_position"):
            if ahead <= said / 2:
                self._notify(f"Queued behind {(said := ahead):,} of your jobs.")
            if stop.wait(1):
                return

    def events(self, job_id: str) -> Iterator[ServerEvent]:
        """Every event once, until the job has ended."""
        headers: dict[str, str] = {}
        outage = _Outage(self._notify)
        while True:
            try:
                with self._http.stream("GET", f"jobs/{job_id}/events", headers=headers) as response:
                    _check(response)
                    if response.status_code == httpx.codes.NO_CONTENT:
                        return
                    for event in _parse_events(response.iter_bytes()):
                        outage = _Outage(self._notify)
                        if event.id:
                            headers["Last-Event-ID"] = event.id
                        yield event
                        if event.kind == "result":
                            return
                # A service that shuts down also closes its streams in good order, so ask until it says no.
                outage.wait("the stream closed", quietly=True)
            except (httpx.TransportError, _TryAgain) as error:
                outage.wait(_cause(error))

    def _request(self, method: str, path: str, first_contact: bool = False, **options: Any) -> Json:
        outage = _Outage(self._notify)
        while True:
            try:
                response = self._http.request(method, path, **options)
                _check(response)
                answer: Json = response.json()
                return answer
            except json.JSONDecodeError:
                raise CommandError(
                    f"{self.url} does not answer as a netdesign service; check --url"
                ) from None
            except (httpx.TransportError, _TryAgain) as error:
                if first_contact and isinstance(error, httpx.ConnectError | httpx.ConnectTimeout):
                    advice = "start one with `netdesign serve`, or check --url"
                    raise CommandError(f"no service answers at {self.url} ({error}); {advice}") from None
                first_contact = False
                outage.wait(_cause(error))


class _TryAgain(Exception):
    """The service, or a proxy before it, cannot answer just now."""


class _Outage:
    """Waits a little longer after each failure in a row, and gives up in the end."""

    def __init__(self, notify: Callable[[str], None]) -> None:
        self._notify, self._waited, self._announced = notify, 0.0, False

    def wait(self, cause: str, quietly: bool = False) -> None:
        if self._waited >= LONGEST_OUTAGE_SECONDS:
            raise CommandError(f"gave up on the service after {LONGEST_OUTAGE_SECONDS} seconds ({cause})")
        if not (quietly or self._announced):
            self._announced = True
            self._notify(f"The service is not answering ({cause}). Trying again.")
        pause = min(0.2 + self._waited / 2, 5)
        time.sleep(pause)
        self._waited += pause


def _cause(error: Exception) -> str:
    return str(error) or type(error).__name__


def _check(response: httpx.Response) -> None:
    if response.is_success:
        return
    response.read()
    message = f"{response.url} answered {response.status_code} {response.reason_phrase}"
    if response.status_code == httpx.codes.UNAUTHORIZED:
        message = "the service needs a valid key: set NETDESIGN_API_KEY, or give --key"
    elif response.headers.get("content-type", "").startswith("application/problem+json"):
        problem = response.json()
        faults = [
            f"{f.get('pointer', '')}: {f['detail']}".removeprefix(": ") for f in problem.get("errors", ())
        ]
        message = "\n".join(faults) or problem.get("detail", message)
    raise (_TryAgain if response.status_code in _PASSING_FAILURES else CommandError)(message)


def _parse_events(chunks: Iterable[bytes]) -> Iterator[ServerEvent]:
    """Split as bytes: text splitting would also break at a U+2028 inside a name."""
    fields: dict[str, str] = {}
    unfinished = b""
    for chunk in chunks:
        *lines, unfinished = (unfinished + chunk).split(b"\n")
        for line in lines:
            name, _, value = line.removesuffix(b"\r").decode().partition(":")
            if name == "data":
                fields["data"] = fields.get("data", "") + value
            elif name or value:
                fields[name] = value.removeprefix(" ")
            else:
                if "data" in fields:
                    yield ServerEvent(
                        fields.get("id"), fields.get("event", "message"), json.loads(fields["data"])
                    )
                fields = {}
