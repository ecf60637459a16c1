"""A link has one capacity. A road with another in each direction becomes two links, built together."""

from collections import Counter
from dataclasses import replace

from solver.formats.report import Report, counted, listed
from solver.formats.table import Way
from solver.formats.tables.link import DraftLink

SECOND_DIRECTION = "second_direction_of"
"""In the `metadata` of the second link, so that a total counts the road's length once."""


def split_uneven(links: list[DraftLink], report: Report) -> list[DraftLink]:
    """The added links come last, so that those without an id keep their positions."""
    uneven = [k for k in links if k.way is Way.BOTH and k.reverse_capacity not in (None, k.capacity)]
    if not uneven:
        return links
    report.warn(
        f"{counted(len(uneven), 'two-way link')} with another capacity in each direction became two one-way "
        "links each, built together. The first has the whole build cost: "
        f"{listed(map(_name, uneven))}."
    )
    ids, projects = Counter(link.id for link in links), Counter(link.project for link in links)
    return links + [_reverse(link, ids, projects) for link in uneven]


def _reverse(link: DraftLink, ids: Counter[str | None], projects: Counter[str | None]) -> DraftLink:
    link.way = Way.FORWARD
    if link.status != "existing" and link.project is None:
        link.project = _unused(_name(link), projects)
    metadata = dict(link.metadata or {})
    name = metadata.pop("reverse_id", None) or (link.id and f"{link.id} reverse")
    assert link.reverse_capacity is not None
    return replace(
        link,
        tail=link.head,
        head=link.tail,
        line=link.line[::-1],
        id=_unused(str(name), ids) if name else None,
        build_cost=None if link.status == "existing" else 0,
        unit_cost=link.unit_cost if link.reverse_unit_cost is None else link.reverse_unit_cost,
        capacity=link.reverse_capacity,
        metadata=metadata | {SECOND_DIRECTION: _name(link)},
    )


def _name(link: DraftLink) -> str:
    return link.id or f"{link.tail} to {link.head}"


def _unused(name: str, taken: Counter[str | None]) -> str:
    taken[name] += 1
    return name if taken[name] == 1 else _unused(f"{name} ({taken[name]})", taken)
