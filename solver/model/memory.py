"""An estimate of a solve's peak memory."""

from collections.abc import Sequence

LANES = 16


def estimate_memory(nodes: int, links: int, demands_by_origin: Sequence[int]) -> int:
    lanes = sum(-(-count // LANES) * LANES for count in demands_by_origin)
    return 300 * 2**20 + 12 * lanes * nodes + 8 * len(demands_by_origin) * links + 400 * links
