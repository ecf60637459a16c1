"""Where a design's nodes and links fall on a sheet of paper."""

from typing import NamedTuple

import numpy as np

from solver.formats.writers.design import DesignView
from solver.formats.writers.layout import fill_in, lay_out
from solver.formats.writers.rows import LinkRow
from solver.network.dtypes import Floats
from solver.network.nodes import EARTH_RADIUS_KM

# In a made-up layout, links left out of the design are slack, so that the design sets the shape.
_UNBUILT_LENGTH = 4.0


class Drawing(NamedTuple):
    nodes: Floats
    lines: list[Floats]
    """One per link that was asked for."""
    height: float
    made_up: int
    """How many nodes have a position that the instance did not give."""
    km_per_pixel: float | None


def draw(design: DesignView, rows: list[LinkRow], width: float, tallest: float) -> Drawing:
    """Fit the design into a box, north up, with y growing downwards."""
    shapes = [np.array([p[:2] for p in link.geometry]) if link.geometry else None for link in rows]
    position = design.nodes.position.copy()
    for link, shape in zip(rows, shapes, strict=True):
        for node, end in ((link.tail, 0), (link.head, -1)):
            if shape is not None and np.isnan(position[node, 0]):
                position[node] = shape[end]
    made_up = int(np.isnan(position[:, 0]).sum())
    if design.nodes.geographic:
        position, shapes = _project(position, shapes)

    links = design.network.links
    tail, head = links.tail[links.usable], links.head[links.usable]
    if made_up == len(position):
        position = lay_out(made_up, tail, head, np.where(design.chosen[links.usable], 1, _UNBUILT_LENGTH))
    else:
        position = fill_in(position, tail, head)
    lines = [
        position[[link.tail, link.head]] if shape is None else shape
        for link, shape in zip(rows, shapes, strict=True)
    ]

    everything = np.concatenate([position, *lines])
    low, high = everything.min(axis=0), everything.max(axis=0)
    units_per_pixel = max((high - low) / (width, tallest)) or 1
    height = (high[1] - low[1]) / units_per_pixel

    def on_paper(points: Floats) -> Floats:
        fitted: Floats = (points - (low + high) / 2) / units_per_pixel * (1, -1) + (width / 2, height / 2)
        return fitted

    km = (
        float(np.radians(units_per_pixel)) * EARTH_RADIUS_KM
        if design.nodes.geographic and (high > low).any()
        else None
    )
    return Drawing(on_paper(position), [on_paper(line) for line in lines], height, made_up, km)


def _project(position: Floats, shapes: list[Floats | None]) -> tuple[Floats, list[Floats | None]]:
    """Equirectangular, true at the middle latitude, with its seam in the widest empty band of longitude."""
    known = np.concatenate([position[~np.isnan(position[:, 0])], *(s for s in shapes if s is not None)])
    longitudes = np.sort(known[:, 0] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    seam = longitudes[gaps.argmax()] + gaps.max() / 2
    squeeze = max(np.cos(np.radians((known[:, 1].min() + known[:, 1].max()) / 2)), 0.05)

    def flat(points: Floats) -> Floats:
        return np.column_stack([(points[:, 0] - seam) % 360 * squeeze, points[:, 1]])

    return flat(position), [None if shape is None else flat(shape) for shape in shapes]
