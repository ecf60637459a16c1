"""The nodes of a document, and the distances between them."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np

from solver.model.document import Document, Node
from solver.model.faults import Faults
from solver.network.dtypes import Floats, Ints, Mask

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Nodes:
    ids: list[str]
    index: dict[str, int]
    through: Mask
    position: Floats
    """[node, axis]: x and y, or longitude and latitude; NaN for a node without coordinates."""
    geographic: bool

    def find(self, node_ids: list[str], faults: Faults, rows: tuple[str, ...], *key: str) -> Ints:
        """-1 for an unknown id, which is a fault at `key` in its entry of `rows`."""
        found = np.fromiter(map(self.index.get, node_ids, repeat(-1)), np.int64, len(node_ids))
        for row in np.flatnonzero(found < 0).tolist():
            faults.add(f"there is no node with id {node_ids[row]!r}", *rows, row, *key, code="unknown_node")
        return found

    def distance(self, tail: Ints, head: Ints) -> Floats:
        if not self.geographic:
            plane: Floats = np.hypot(*(self.position[tail] - self.position[head]).T)
            return plane
        (lon_a, lat_a), (lon_b, lat_b) = np.radians(self.position[tail].T), np.radians(self.position[head].T)
        across = np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
        haversine = np.minimum(np.sin((lat_b - lat_a) / 2) ** 2 + across, 1)
        great_circle: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
        return great_circle


def read_nodes(document: Document, faults: Faults) -> Nodes:
    ids = document.node_ids()
    if not ids:
        faults.add("the instance has no nodes: give `nodes`, `links` or both", "nodes", code="missing_value")
        faults.raise_any()
    index: dict[str, int] = {}
    for row, node_id in enumerate(ids):
        if index.setdefault(node_id, row) != row:
            faults.add(
                f"node id {node_id!r} is already used by /nodes/{index[node_id]}",
                "nodes",
                row,
                "id",
                code="duplicate_id",
            )

    listed = document.nodes or []
    geographic = any(node.lon is not None or node.lat is not None for node in listed)
    through, position = np.ones(len(ids), np.bool_), np.full((len(ids), 2), np.nan)
    if listed:
        through[:] = [node.through for node in listed]
        position[:] = [_coordinates(node, geographic, faults, row) for row, node in enumerate(listed)]
    return Nodes(ids, index, through, position, geographic)


def _coordinates(node: Node, geographic: bool, faults: Faults, row: int) -> tuple[float, float]:
    names, (first, second) = (
        (("lon", "lat"), (node.lon, node.lat)) if geographic else ("xy", (node.x, node.y))
    )
    if geographic and (node.x is not None or node.y is not None):
        faults.add(
            "use either `x` and `y` or `lon` and `lat`, the same for every node",
            "nodes",
            row,
            code="conflict",
        )
    elif first is not None and second is not None:
        return first, second
    elif first is not None or second is not None:
        faults.add(
            f"give both `{names[0]}` and `{names[1]}`, or neither",
            "nodes",
            row,
            names[second is None],
            code="missing_value",
        )
    return np.nan, np.nan
