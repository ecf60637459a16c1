"""Splits that have been worked out, so that a design is costed once however often it is asked about.

Each is filed under a digest of its whole traffic, so none can be taken for another design's.
"""

import hashlib
import io
import math
import threading
from collections.abc import Callable, Iterable

import numpy as np

from solver.network.flows.splitting import Split, cheapest_split
from solver.network.flows.traffic import Steps, Traffic

# Two numbers for each arc that a path crosses: about 25 MB, or some dozens of large splits.
_MOST_STEPS = 1_500_000
_MOST_SPLITS = 64

_splits: dict[str, Split] = {}
"""From the least recently used."""
_lock = threading.Lock()


def split_once(traffic: Traffic, should_stop: Callable[[], bool]) -> Split:
    digest = _digest(traffic)
    split = _splits.get(digest) or cheapest_split(traffic, should_stop=should_stop)
    if split.cost < math.inf or split.bound == math.inf:  # Otherwise it was stopped.
        _remember(digest, split)
    return split


def write_splits(traffics: Iterable[Traffic]) -> bytes:
    """Those of them that are remembered, for another process; empty if none is."""
    known = {digest: split for digest in map(_digest, traffics) if (split := _splits.get(digest))}
    file = io.BytesIO()
    for digest, (cost, bound, toll, paths, amount, unserved, effort) in known.items():
        for part in (digest, cost, bound, effort, toll, amount, unserved, *paths):
            np.save(file, part, allow_pickle=False)
    return file.getvalue()


def read_splits(written: bytes) -> None:
    """Remember what `write_splits` wrote."""
    file = io.BytesIO(written)
    while file.tell() < len(written):
        digest, cost, bound, effort = (np.load(file).item() for _ in range(4))
        toll, amount, unserved, *paths = (np.load(file) for _ in range(6))
        _remember(digest, Split(cost, bound, toll, Steps(*paths), amount, unserved, effort))


def forget_splits() -> None:
    with _lock:
        _splits.clear()


def _remember(digest: str, split: Split) -> None:
    for array in (split.toll, split.amount, split.unserved, *split.paths):
        array.flags.writeable = False  # Every later caller gets the same ones.
    with _lock:
        _splits.pop(digest, None)
        _splits[digest] = split
        while len(_splits) > _MOST_SPLITS or (
            len(_splits) > 1 and sum(len(each.paths.arc) for each in _splits.values()) > _MOST_STEPS
        ):
            del _splits[next(iter(_splits))]


def _digest(traffic: Traffic) -> str:
    digest = hashlib.sha256()
    for part in map(np.asarray, traffic):
        digest.update(f"{part.dtype}{part.shape}".encode() + part.tobytes())
    return digest.hexdigest()
