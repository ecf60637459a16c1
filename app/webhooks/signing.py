"""Secrets, and the headers that prove where a message came from."""

import base64
import hmac
from collections.abc import Iterable

_PREFIX = "whsec_"


def key_of(secret: str) -> bytes:
    """Raises `ValueError`, in words that do not quote the secret."""
    text = secret.removeprefix(_PREFIX)
    try:
        key = base64.b64decode(text + "=" * (-len(text) % 4), validate=True)
    except ValueError:
        key = b""
    if not key:
        raise ValueError(f"give {_PREFIX} and then base64, as from `openssl rand -base64 32`")
    return key


def signed_headers(secrets: Iterable[str], message_id: str, timestamp: int, body: bytes) -> dict[str, str]:
    """With a signature for each secret, so that one can be replaced while receivers still hold the other."""
    content = f"{message_id}.{timestamp}.".encode() + body
    digests = (hmac.digest(key_of(secret), content, "sha256") for secret in secrets)
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": " ".join(f"v1,{base64.b64encode(digest).decode()}" for digest in digests),
    }
