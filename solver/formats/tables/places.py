"""The nodes of an import, gathered from the tables of nodes, the links' ends and the links' lines."""

from dataclasses import dataclass, field
from typing import Any

from solver.formats.maps.frame import Frame
from solver.formats.table import Origin, Table


@dataclass(frozen=True)
class Gap:
    """The end of a line that nearly meets another."""

    node: str
    position: list[float]
    distance: float
    """In metres, if the unit of the coordinates is known."""
    line: str
    """The id or the row of the line that ends there."""
    source: str


@dataclass
class Places:
    frame: Frame
    tables: list[Table] = field(default_factory=list)
    ids: dict[str, Origin] = field(default_factory=dict)
    positions: dict[str, list[float]] = field(default_factory=dict)
    closed: set[str] = field(default_factory=set)
    metadata: dict[str, dict[str, Any]] = field(default_factory=dict)
    zones: dict[str, list[str]] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    """The node that demand means by an id, where that had to be renamed."""
    centroids: set[str] = field(default_factory=set)
    """The nodes that the files say stand for zones."""
    zone_nodes: set[str] = field(default_factory=set)
    """The nodes at which demand by zone starts and ends."""
    filtered_out: set[str] = field(default_factory=set)
    """The ends of the links that a filter left out. Demand there is cut off, and no mistake."""
    made: dict[str, int] = field(default_factory=dict)
    """How many nodes of each kind have been made up."""
    off_the_lines: dict[str, float] = field(default_factory=dict)
    """How far each site that no link reaches is from the nearest, in metres if the unit is known."""
    gaps: list[Gap] = field(default_factory=list)

    def add(self, node: str, position: list[float] | None = None) -> None:
        self.ids.setdefault(node, None)
        if position:
            self.positions.setdefault(node, position[:2])

    def make(self, kind: str, position: list[float]) -> str:
        while True:
            self.made[kind] = self.made.get(kind, 0) + 1
            if (node := f"{kind} {self.made[kind]}") not in self.ids:
                self.add(node, position)
                return node

    def is_made(self, node: str) -> bool:
        return node.rpartition(" ")[0] in self.made and self.ids[node] is None

    def as_node(self, node: str) -> dict[str, Any]:
        axes = ("lon", "lat") if self.frame.coordinates == "lonlat" else ("x", "y")
        entry: dict[str, Any] = {"id": node, **dict(zip(axes, self.positions.get(node, ()), strict=False))}
        if node in self.closed:
            entry["through"] = False
        if self.metadata.get(node):
            entry["metadata"] = self.metadata[node]
        return entry
