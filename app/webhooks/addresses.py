"""Where a webhook may go. An address is judged as it is read by the library that will call it."""

import re
from collections.abc import Iterable

import httpx

_USUAL_PORTS = {"http": 80, "https": 443}
_HOST_AND_PORT = re.compile(r"([\w.-]+|\[[0-9a-fA-F:.]+\])(?::([0-9]{1,5}))?")


def listed_host(entry: str) -> tuple[bytes, int | None]:
    """An entry of NETDESIGN_WEBHOOK_HOSTS. Without a port, it allows every port."""
    try:
        if found := _HOST_AND_PORT.fullmatch(entry):
            return httpx.URL(f"http://{found[1]}").raw_host, int(found[2]) if found[2] else None
    except httpx.InvalidURL:
        pass
    raise ValueError("give whole names or addresses, such as tools.example, 10.0.0.5:8080 or [::1]")


def objection_to(address: str, hosts: Iterable[str]) -> str | None:
    if not (listed := set(map(listed_host, hosts))):
        return "this service sends no webhooks, as NETDESIGN_WEBHOOK_HOSTS names no host"
    try:
        url = httpx.URL(address)
    except (httpx.InvalidURL, UnicodeError):
        return "this is not a valid URL"
    if url.scheme not in _USUAL_PORTS or url.userinfo:
        return "give an http:// or https:// URL with no user name or password"
    port = _USUAL_PORTS[url.scheme] if url.port is None else url.port
    if not 0 < port < 2**16:
        return "its port is not between 1 and 65,535"
    if listed.isdisjoint({(url.raw_host, None), (url.raw_host, port)}):
        return "its host, or its port, is not among NETDESIGN_WEBHOOK_HOSTS: ask the operator to add it"
    return None
