"""The nodes of an import, gathered from a node table, the links' ends and the links' lines."""

from dataclasses import dataclass, field
from typing import Any

from solver.formats.settings import Coordinates
from solver.formats.table import Table


@dataclass
class Places:
    table: Table | None = None
    ids: dict[str, int | None] = field(default_factory=dict)
    """Each node's row in `table`, if it has one."""
    positions: dict[str, list[float]] = field(default_factory=dict)
    coordinates: Coordinates = "plane"
    closed: set[str] = field(default_factory=set)
    metadata: dict[str, dict[str, Any]] = field(default_factory=dict)
    zones: dict[str, list[str]] = field(default_factory=dict)
    centroids: set[str] = field(default_factory=set)

    def add(self, node: str, position: list[float] | None = None) -> None:
        self.ids.setdefault(node, None)
        if position:
            self.positions.setdefault(node, position[:2])

    def as_nodes(self) -> list[dict[str, Any]]:
        axes = ("lon", "lat") if self.coordinates == "lonlat" else ("x", "y")
        nodes = []
        for node in self.ids:
            entry: dict[str, Any] = {
                "id": node,
                **dict(zip(axes, self.positions.get(node, ()), strict=False)),
            }
            if node in self.closed:
                entry["through"] = False
            if self.metadata.get(node):
                entry["metadata"] = self.metadata[node]
            nodes.append(entry)
        return nodes
