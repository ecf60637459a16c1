"""Lines that nearly meet: reporting the ends that dangle, and joining those within a tolerance."""

import math

from solver.formats.maps.cuts import LineCuts
from solver.formats.maps.feet import Journeys
from solver.formats.maps.junctions import say_cut
from solver.formats.maps.lines import TooTangled, point_at, with_pieces
from solver.formats.maps.loose_ends import find_misses
from solver.formats.report import Report, counted, rounded, rounded_up
from solver.formats.settings import ReadSettings
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Gap, Places
from solver.model.faults import quoted

_MOST_NAMED = 5


def close_gaps(
    links: list[DraftLink], journeys: Journeys, places: Places, settings: ReadSettings, report: Report
) -> list[DraftLink]:
    """Join the ends within the user's tolerance, and report those left."""
    try:
        if settings.join_within is not None:
            links = _joined(links, journeys, places, settings.join_within, report)
    except TooTangled:
        cause = "too many lines lie within --join-within of one another's ends: give a smaller distance"
        report.stop(cause, setting="join_within", code="past_limit")
    try:
        lines, misses = find_misses(links, journeys, places, None)
    except TooTangled:
        report.note("Too many lines run through one area to look for ends that nearly meet.")
        return links
    # Whoever asks for lines to meet only at their ends knows that some end on others.
    least = places.frame.near_metres if settings.split == "ends" else -1
    reported: set[str] = set()
    for miss in (miss for miss in misses if miss.distance > least and miss.node not in reported):
        link, other = lines.links[miss.own_line], lines.links[miss.line]
        facing = {0.0: other.tail, len(lines.courses[miss.line]) - 1.0: other.head}.get(miss.mark, miss.node)
        reported |= {miss.node, facing}
        places.gaps.append(
            Gap(miss.node, places.positions[miss.node], miss.distance, link.name, link.table.source)
        )
    if places.gaps:
        report.warn(f"{gaps_in_words(places)}.")
    return links


def gaps_in_words(places: Places) -> str:
    gaps, frame = places.gaps, places.frame
    unit = " m" if frame.metres else ""

    def how(gap: Gap) -> str:
        if gap.distance <= frame.near_metres:
            return "which ends on the other line but not at a junction,"
        return f"{rounded(gap.distance)}{unit} short"

    named = "; ".join(
        f"{quoted(gap.line)} of {gap.source}, {how(gap)} at {frame.spelled(gap.position)}"
        for gap in gaps[:_MOST_NAMED]
    )
    rest = f"; and {len(gaps) - _MOST_NAMED:,} more" * (len(gaps) > _MOST_NAMED)
    tolerance = rounded_up(max(gaps[-1].distance, frame.near_metres))
    return (
        f"At {counted(len(gaps), 'place')}, a line ends on another or near it, and is not joined: "
        f"{named}{rest}. To join them, give --join-within {tolerance:.10g}"
    )


def _joined(
    links: list[DraftLink], journeys: Journeys, places: Places, tolerance: float, report: Report
) -> list[DraftLink]:
    lines, misses = find_misses(links, journeys, places, tolerance)
    if not misses:
        report.warn("--join-within has no effect: no line ends that near another.")
        return links
    near = tolerance / float(places.frame.metres_per_step(lines.points[:1])[0])
    cuts, merged, moved = LineCuts(lines, places, near), dict[str, str](), set[str]()

    def is_junction(node: str) -> bool:
        return places.is_made(node) and node not in journeys.sites

    def survivor(node: str) -> str:
        while node in merged:
            node = merged[node]
        return node

    for miss in sorted(misses, key=lambda miss: (miss.line, miss.mark)):
        one, other = survivor(miss.node), survivor(cuts.node_at(miss.line, miss.mark, miss.node))
        if one == other == miss.node and one not in moved and is_junction(one):
            places.positions[one] = point_at(lines.courses[miss.line], miss.mark)[:2]
        # Two nodes that the files both name stay two.
        if one != other and (gone := next(filter(is_junction, (one, other)), None)):
            merged[gone] = other if gone == one else one
        moved |= {one, other}

    say_cut(pieces := lines.cut(cuts.with_twins()), report)
    kept = []
    for link in with_pieces(links, pieces):
        was_loop = link.tail == link.head
        if link.tail in moved or link.head in moved:
            link.tail, link.head = survivor(link.tail), survivor(link.head)
            _draw_to_its_nodes(link, moved, places)
        if was_loop or link.tail != link.head or not _is_within(link, 2 * near):
            kept.append(link)
    for node in merged:
        del places.ids[node], places.positions[node]
    unit = " m" if places.frame.metres else ""
    count = counted(len({miss.node for miss in misses}), "loose end")
    report.note(f"Joined {count} to the lines near them, across up to {rounded(misses[-1].distance)}{unit}.")
    return kept


def _draw_to_its_nodes(link: DraftLink, moved: set[str], places: Places) -> None:
    if link.line and link.tail in moved and (start := places.positions[link.tail]) != link.line[0][:2]:
        link.line = [start + link.line[0][2:], *link.line]
    if link.line and link.head in moved and (end := places.positions[link.head]) != link.line[-1][:2]:
        link.line = [*link.line, end + link.line[-1][2:]]


def _is_within(link: DraftLink, size: float) -> bool:
    return all(math.dist(position[:2], link.line[0][:2]) <= size for position in link.line)
