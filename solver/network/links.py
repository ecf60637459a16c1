"""The links of a document, each with its costs worked out."""

from operator import attrgetter

import numpy as np

from solver.model.document import Costs, Document, Link
from solver.model.faults import FaultCode, Faults
from solver.network.arrays import Links
from solver.network.dtypes import Floats, Ints
from solver.network.nodes import Nodes
from solver.network.projects import Statuses, read_statuses


def read_links(document: Document, nodes: Nodes, faults: Faults) -> Links:
    if document.links is None:
        return _every_pair(nodes, document.costs, faults)
    return _listed(document.links, nodes, document.costs, faults)


def _every_pair(nodes: Nodes, costs: Costs, faults: Faults) -> Links:
    tail, head = np.triu_indices(len(nodes.ids), 1)
    if len(tail):
        if costs.build_per_length is None:
            faults.add(
                "without `links`, build costs come from this rate: give it",
                "costs",
                "build_per_length",
                code="no_build_cost",
            )
        for row in np.flatnonzero(np.isnan(nodes.position[:, 0])):
            faults.add(
                f"without `links`, node {nodes.ids[row]!r} needs coordinates",
                "nodes",
                int(row),
                code="no_length",
            )
    length = nodes.distance(tail, head)
    unit_cost = np.repeat(costs.unit_per_length * length, 2).reshape(-1, 2)
    ids = [str(position) for position in range(1, len(tail) + 1)]
    none = np.zeros(len(tail), np.bool_)
    statuses = Statuses(none, none, none, np.full(len(tail), -1), [])
    build_cost, capacity = (costs.build_per_length or 0) * length, np.full(len(tail), np.inf)
    return Links(ids, tail, head, build_cost, unit_cost, capacity, *statuses)


def _listed(rows: list[Link], nodes: Nodes, costs: Costs, faults: Faults) -> Links:
    ids = _unique_ids(rows, faults)
    tail = nodes.find([row.from_ for row in rows], faults, ("links",), "from")
    head = nodes.find([row.to for row in rows], faults, ("links",), "to")
    statuses = read_statuses(rows, faults)
    directed = np.array([row.directed for row in rows], np.bool_)

    length = _column(rows, "length", nodes.distance(tail, head))
    build_rate = np.nan if costs.build_per_length is None else costs.build_per_length
    build_cost = np.where(statuses.existing, 0, _column(rows, "build_cost", _at_rate(build_rate, length)))
    forward = _column(rows, "unit_cost", _at_rate(costs.unit_per_length, length))
    backward = np.where(directed, np.inf, _column(rows, "reverse_unit_cost", forward))

    needs_costs = ~statuses.forbidden & (tail != head) & (tail >= 0) & (head >= 0)
    _report_missing(np.flatnonzero(needs_costs & np.isnan(build_cost)), "build_cost", build_rate, faults)
    _report_missing(
        np.flatnonzero(needs_costs & np.isnan(forward)), "unit_cost", costs.unit_per_length, faults
    )
    unit_cost = np.nan_to_num(np.column_stack([forward, backward]), posinf=np.inf)
    capacity = _column(rows, "capacity", np.full(len(rows), np.inf))
    return Links(ids, tail, head, np.nan_to_num(build_cost), unit_cost, capacity, *statuses)


def _unique_ids(rows: list[Link], faults: Faults) -> list[str]:
    ids = [row.id or str(position) for position, row in enumerate(rows, 1)]
    first: dict[str, int] = {}
    for row, link_id in enumerate(ids):
        if (earlier := first.setdefault(link_id, row)) != row:
            hint = "" if rows[row].id and rows[earlier].id else " (a link without an id takes its position)"
            faults.add(
                f"link id {link_id!r} is already used by /links/{earlier}{hint}",
                "links",
                row,
                "id",
                code="duplicate_id",
            )
    return ids


def _column(rows: list[Link], field: str, default: Floats) -> Floats:
    given = np.array(list(map(attrgetter(field), rows)), np.float64)
    return np.where(np.isnan(given), default, given)


def _at_rate(rate: float, length: Floats) -> Floats:
    """A rate of 0 needs no length."""
    return rate * length if rate else np.zeros_like(length)


def _report_missing(rows: Ints, field: str, rate: float, faults: Faults) -> None:
    remedy = "`costs.build_per_length`" if np.isnan(rate) else "a `length`, or coordinates for both ends"
    code: FaultCode = "no_build_cost" if np.isnan(rate) else "no_length"
    for row in rows:
        faults.add(f"give this link a `{field}`, or {remedy}", "links", int(row), field, code=code)
