"""Where lines meet: cutting them there, and naming the node at each end."""

from collections import Counter, defaultdict

import numpy as np

from solver.formats.maps.components import neighbour_counts
from solver.formats.maps.crossings import crossings
from solver.formats.maps.geometry import BrokenLine, as_array
from solver.formats.maps.levels import Levels, has_levels
from solver.formats.maps.lines import Lines, with_pieces
from solver.formats.maps.proximity import clusters, nearest_within
from solver.formats.report import Report, counted, listed
from solver.formats.settings import Split
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.network.dtypes import Floats, Ints, Mask

_WHERE = {
    "ends": "only at their ends",
    "vertices": "at their ends and shared vertices, but not where they merely cross",
    "crossings": "at their ends, at shared vertices, and where they cross on one level",
}
# Inner vertices are one only if they all but coincide: a fine line has many within `near` of each other.
_SAME_VERTEX = 0.01


def join_lines(links: list[DraftLink], places: Places, split: Split, report: Report) -> list[DraftLink]:
    """Links that name their ends are cut only where a line that does not meets them, or on request."""
    if all(link.tail or not link.line for link in links) and split != "crossings":
        return links
    links = with_pieces(links, _parts(links, places))
    lines = Lines([link for link in links if link.line], places)
    if not lines.links:
        return links
    report.note(f"Lines join {_WHERE[split]}. To change that, give --split.")
    if split != "ends":
        marks: dict[int, dict[float, str]] = defaultdict(dict)
        for line, mark in _meetings(lines, places, split, report):
            if 0 < mark < len(lines.courses[line]) - 1:
                marks[line][mark] = ""
        links = with_pieces(links, pieces := lines.cut(marks))
        say_cut(pieces, report)
    else:
        pieces = {}
    _name_ends([link for link in links if link.line], places, report)
    slivers = {piece for own in pieces.values() for piece in own if _is_sliver(piece, places)}
    return [link for link in links if link not in slivers]


def say_cut(pieces: dict[DraftLink, list[DraftLink]], report: Report) -> None:
    if pieces:
        report.note(f"Cut {counted(len(pieces), 'line')} into {sum(map(len, pieces.values())):,} links.")
    if priced := [link for link in pieces if link.build_cost and not link.status and not link.project]:
        names = listed(link.name for link in priced)
        report.warn(
            f"The pieces of {names} share its build cost by length, and can be built one by one. "
            "To build a line whole or not at all, give --column project=NAME."
        )


def _parts(links: list[DraftLink], places: Places) -> dict[DraftLink, list[DraftLink]]:
    broken = [link for link in links if isinstance(link.line, BrokenLine) and not link.tail]
    gaps = [getattr(link.line, "gaps", ()) for link in broken]
    marks = {line: {gap + side: "" for gap in own for side in (0.0, 1.0)} for line, own in enumerate(gaps)}
    return Lines(broken, places).cut(marks)


def _meetings(lines: Lines, places: Places, split: Split, report: Report) -> list[tuple[int, float]]:
    near, ends = lines.frame.near, np.concatenate([lines.first, lines.last])
    is_loose = np.array([not link.tail or split == "crossings" for link in lines.links])[lines.owner]
    levels = Levels(lines)
    points = levels.stacked(np.arange(len(lines.points)), report)
    place = clusters(points, near * _SAME_VERTEX)
    branches = neighbour_counts(place[lines.segments], place[lines.segments + 1], int(place.max()) + 1)
    is_inner = np.ones(len(place), np.bool_)
    is_inner[ends] = False
    found = [np.flatnonzero(is_inner & (branches[place] > 2) & (np.bincount(place, is_loose) > 0)[place])]

    # Two lines drawn over one another branch nowhere, but one may end part of the way along the other.
    for own_end in (lines.first, lines.last):
        is_inner &= np.hypot(*(lines.points - lines.points[own_end[lines.owner]]).T) > near
    nodes = as_array([list(places.positions.values())])
    found.append(_vertices_at(lines, points, is_inner & is_loose, np.concatenate([nodes, points[ends]])))
    found.append(_vertices_at(lines, points, is_inner & ~is_loose, points[ends[is_loose[ends]]]))
    marks = lines.marks(np.concatenate(found))
    if split == "crossings":
        marks += crossings(lines, levels, ends[branches[place[ends]] == 1], report)
    return marks


def _vertices_at(lines: Lines, points: Floats, eligible: Mask, targets: Floats) -> Ints:
    """Of each line that passes a target, the vertex nearest to it."""
    vertices = np.flatnonzero(eligible)
    target, distance = nearest_within(targets, points[vertices], lines.frame.near)
    order = np.argsort(distance, kind="stable")[: np.count_nonzero(target >= 0)]
    pair = lines.owner[vertices[order]] * len(targets) + target[order]
    return np.asarray(vertices[order][np.unique(pair, return_index=True)[1]])


def _name_ends(links: list[DraftLink], places: Places, report: Report) -> None:
    """Each end without a node gets the one that stands there, or a new junction."""
    ends = [(link, end) for link in links for end in (0, -1)]
    nodes = [node for link in links for node in (link.tail, link.head)]
    if all(nodes):
        return
    if has_levels(links):
        lines = Lines(links, places)
        vertices = np.column_stack([lines.first, lines.last]).ravel()
        every = Levels(lines).stacked(vertices, report)[vertices]
    else:
        every = as_array([[link.line[end] for link, end in ends]])
    is_named = np.array(list(map(bool, nodes)))
    unnamed, named = (
        [end for end, node in zip(ends, nodes, strict=True) if not node],
        list(filter(None, nodes)),
    )
    known, points = [*named, *places.positions], every[~is_named]
    targets = np.concatenate([every[is_named], as_array([list(places.positions.values())])])
    nearest = nearest_within(targets, points, places.frame.near)[0]
    junctions: dict[int, str] = {}
    groups = clusters(points, places.frame.near).tolist()
    for (link, end), node, group in zip(unnamed, nearest.tolist(), groups, strict=True):
        if node < 0 and group not in junctions:
            junctions[group] = places.make("junction", link.line[end])
        setattr(link, "head" if end else "tail", known[node] if node >= 0 else junctions[group])
    if junctions:
        # Among points that are plainly the network's nodes, a dead end may be a line that misses one.
        on_points = {node for node in nearest.tolist() if node >= len(named)}
        has_dead_end = any(ends == 1 and group in junctions for group, ends in Counter(groups).items())
        say = report.warn if has_dead_end and len(on_points) > len(junctions) else report.note
        say(f"Added {counted(len(junctions), 'junction')} where lines meet or end at no node.")


def _is_sliver(piece: DraftLink, places: Places) -> bool:
    return piece.tail == piece.head and np.ptp(as_array([piece.line]), axis=0).max() <= 2 * places.frame.near
