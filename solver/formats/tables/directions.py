"""Whether rows are one-way or two-way, and the joining of a road that is listed once each way."""

from collections import defaultdict, deque
from typing import Any

from solver.formats.report import counted
from solver.formats.settings import Directions
from solver.formats.table import cell_text
from solver.formats.tables.cells import Cells
from solver.formats.tables.numbers import tidy

Link = dict[str, Any]


def stated_directions(cells: Cells) -> list[bool | None]:
    """For each row, whether the table itself says that it is one-way."""
    stated = [
        directed if two_way is None else not two_way
        for directed, two_way in zip(cells.flags("directed"), cells.flags("two_way"), strict=True)
    ]
    flags = zip(stated, gmns_flags(cells), strict=True)
    return [False if directed is None and flag == "0" else directed for directed, flag in flags]


def gmns_flags(cells: Cells) -> list[str]:
    """GMNS's `dir_flag`: -1 for a shape drawn against the link, and 0 for a two-way link."""
    table = cells.table
    titles = [title.lower() for title in table.header]
    if "dir_flag" not in titles:
        return [""] * len(table.rows)
    return [cell_text(cell) for cell in table.cells(titles.index("dir_flag"))]


def apply_directions(cells: Cells, links: list[Link], stated: list[bool | None]) -> dict[int, Link]:
    """Return the links that remain, by row."""
    table, report = cells.table, cells.report
    one_way = [directed is not False for directed in stated]
    partners = _partners(links, one_way)
    mode = cells.settings.directions or table.directions or _usual(cells, len(partners), len(links))
    if mode == "two-way":
        one_way = [bool(directed) for directed in stated]
    joined = partners if mode == "join" else {}

    kept, absorbed = {}, set(joined.values())
    for row, link in enumerate(links):
        if row in joined:
            kept[row] = _joined(link, links[joined[row]])
        elif row not in absorbed:
            kept[row] = {**link, "directed": True} if one_way[row] else link
    directed = sum("directed" in link for link in kept.values())
    summary = f"{counted(len(kept) - directed, 'two-way link')} and {counted(directed, 'one-way link')}"
    if joined:
        means = "length and build cost" if "build_cost" in table.columns else "length"
        summary = (
            f"joined {counted(len(joined), 'pair')} of opposite rows at their mean {means}, giving {summary}"
        )
    # With some rows paired and some not, a plain table leaves real doubt.
    is_guess = not (cells.settings.directions or table.directions or any(d is not None for d in stated))
    say = report.warn if is_guess and 0 < 2 * len(partners) < len(links) else report.note
    others = " or ".join(other for other in ("join", "one-way", "two-way") if other != mode)
    say(f"{table.source}: {summary}." + f" To change that, give --directions {others}." * bool(partners))
    return kept


def _usual(cells: Cells, pairs: int, rows: int) -> Directions:
    if cells.table.columns.keys() & {"directed", "two_way", "reverse_unit_cost"}:
        return "two-way"
    return "join" if 4 * pairs >= rows else "two-way"


def _partners(links: list[Link], one_way: list[bool]) -> dict[int, int]:
    """Match each row with the first opposite one that is still free and has its status."""
    waiting: dict[tuple[str, str, str | None], deque[int]] = defaultdict(deque)
    partners = {}
    for row, link in enumerate(links):
        if one_way[row] and link["from"] != link["to"]:
            if opposite := waiting.get((link["to"], link["from"], link.get("status"))):
                partners[opposite.popleft()] = row
            else:
                waiting[link["from"], link["to"], link.get("status")].append(row)
    return partners


def _joined(forward: Link, backward: Link) -> Link:
    link = dict(forward)
    for key in ("length", "build_cost"):
        if given := [row[key] for row in (forward, backward) if key in row]:
            link[key] = tidy(sum(given) / len(given))
    if "unit_cost" in backward and backward["unit_cost"] != forward.get("unit_cost"):
        link["reverse_unit_cost"] = backward["unit_cost"]
    if "geometry" in backward:
        link.setdefault("geometry", backward["geometry"][::-1])
    if backward.get("id") != forward.get("id") and "id" in backward:
        link["metadata"] = {**link.get("metadata", {}), "reverse_id": backward["id"]}
    return link
