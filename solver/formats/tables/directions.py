"""Whether rows are one-way or two-way, and the joining of a road that is listed once each way."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable

from solver.formats.report import counted, listed
from solver.formats.settings import Directions
from solver.formats.table import Table, Way
from solver.formats.tables.cells import Cells
from solver.formats.tables.link import DraftLink
from solver.formats.tables.numbers import tidy
from solver.formats.tables.one_way import lift_one_way_rules

Pairs = dict[DraftLink, DraftLink]


def apply_directions(cells: Cells, rows: list[DraftLink], demand: list[Table]) -> list[DraftLink]:
    """Return the links that remain of one table's rows, each either two-way or one-way forwards."""
    table, report, told = cells.table, cells.report, cells.settings.directions
    is_stated = any(link.way not in (None, Way.CLOSED) for link in rows)
    is_guess = not (told or table.directions or is_stated)
    listed_both_ways, terms = len(_opposites(rows, _terms)) if is_guess else 0, _terms
    if (
        is_guess
        and "from" not in table.columns
        and (2 * listed_both_ways < 0.9 * len(rows) or len(rows) == 2)
    ):
        # A crescent has the same two ends as its street, and either may be drawn either way.
        listed_both_ways, terms = len(_opposites(rows, _terms_and_course)), _terms_and_course
    mode = told or (_usual(cells, listed_both_ways, len(rows)) if is_guess else _default(cells, rows))
    links = [_forwards(link) for link in rows if link.way is not Way.CLOSED]

    partners = _opposites((link for link in links if link.way is not Way.BOTH), terms)
    joined = dict(partners) if mode == "join" else {}
    if is_guess:
        _keep_alternatives_apart(cells, joined)
    lists_streets_twice = table.convention and table.convention.repeats_two_way_rows
    repeats = {} if told == "two-way" and not lists_streets_twice else _repeats(cells, links)
    for forward, backward in (joined | repeats).items():
        _join(forward, backward)
    absorbed = {*joined.values(), *repeats.values()}
    links = [link for link in links if link not in absorbed]
    for link in links:
        link.way = link.way or (Way.BOTH if mode == "two-way" else Way.FORWARD)
    for forward, backward in partners.items():
        if backward.id and backward.id == forward.id and forward not in joined:
            backward.id += " reverse"
    lift_one_way_rules(cells, links, demand)

    directed = sum(link.way is Way.FORWARD for link in links)
    summary = f"{counted(len(links) - directed, 'two-way link')} and {counted(directed, 'one-way link')}"
    if absorbed:
        means = "length and build cost" if "build_cost" in table.columns else "length"
        pairs = counted(len(absorbed), "pair")
        summary = f"joined {pairs} of opposite rows at their mean {means}, giving {summary}"
    # With some rows paired and some not, a plain table leaves real doubt.
    say = report.warn if 0 < 2 * listed_both_ways < len(rows) else report.note
    others = " or ".join(other for other in ("join", "one-way", "two-way") if other != mode)
    say(
        f"{table.source}: {summary}."
        + f" To change that, give --directions {others}." * bool(partners or listed_both_ways)
    )
    return links


def _default(cells: Cells, rows: list[DraftLink]) -> Directions:
    table, ways = cells.table, {link.way for link in rows}
    # Where two-way streets are marked, two opposite one-way rows are two carriageways.
    if table.convention and table.convention.repeats_two_way_rows and ways != {None}:
        return "two-way"
    if "direction" in table.columns and ways == {Way.FORWARD}:
        return "join" if 4 * len(_opposites(rows, _terms)) >= len(rows) else "two-way"
    return table.directions or "two-way"


def _usual(cells: Cells, pairs: int, rows: int) -> Directions:
    if "reverse_unit_cost" in cells.table.columns:
        return "two-way"
    return "join" if 4 * pairs >= rows else "two-way"


def _forwards(link: DraftLink) -> DraftLink:
    if link.way is Way.BACKWARD:
        link.tail, link.head, link.line, link.way = link.head, link.tail, link.line[::-1], Way.FORWARD
    return link


def _terms(link: DraftLink) -> Hashable:
    return link.status, link.project


def _terms_and_course(link: DraftLink) -> Hashable:
    return _terms(link), frozenset(map(tuple, link.line))


def _opposites(links: Iterable[DraftLink], terms: Callable[[DraftLink], Hashable]) -> Pairs:
    """Match each link with an opposite one on the same terms: of its own length if any, or else the first."""
    partners: Pairs = {}
    free = [link for link in links if link.tail != link.head]
    ends = {(link.tail, link.head) for link in free}
    free = [link for link in free if (link.head, link.tail) in ends]
    # Sizes of one pipe have one length, and are told apart by their capacities.
    for facts in (2, 1, 0) if any(link.capacity < math.inf for link in free) else (1, 0):
        waiting: dict[Hashable, deque[DraftLink]] = defaultdict(deque)
        for link in free:
            key = terms(link), (f"{link.length or 0:.6g}", link.capacity)[:facts]
            if opposite := waiting.get((link.head, link.tail, key)):
                partners[opposite.popleft()] = link
            else:
                waiting[link.tail, link.head, key].append(link)
        paired = {*partners, *partners.values()}
        free = [link for link in free if link not in paired]
    return partners


def _repeats(cells: Cells, links: list[DraftLink]) -> Pairs:
    """Two rows that both say they are two-way, and are one street."""
    tool = cells.table.convention
    terms = _terms if "from" in cells.table.columns else _terms_and_course
    pairs = _opposites((link for link in links if link.way is Way.BOTH), terms)
    return {
        one: other
        for one, other in pairs.items()
        if math.isclose(one.length or 0, other.length or 0, rel_tol=1e-4)
        and ((tool and tool.repeats_two_way_rows) or _facts(one) == _facts(other))
    }


def _facts(link: DraftLink) -> Hashable:
    return link.id, link.build_cost, link.unit_cost, link.reverse_unit_cost


def _keep_alternatives_apart(cells: Cells, joined: Pairs) -> None:
    """Two names at two prices, such as a road and a tunnel, may merely be written in opposite order."""
    table, advice = cells.table, "To change that, give --directions"
    unlike = [(one, other) for one, other in joined.items() if one.build_cost != other.build_cost]
    rivals = [
        (one, other) for one, other in unlike if one.id != other.id and one.unit_cost != other.unit_cost
    ]
    # Where most roads are listed each way at their own prices, so are these.
    if len(rivals) > 2 and 2 * len(rivals) > len(joined):
        rivals = []
    for one, other in rivals:
        del joined[one]
        one.way = other.way = Way.BOTH
    if rivals:
        names = listed(str(link.id) for pair in rivals for link in pair)
        cells.report.warn(
            f"{table.source}: {names} run opposite ways at different costs, so each is a two-way link "
            f"of its own. {advice} join or one-way."
        )
    if averaged := [one for one, _ in unlike if one in joined]:
        names = listed(link.id or f"{link.tail} to {link.head}" for link in averaged)
        cells.report.warn(
            f"{table.source}: opposite rows with different build costs were joined at their mean: {names}. "
            f"{advice} two-way or one-way."
        )


def _join(forward: DraftLink, backward: DraftLink) -> None:
    forward.way = Way.BOTH
    for key in ("length", "build_cost"):
        if given := [value for link in (forward, backward) if (value := getattr(link, key)) is not None]:
            setattr(forward, key, tidy(sum(given) / len(given)))
    if backward.unit_cost is not None and backward.unit_cost != forward.unit_cost:
        forward.reverse_unit_cost = backward.unit_cost
    forward.reverse_capacity = backward.capacity
    one, other = forward.soft_capacity, backward.soft_capacity
    forward.soft_capacity = max(one, other) if one and other else None
    forward.line = forward.line or backward.line[::-1]
    if backward.id not in (None, forward.id):
        forward.metadata = {**(forward.metadata or {}), "reverse_id": backward.id}
