"""Random instances of the paper's test class."""

from typing import Any

import numpy as np


def paper_instance(nodes: int, seed: int = 0) -> dict[str, Any]:
    """Points in a 100 × 100 square, every pair a candidate, and one unit of demand each way."""
    points = np.random.default_rng(seed).uniform(0, 100, (nodes, 2)).tolist()
    return {
        "name": f"paper-{nodes}-{seed}",
        "nodes": [{"id": number, "x": x, "y": y} for number, (x, y) in enumerate(points, 1)],
        "costs": {"build_per_length": 10, "unit_per_length": 1},
        "uniform_demand": 1,
    }
