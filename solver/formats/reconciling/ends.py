"""The nodes that a table's columns name, against the places where its lines end."""

from collections import defaultdict
from itertools import permutations

import numpy as np

from solver.formats.maps.frame import Frame
from solver.formats.maps.geometry import as_array
from solver.formats.maps.proximity import clusters
from solver.formats.reconciling.end_columns import (
    id_columns,
    names_nodes,
    take_as_ends,
    twin_order,
    unknown_columns,
)
from solver.formats.report import listed, typed
from solver.formats.table import Chosen, Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.labels import labels_in
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.preparing import ids_of
from solver.model.faults import quoted
from solver.network.dtypes import Floats, Ints

# How far a line may end from its node, as a share of the usual line's span: carriageways are drawn apart.
_SLACK = 0.1
_NEARLY_ALL = 0.9


def reconcile_ends(cells: Cells, chosen: Chosen, frame: Frame) -> None:
    """Give a table of lines the columns of ends that fit its lines, and take away those that do not."""
    table = cells.table
    is_named = table.columns.keys() >= {"from", "to"}
    is_told = not cells.settings.column.keys().isdisjoint({"from", "to"})
    if "origin_x" in table.columns or not any(len(shape) > 1 for shape in table.shapes or ()):
        return
    if is_named:
        _check(cells, _LineEnds(table, frame), chosen, is_told)
    elif not is_told and len(columns := unknown_columns(table)) > 1:
        _find(cells, _LineEnds(table, frame), columns, chosen["nodes"])


class _LineEnds:
    """A line may be drawn from either of its nodes."""

    def __init__(self, table: Table, frame: Frame) -> None:
        shapes = table.shapes or []
        self.frame, self.rows = frame, [row for row, shape in enumerate(shapes) if len(shape) > 1]
        ends = as_array([[shapes[row][end] for row in self.rows for end in (0, -1)]])
        self.points: Floats = frame.flat(ends).reshape(-1, 2, 2)
        self._spans = np.hypot(*(self.points[:, 0] - self.points[:, 1]).T)
        self.slack = max(_SLACK * float(np.median(self._spans)), frame.near)

    def misses(self, positions: Floats, lines: Ints | slice = slice(None)) -> Floats:
        """How far each position is from the nearer end of its line."""
        return np.asarray(np.linalg.norm(self.points[lines] - positions[:, None], axis=2).min(axis=1))

    def scattered(self, tails: list[str], heads: list[str]) -> tuple[list[str], int]:
        """The ids that no one place suits; and how many others join several lines."""
        index: dict[str, int] = {}
        node = np.array(
            [index.setdefault(ids[row], len(index)) for ids in (tails, heads) for row in self.rows]
        )
        line = np.tile(np.arange(len(self.rows)), 2)
        first = line[np.unique(node, return_index=True)[1]][node]
        # An id's place can only be an end of its first line.
        suits = [
            np.bincount(node, self.misses(self.points[first, end], line) > self.slack) == 0 for end in (0, 1)
        ]
        is_scattered = ~(suits[0] | suits[1])
        # Nor can both ids of a line stand at the same end of it.
        place = np.where(suits[0][node, None], self.points[first, 0], self.points[first, 1]).reshape(2, -1, 2)
        is_fixed = (suits[0] ^ suits[1])[node].reshape(2, -1).all(axis=0)
        is_folded = (
            is_fixed & (np.hypot(*(place[0] - place[1]).T) < self._spans / 2) & (self._spans > 4 * self.slack)
        )
        is_scattered[node[np.tile(is_folded, 2)]] = True
        names = [name for name, own in zip(index, is_scattered.tolist(), strict=True) if own and name]
        return names, int(np.count_nonzero((np.bincount(node) > 1) & ~is_scattered))

    def unjoined(self, tails: list[str], heads: list[str]) -> int:
        """At how many places lines end together that have no id in common."""
        meeting: dict[int, list[set[str]]] = defaultdict(list)
        places = clusters(self.points.reshape(-1, 2), self.frame.near).reshape(-1, 2).tolist()
        for row, own in zip(self.rows, places, strict=True):
            for place in set(own):
                meeting[place].append({tails[row], heads[row]})
        return sum(len(set().union(*ids)) == sum(map(len, ids)) for ids in meeting.values() if len(ids) > 1)


def _find(cells: Cells, ends: _LineEnds, columns: dict[int, list[str]], nodes: list[Table]) -> None:
    table = cells.table
    for own in (own for own in nodes if own.shapes and "node_id" in own.columns):
        for names in id_columns(own):
            if pair := _standing_at_the_ends(ends, columns, names, own, table):
                # The demand may call the nodes by another of their columns.
                ids = dict(zip(names, ids_of(own), strict=True))
                for column in pair:
                    for row, name in zip(table.rows, columns[column], strict=True):
                        row[column] = ids.get(name, name)
                take_as_ends(table, pair, cells.report)
                return
    for one, other in permutations(columns, 2):
        titles = table.header[one], table.header[other]
        if twin_order(*titles) > 0 and names_nodes(*titles):
            scattered, joining = ends.scattered(columns[one], columns[other])
            if len(scattered) + ends.unjoined(columns[one], columns[other]) < joining:
                take_as_ends(table, (one, other), cells.report)
                return


def _standing_at_the_ends(
    ends: _LineEnds, columns: dict[int, list[str]], names: list[str], nodes: Table, links: Table
) -> tuple[int, int] | None:
    """The two columns whose nodes stand at the lines' ends, the one for their starts first."""
    where = {name: shape[0] for name, shape in zip(names, nodes.shapes or (), strict=True) if shape}
    at_start: dict[int, float] = {}
    for column, texts in columns.items():
        lines = np.array([line for line, row in enumerate(ends.rows) if texts[row] in where], np.int64)
        positions = ends.frame.flat(as_array([[where[texts[ends.rows[line]]] for line in lines.tolist()]]))
        if np.count_nonzero(ends.misses(positions, lines) <= ends.slack) >= _NEARLY_ALL * len(ends.rows):
            at_start[column] = np.mean(np.hypot(*(ends.points[lines, 0] - positions).T) <= ends.slack)
    if len(at_start) != 2:
        return None
    one, other = sorted(at_start, key=lambda column: -at_start[column])
    if columns[one] == columns[other]:
        return None
    return (other, one) if twin_order(links.header[one], links.header[other]) < 0 else (one, other)


def _check(cells: Cells, ends: _LineEnds, chosen: Chosen, is_told: bool) -> None:
    table = cells.table
    tails, heads = (table.texts(table.columns[role]) for role in ("from", "to"))
    used = {*tails, *heads} - {""}
    listed_ids, labels = set().union(*map(ids_of, chosen["nodes"])), labels_in(chosen["demand"])
    are_drawn = len(ends.rows) == len(table.rows)
    can_go = are_drawn and used.isdisjoint(labels - listed_ids)
    scattered, joining = ends.scattered(tails, heads)
    first, second = table.title("from"), table.title("to")
    own = f"{table.source}: {quoted(first)} and {quoted(second)}"
    if used and can_go and not is_told and not table.convention and 2 * len(used & listed_ids) <= len(used):
        conflicts = len(scattered) + ends.unjoined(tails, heads)
        if conflicts > joining or (conflicts and _are_streets(table, used)):
            table.heeded |= {table.columns.pop("from"), table.columns.pop("to")}
            evidence = (
                f"put {listed(scattered)} at several places" if scattered else "differ where lines meet"
            )
            cells.report.warn(
                f"{own} {evidence}, so they are not taken as nodes, and lines join where they meet. To use "
                f"them, give --column from={typed(first)} and --column to={typed(second)}."
            )
            return
    if scattered := scattered or _off_their_lines(ends, tails, heads, chosen["nodes"]):
        advice = " To join lines only where they meet, give --column from= and --column to=." * can_go
        cells.report.warn(
            f"{own} put {listed(scattered)} at several places, which routes treat as one.{advice}"
        )


def _are_streets(table: Table, used: set[str]) -> bool:
    """A street is often described by the two others between which it runs."""
    others = (k for k in range(len(table.header)) if k not in (table.columns["from"], table.columns["to"]))
    names = {name for name in used if not looks_numeric(name)}
    return bool(names) and any(not names.isdisjoint(table.texts(column)) for column in others)


def _off_their_lines(ends: _LineEnds, tails: list[str], heads: list[str], nodes: list[Table]) -> list[str]:
    """The few nodes that their own table puts elsewhere. Where most are, it is a table of other places."""
    for table in (
        table for table in nodes if table.shapes and not table.holds_areas and not table.holds_zones
    ):
        where = {
            node: shape[0] for node, shape in zip(ids_of(table), table.shapes or (), strict=False) if shape
        }
        uses = [
            (line, ids[row])
            for ids in (tails, heads)
            for line, row in enumerate(ends.rows)
            if ids[row] in where
        ]
        positions = ends.frame.flat(as_array([[where[node] for _, node in uses]]))
        far = np.flatnonzero(
            ends.misses(positions, np.array([line for line, _ in uses], np.int64)) > ends.slack
        )
        if 0 < 2 * len(far) < len(uses):
            return list(dict.fromkeys(uses[use][1] for use in far))
    return []
