"""Where lines cross or touch between their vertices."""

import numpy as np

from solver.formats.maps.lines import Lines
from solver.formats.report import Report
from solver.network.dtypes import Floats, Ints, Mask

_PAIRS_AT_A_TIME = 2 * 10**7
_EDGE = 1e-9


def crossings(lines: Lines, report: Report) -> list[tuple[int, float]]:
    found: list[tuple[int, float]] = []
    shapes, levels = lines.tree.geometries, _levels(lines)
    step, most = max(1, _PAIRS_AT_A_TIME // len(shapes)), report.limits.links
    for start in range(0, len(shapes), step):
        asked, hit = lines.tree.query(shapes[start : start + step])
        one, other = lines.segments[asked + start], lines.segments[hit]
        may_meet = (lines.owner[one] != lines.owner[other]) & (levels[one] == levels[other])
        one, other = one[may_meet], other[may_meet]
        run, other_run = (lines.flat[own + 1] - lines.flat[own] for own in (one, other))
        offset = lines.flat[other] - lines.flat[one]
        with np.errstate(all="ignore"):
            share, other_share = (_cross(offset, own) / _cross(run, other_run) for own in (other_run, run))
        # Where both have a vertex, the rule for vertices has decided.
        meets = _on(share) & _on(other_share) & (_inside(share) | _inside(other_share))
        found += lines.marks(one[meets], np.where(_inside(share), share, share.round())[meets])
        if len(found) > most:
            cause = f"cut at every crossing, the lines are past the limit of {most:,} links"
            report.stop(f"{cause}: give --split vertices", setting="split")
    return found


def touches(lines: Lines, ends: Ints) -> tuple[int, list[tuple[int, float]]]:
    """How many of these ends lie on another line of their level, away from its vertices; and where."""
    if not len(ends):
        return 0, []
    import shapely

    near, levels = lines.frame.near, _levels(lines)
    # Of the ends at one place, one will do.
    keys = np.column_stack([lines.flat[ends], levels[ends]])
    ends = ends[np.unique(keys, axis=0, return_index=True)[1]]
    asked, hit = lines.tree.query(shapely.points(lines.flat[ends]), predicate="dwithin", distance=near)
    end, segment = ends[asked], lines.segments[hit]
    is_clear = np.minimum(*(np.hypot(*(lines.flat[end] - lines.flat[segment + k]).T) for k in (0, 1))) > near
    meets = is_clear & (lines.owner[end] != lines.owner[segment]) & (levels[end] == levels[segment])
    end, segment = end[meets], segment[meets]
    return len(np.unique(end)), lines.marks(segment, lines.shares_nearest(segment, lines.flat[end]))


def _levels(lines: Lines) -> Ints:
    return np.asarray(np.unique([link.level for link in lines.links], return_inverse=True)[1][lines.owner])


def _cross(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _on(share: Floats) -> Mask:
    return (share >= -_EDGE) & (share <= 1 + _EDGE)


def _inside(share: Floats) -> Mask:
    return (share > _EDGE) & (share < 1 - _EDGE)
