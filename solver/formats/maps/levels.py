"""Bridges, tunnels and heights: lines that share a place on the map need not meet there."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.formats.maps.lines import Lines
from solver.formats.maps.proximity import clusters
from solver.formats.report import Report, counted
from solver.formats.table import Table
from solver.formats.tables.link import DraftLink
from solver.network.dtypes import Floats, Ints, Mask

# No road passes under another with less room than this, in metres.
_HEADROOM = 2.5
_SAME_LEVEL = 0.01
# Among lines that all lie higher than this, one at a height of 0 was drawn without heights.
_HIGHEST_BRIDGE = 20


def has_levels(links: Sequence[DraftLink]) -> bool:
    return any(k.levels and (k.levels != (0, 0) or (k.line and len(k.line[0]) > 2)) for k in links)


@dataclass
class _Tier:
    """The vertices at one place that are on one level."""

    level: float
    height: float
    vertices: list[int] = field(default_factory=list)


class Levels:
    """Each vertex's level, which its row states, and its height, which is NaN unless it was drawn."""

    def __init__(self, lines: Lines) -> None:
        self._lines, count = lines, len(lines.points)
        self.is_flat = not has_levels(lines.links)
        self._level, self._height = np.zeros(count), np.full(count, np.nan)
        self._is_firm = np.zeros(count, np.bool_)
        if not self.is_flat:
            ends = np.array([link.levels or (0, 0) for link in lines.links], np.float64)[lines.owner]
            share = (np.arange(count) - lines.first[lines.owner]) / (lines.last - lines.first)[lines.owner]
            self._level, self._height = ends[:, 0] + share * (ends[:, 1] - ends[:, 0]), _heights(lines)
            self._is_firm = np.array(["from_level" in k.table.columns for k in lines.links])[lines.owner]

    def are_one(self, one: Ints, share: Floats, other: Ints, other_share: Floats) -> Mask:
        """For pairs of points, each a share of the way along a segment."""
        if self.is_flat:
            return np.ones(len(one), np.bool_)
        level, height = (
            _at(own, one, share) - _at(own, other, other_share) for own in (self._level, self._height)
        )
        return np.asarray((np.abs(level) < _SAME_LEVEL) & ~(np.abs(height) > _HEADROOM))

    def reach(self, ends: Ints, is_dead_end: Mask, segments: Ints, shares: Floats) -> Mask:
        """Whether each end could join that point. A bridge that leads nowhere else comes down to land."""
        if self.is_flat:
            return np.ones(len(ends), np.bool_)
        level, height = (_at(own, segments, shares) for own in (self._level, self._height))
        lines = self._lines
        is_at_end = np.isin(segments + shares, np.concatenate([lines.first, lines.last]))
        lands = is_dead_end & ~self._is_firm[ends] & ((level == 0) | is_at_end)
        is_level = np.abs(level - self._level[ends]) < _SAME_LEVEL
        return np.asarray((is_level | lands) & ~(np.abs(height - self._height[ends]) > _HEADROOM))

    def stacked(self, vertices: Ints, report: Report) -> Floats:
        """The points of all vertices. Of these, the ones that pass over or under others are moved apart.

        So whatever looks for points at one place finds only those that meet. Nodes stay with the ground.
        """
        lines = self._lines
        if self.is_flat:
            return lines.points
        place = np.arange(len(lines.points)) + len(vertices)
        place[vertices] = clusters(lines.points[vertices], lines.frame.near)
        members = defaultdict(list)
        for vertex in vertices[self._is_mixed(place[vertices], vertices)].tolist():
            members[place[vertex]].append(vertex)
        points, apart, ramps = lines.points.copy(), [], []
        for own in members.values():
            tiers = self._tiers(own, place)
            for number, tier in enumerate(tiers):
                points[tier.vertices, 0] += number * (4 * lines.frame.extent + 1)
            apart += own[:1] * (len(tiers) > 1)
            ramps += [t.vertices[0] for t in tiers if t.level and self._is_ramp(t)]
        self._say(apart, ramps, report)
        return points

    def _is_mixed(self, place: Ints, vertices: Ints) -> Mask:
        is_mixed = np.zeros(len(vertices), np.bool_)
        for values, slack in ((self._level[vertices], _SAME_LEVEL), (self._height[vertices], _HEADROOM)):
            lowest, highest = np.full(len(vertices), np.inf), np.full(len(vertices), -np.inf)
            np.fmin.at(lowest, place, values)
            np.fmax.at(highest, place, values)
            is_mixed |= (highest - lowest > slack)[place]
        return is_mixed

    def _tiers(self, vertices: list[int], place: Ints) -> list[_Tier]:
        """From the ground outwards. A level that only ends here is a change of level, and no overpass."""
        tiers: list[_Tier] = []
        level, height = self._level, self._height
        for vertex in sorted(
            vertices, key=lambda v: (abs(level[v]), level[v], np.nan_to_num(height[v], nan=np.inf))
        ):
            last = tiers[-1] if tiers else None
            if (
                not last
                or abs(last.level - level[vertex]) > _SAME_LEVEL
                or height[vertex] - last.height > _HEADROOM
            ):
                tiers.append(_Tier(level[vertex], height[vertex]))
            tiers[-1].vertices.append(vertex)
        standing, ending = list[_Tier](), list[_Tier]()
        for tier in tiers:
            stands = self._is_firm[tier.vertices].any() or self._arms(tier, place) > 1
            (standing if stands else ending).append(tier)
        rest = _Tier(0, np.nan)
        for tier in ending:
            within = [own for own in standing if not abs(own.height - tier.height) > _HEADROOM]
            min(within, key=lambda own: abs(own.level - tier.level), default=rest).vertices += tier.vertices
        return sorted([*standing, *[rest] * bool(rest.vertices)], key=lambda tier: abs(tier.level))

    def _arms(self, tier: _Tier, place: Ints) -> int:
        """To how many other points its lines lead."""
        lines = self._lines
        beside = [(v, v + step) for v in tier.vertices for step in (-1, 1) if 0 <= v + step < len(place)]
        leaving = [b for a, b in beside if lines.owner[a] == lines.owner[b] and place[a] != place[b]]
        return len({tuple(lines.points[vertex]) for vertex in leaving})

    def _is_ramp(self, tier: _Tier) -> bool:
        """Whether a line of another level ends part of the way along this one."""
        vertex, lines = tier.vertices[0], self._lines
        is_inner = lines.first[lines.owner[vertex]] < vertex < lines.last[lines.owner[vertex]]
        return bool(is_inner and np.ptp(self._level[tier.vertices]) > _SAME_LEVEL)

    def _say(self, apart: list[int], ramps: list[int], report: Report) -> None:
        def where(vertices: list[int]) -> str:
            first = self._lines.frame.spelled(self._lines.points[vertices[0]])
            return f"At {counted(len(vertices), 'place')}, such as {first}"

        if apart:
            report.warn(
                f"{where(apart)}, lines share a point but are not joined, since a bridge, a tunnel, a level "
                "or their heights put one over the other. To join them, give --column level=.",
                topic="overpasses",
            )
        if ramps:
            report.warn(f"{where(ramps)}, a line ends on a vertex of a bridge or a tunnel, and joins it.")


def _at(values: Floats, segments: Ints, shares: Floats) -> Floats:
    return np.asarray(values[segments] + shares * (values[segments + 1] - values[segments]))


def _heights(lines: Lines) -> Floats:
    drawn = zip(lines.links, lines.courses, strict=True)
    heights = np.array([p[2] if k.levels and len(p) > 2 else np.nan for k, course in drawn for p in course])
    is_zero = (np.bincount(lines.owner, np.nan_to_num(heights) != 0) == 0)[lines.owner]
    numbers: dict[Table, int] = {}
    table = np.array([numbers.setdefault(link.table, len(numbers)) for link in lines.links])[lines.owner]
    has_ground = np.bincount(table, ~is_zero & (np.abs(heights) < _HIGHEST_BRIDGE)) > 0
    return np.where(is_zero & ~has_ground[table], np.nan, heights)
