"""Where lines cross or touch between their vertices."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from solver.formats.maps.levels import Levels
from solver.formats.maps.lines import Lines, TooTangled
from solver.formats.report import Report
from solver.network.dtypes import Floats, Ints, Mask

_EDGE = 1e-9


def crossings(lines: Lines, levels: Levels, dead_ends: Ints, report: Report) -> list[tuple[int, float]]:
    """They are counted while they are only numbers, since a few lines can cross millions of times."""
    limits, count = report.limits, 0
    found = [(np.zeros(0, np.int64), np.zeros(0))]
    try:
        for source in (_crossed(lines, levels), _touched(lines, levels, dead_ends)):
            for segments, shares in source:
                found.append((segments, shares))
                if (count := count + len(segments)) > limits.links:
                    _refuse(f"are past the limit of {limits.links:,} links", report)
    except TooTangled:
        _refuse("take too long to compare, as so many run through one area", report)
    segments, shares = map(np.concatenate, zip(*found, strict=True))
    if count > limits.nodes:
        squares = np.round(lines.points_along(segments, shares) / max(lines.frame.near, 1e-200))
        if len(np.unique(squares[:, 0] + 1j * squares[:, 1])) > limits.nodes:
            _refuse(f"are past the limit of {limits.nodes:,} nodes", report)
    return lines.marks(segments, shares)


def _refuse(cause: str, report: Report) -> NoReturn:
    report.stop(
        f"cut at every crossing, the lines {cause}: give --split vertices", setting="split", code="past_limit"
    )


def _crossed(lines: Lines, levels: Levels) -> Iterator[tuple[Ints, Floats]]:
    starts, ends = lines.flat[lines.segments], lines.flat[lines.segments + 1]
    for asked, other in lines.segments_in(
        np.minimum(starts, ends), np.maximum(starts, ends), lines.tree.geometries
    ):
        one = lines.segments[asked]
        may_meet = lines.owner[one] != lines.owner[other]
        one, other = one[may_meet], other[may_meet]
        run, other_run = (lines.flat[own + 1] - lines.flat[own] for own in (one, other))
        offset = lines.flat[other] - lines.flat[one]
        with np.errstate(all="ignore"):
            share, other_share = (_cross(offset, own) / _cross(run, other_run) for own in (other_run, run))
        # Where both have a vertex, the rule for vertices has decided.
        meets = np.flatnonzero(_on(share) & _on(other_share) & (_inside(share) | _inside(other_share)))
        meets = meets[levels.are_one(one[meets], share[meets], other[meets], other_share[meets])]
        yield one[meets], np.where(_inside(share[meets]), share[meets], share[meets].round())


def _touched(lines: Lines, levels: Levels, dead_ends: Ints) -> Iterator[tuple[Ints, Floats]]:
    """Where an end lies on another line, away from its vertices."""
    near, ends = lines.frame.near, np.concatenate([lines.first, lines.last])
    # Of the ends at one place, one will do.
    ends = ends[np.unique(lines.flat[ends], axis=0, return_index=True)[1]] if levels.is_flat else ends
    for asked, segment, share in lines.feet_within(lines.flat[ends], np.full(len(ends), near)):
        end = ends[asked]
        is_clear = (
            np.minimum(*(np.hypot(*(lines.flat[end] - lines.flat[segment + k]).T) for k in (0, 1))) > near
        )
        meets = is_clear & (lines.owner[end] != lines.owner[segment])
        meets &= levels.reach(end, np.isin(end, dead_ends), segment, share)
        yield segment[meets], share[meets]


def _cross(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _on(share: Floats) -> Mask:
    return (share >= -_EDGE) & (share <= 1 + _EDGE)


def _inside(share: Floats) -> Mask:
    return (share > _EDGE) & (share < 1 - _EDGE)
