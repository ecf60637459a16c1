"""Every link's length, all in one unit."""

from collections.abc import Callable

import numpy as np

from solver.model.document import Costs, Link
from solver.network import Links
from solver.network.dtypes import Floats
from solver.network.instance import Instance
from solver.network.nodes import Nodes

GroundDistances = Callable[[Floats, Floats], Floats]
"""The distances on the ground between pairs of positions."""

_METRES = {"km": 1000.0, "m": 1.0, "miles": 1609.344, "ft": 0.3048}
_USUAL_FACTORS = (1.0, *(_METRES[a] / b for a in ("m", "km", "ft") for b in _METRES.values()))
# A stated length is between these multiples of the one on the map; or, on winding roads, up to the last.
_SHORTEST, _LONGEST, _WINDING = 0.9, 1.45, 3.0


def link_lengths(
    instance: Instance, nodes: Nodes, links: Links, distances: GroundDistances
) -> tuple[Floats, str | None]:
    """NaN where there is none; and the unit, if it can be told.

    A length that is not stated is measured by `distances` and brought to the unit of those that are, unless
    a rate prices the link by the distance between its ends.
    """
    rows, straight = instance.links or [], distances(nodes.position[links.tail], nodes.position[links.head])
    stated = np.array([row.length for row in rows], np.float64) if rows else np.full(len(straight), np.nan)
    measured = straight.copy()
    if drawn := [link for link, row in enumerate(rows) if row.geometry]:
        measured[drawn] = _along([rows[link].geometry or [] for link in drawn], distances)
    both = (stated > 0) & (measured > 0)
    factor = _factor(float(np.median(stated[both] / measured[both]))) if both.any() else 1.0
    by_rate = np.array([_is_priced_by_rate(row, instance.costs) for row in rows] or [True])
    lengths = np.where(np.isnan(stated), np.where(by_rate, straight, measured * factor), stated)
    units = (unit for unit, metres in _METRES.items() if nodes.geographic and factor == 1000 / metres)
    return lengths, next(units, None)


def _factor(ratio: float) -> float:
    fitting = (factor for factor in _USUAL_FACTORS if _SHORTEST < ratio / factor < _LONGEST)
    return 1.0 if _SHORTEST < ratio < _WINDING else next(fitting, ratio)


def _is_priced_by_rate(link: Link, costs: Costs) -> bool:
    is_bought = link.build_cost is None and link.status != "existing"
    return bool((is_bought and costs.build_per_length) or (link.unit_cost is None and costs.unit_per_length))


def _along(lines: list[list[list[float]]], distances: GroundDistances) -> Floats:
    points = np.array([point[:2] for line in lines for point in line])
    line = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    step = np.flatnonzero(line[1:] == line[:-1])
    return np.bincount(line[step], distances(points[step], points[step + 1]), len(lines)).astype(np.float64)
