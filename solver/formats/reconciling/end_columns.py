"""Columns of ends whose titles are not known, but whose values are: they are the ids of nodes."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

from solver.formats.report import Report
from solver.formats.settings import Kind, ReadSettings, Role
from solver.formats.table import Table, cell_text
from solver.formats.tables.columns import Titles
from solver.formats.tables.numbers import looks_numeric
from solver.formats.tables.recognition import links_or_demand
from solver.formats.tables.vocabulary import TOTALS, is_known_title, kind_named, squeezed
from solver.model.faults import quoted

_MOST_COLUMNS = 40
_SIDES = (
    "0 1,1 2,a b,i j,u v,f t,from to,start end,begin end,up down,us ds,upstream downstream,in out,"
    "source target,von nach"
)
_TWINS = {tuple(pair.split()) for pair in _SIDES.split(",")}
_NODE_WORD = re.compile(r"node|bus|junction|manhole|mh|vertex|station|knoten", re.IGNORECASE)


def find_end_columns(
    tables: list[Table], missing: Collection[Kind], settings: ReadSettings, report: Report
) -> None:
    """For the tables without lines. One that was not recognised can only be of a kind that is `missing`."""
    ends: tuple[Role, ...] = ("from", "to")
    lists = [t for t in tables if t.rows and t.kind != "nodes" and not (t.shapes or t.is_matrix or t.measure)]
    titled = {
        t: [Titles(t.header, settings, t.convention).find_end(role)[:1] for role in ends[:2]] for t in lists
    }
    lacking = [t for t in lists if not all(titled[t]) and not _has_positions(t, settings)]
    if not lacking:
        return
    id_sets = [set(ids) for table in tables if table.kind == "nodes" for ids in id_columns(table)]
    labels = {text for t in lists if all(titled[t]) for (k,) in titled[t] for text in t.texts(k)}
    labels.update(text for t in tables if t.is_matrix and t.kind for text in t.texts(0))
    for table in lacking:
        named = table.kind or kind_named(table.name)
        kind = table.kind or links_or_demand(Titles(table.header, settings), named)
        is_wanted = named != "nodes" and (table.kind or kind in missing)
        if is_wanted and (pair := _only_pair(_body(table), titled[table], [*id_sets, labels])):
            table.kind = kind
            take_as_ends(table, pair, report)


def take_as_ends(table: Table, pair: tuple[int, int], report: Report) -> None:
    roles: tuple[Role, Role] = ("from", "to") if table.kind == "links" else ("origin", "destination")
    table.columns.update(zip(roles, pair, strict=True))
    first, second = (table.header[column] for column in pair)
    say = report.note if twin_order(first, second) else report.warn
    say(
        f"{table.source}: took {quoted(first)} and {quoted(second)} as the ends, since they hold the ids of "
        f"nodes. To change that, give --column {roles[0]}=NAME and --column {roles[1]}=NAME."
    )


def id_columns(nodes: Table) -> Iterator[list[str]]:
    """Those that could name the nodes."""
    for column in range(min(len(nodes.header), _MOST_COLUMNS)):
        if len(set(texts := nodes.texts(column))) == len(texts):
            yield texts


def unknown_columns(table: Table) -> dict[int, list[str]]:
    """The cells of those that are filled in, under a title that means nothing else."""
    columns = [
        k for k, title in enumerate(table.header[:_MOST_COLUMNS]) if title and not is_known_title(title)
    ]
    return {k: texts for k in columns if k not in table.columns.values() and all(texts := table.texts(k))}


def twin_order(one: str, other: str) -> int:
    """1 if the titles differ only as a start does from an end, -1 if the other way round, and else 0."""
    words = [
        re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", t[:100]).casefold())
        for t in (one, other)
    ]
    if (
        len(words[0]) != len(words[1])
        or len(unlike := [p for p in zip(*words, strict=True) if p[0] != p[1]]) != 1
    ):
        return 0
    return (unlike[0] in _TWINS) - (unlike[0][::-1] in _TWINS)


def names_nodes(one: str, other: str) -> bool:
    return bool(twin_order(one, other) and _NODE_WORD.search(one))


def _has_positions(table: Table, settings: ReadSettings) -> bool:
    titles = Titles(table.header, settings)
    return bool(titles.find("geometry") or titles.find("origin_x"))


def _body(table: Table) -> Table:
    """Roughly without its units, totals and notes, which are told exactly once the ends are known."""
    rows = [
        row
        for row in table.rows
        if any(map(looks_numeric, row)) and squeezed(cell_text(row[0])) not in TOTALS
    ]
    return replace(table, rows=rows or table.rows)


def _only_pair(table: Table, titled: list[list[int]], id_sets: list[set[str]]) -> tuple[int, int] | None:
    known = [k for own in titled for k in own]
    columns = unknown_columns(table) | {k: table.texts(k) for k in known}
    values = {k: set(texts) for k, texts in columns.items()}
    ranked: dict[tuple[int, int], int] = {}
    for pair in combinations(sorted(columns), 2):
        used, titles = values[pair[0]] | values[pair[1]], [table.header[k] for k in pair]
        order = twin_order(*titles)
        # Small numbers are ids by chance, so they need titles that agree, or must name most of the nodes.
        is_vague = not order and all(map(looks_numeric, used))
        are_ids = any(
            (used <= ids and (not is_vague or 2 * len(used) > len(ids) > 2))
            or (not is_vague and len(ids) > 1 and ids <= used)
            for ids in id_sets
        )
        loops = sum(a == b for a, b in zip(*map(columns.__getitem__, pair), strict=True))
        if (are_ids or names_nodes(*titles)) and set(known) <= set(pair) and 2 * loops < len(table.rows):
            is_reversed = order < 0 or titled[0] == [pair[1]] or titled[1] == [pair[0]]
            ranked[(pair[1], pair[0]) if is_reversed else pair] = bool(order) + are_ids
    best = [pair for pair, rank in ranked.items() if rank == max(ranked.values())]
    return best[0] if len(best) == 1 else None
