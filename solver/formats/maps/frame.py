"""The coordinates that all the tables of an import share, and distances in them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.formats.maps import crs
from solver.formats.settings import Coordinates
from solver.network.dtypes import Floats
from solver.network.nodes import EARTH_RADIUS_KM, Nodes

# Grids made for measuring, such as UTM and national ones, stay well within this of true scale.
_SCALE_TOLERANCE = 0.005
_METRE_IN_DEGREES = 1e-5
_METRES_PER_DEGREE = math.radians(1000 * EARTH_RADIUS_KM)
_NEAR_SHARE = 1e-6
_SAMPLE = 200


@dataclass(frozen=True)
class Frame:
    coordinates: Coordinates = "plane"
    system: str | None = None
    """The input's own. Longitude and latitude are held in WGS 84, whatever it is."""
    is_distorted: bool = False
    """Whether distances on the map are too far from those on the ground to stand for them."""
    extent: float = 0
    near: float = 0
    """Positions this close are one place."""
    narrowing: float = 1
    """The length of a unit of x, in units of y."""

    @property
    def metres(self) -> float | None:
        """The size of the unit that distances are in."""
        if self.coordinates == "lonlat":
            return 1000
        return crs.unit_of(self.system)[1] if self.system else None

    @property
    def measure(self) -> str:
        if self.coordinates == "lonlat":
            return "great-circle km"
        return (
            f"the unit of the coordinates ({crs.unit_of(self.system)[0]})"
            if self.system
            else "the coordinates' units"
        )

    def distances(self, starts: Floats, ends: Floats) -> Floats:
        if self.is_distorted and self.system:
            return crs.true_metres(starts, ends, self.system) / crs.unit_of(self.system)[1]
        if self.coordinates == "plane":
            return np.asarray(np.hypot(*(ends - starts).T))
        (lon_a, lat_a), (lon_b, lat_b) = np.radians(starts.T), np.radians(ends.T)
        across = np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
        haversine = (np.sin((lat_b - lat_a) / 2) ** 2 + across).clip(0, 1)
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine)))

    def metres_per_step(self, points: Floats) -> Floats:
        """What a unit of `flat` coordinates is on the ground at these points; 1 if that is not known."""
        if self.coordinates == "lonlat":
            return np.full(len(points), _METRES_PER_DEGREE)
        if not self.is_distorted:
            return np.full(len(points), self.metres or 1)
        return np.minimum(*(self.distances(points, points + step) for step in np.eye(2))) * (self.metres or 1)

    @property
    def near_metres(self) -> float:
        return self.near * (_METRES_PER_DEGREE if self.coordinates == "lonlat" else self.metres or 1)

    def spelled(self, position: Iterable[float]) -> str:
        """As a GIS would take it."""
        return "({:.9g}, {:.9g})".format(*position)

    def flat(self, points: Floats) -> Floats:
        """With both axes to one scale, for finding what is nearest."""
        return np.asarray(points * (self.narrowing, 1))


def frame_of(points: Floats, coordinates: Coordinates, system: str | None, is_mixed: bool) -> Frame:
    """`is_mixed` says that some points came from another system, and so cannot match exactly."""
    if not len(points):
        return Frame(coordinates, system)
    extent = float(np.ptp(points, axis=0).max())
    if coordinates == "lonlat":
        narrowing = max(float(np.cos(np.radians(np.median(points[:, 1])))), 0.01)
        return Frame(coordinates, system, False, extent, _METRE_IN_DEGREES, narrowing)
    near = _NEAR_SHARE * extent
    if system is None:
        return Frame(coordinates, None, False, extent, near)
    metres = crs.unit_of(system)[1]
    sample = points[:: max(1, len(points) // _SAMPLE)]
    scales = np.concatenate([crs.true_metres(sample, sample + step, system) for step in np.eye(2)]) / metres
    is_distorted = bool(np.isfinite(scales).all() and np.abs(scales - 1).max() > _SCALE_TOLERANCE)
    return Frame(coordinates, system, is_distorted, extent, max(near, is_mixed / metres))


def frame_of_instance(nodes: Nodes, system: str | None) -> Frame:
    """Enough to measure with. `system` is the instance's `crs`."""
    if nodes.geographic:
        return Frame("lonlat")
    known = crs.coded_system(system) if system else None
    points = nodes.position[~np.isnan(nodes.position[:, 0])]
    return frame_of(points, "plane", known, False) if known and not crs.is_geographic(known) else Frame()
