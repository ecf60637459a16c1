"""The demand of a document, whichever of its three forms it takes."""

from typing import NamedTuple

import numpy as np

from solver.model.document import Demand, DemandMatrix, Document
from solver.model.faults import Faults
from solver.network.arrays import Demands, Links
from solver.network.dtypes import Floats, Ints
from solver.network.nodes import Nodes

FORMS = ("demands", "demand_matrix", "uniform_demand")
OwnCosts = tuple[tuple[int, float], ...]


class _Rows(NamedTuple):
    origin: Ints
    destination: Ints
    amount: Floats
    cost_class: Ints
    unserved_cost: Floats
    """NaN where a row has none of its own."""


def read_demands(document: Document, nodes: Nodes, links: Links, faults: Faults) -> tuple[Demands, Floats]:
    """Return the demands, and the amounts that were ignored for ending where they start."""
    given = [form for form in FORMS if getattr(document, form) is not None]
    if len(given) > 1:
        faults.add(
            f"give one form of demand, not both `{given[0]}` and `{given[1]}`", given[1], code="conflict"
        )
    elif not given and not document.connect_all:
        faults.add("give `demands`, `demand_matrix` or `uniform_demand`", "demands", code="missing_value")

    cost_classes: dict[OwnCosts, int] = {(): 0}
    count = len(nodes.ids)
    if document.demand_matrix is not None:
        rows = _from_matrix(document.demand_matrix, nodes, faults)
    elif document.uniform_demand:
        rows = _from_grid(np.arange(count), document.uniform_demand * (1 - np.eye(count)))
    else:
        rows = _from_list(document.demands or [], nodes, links, cost_classes, faults)
    faults.raise_any()

    positive, travels = rows.amount > 0, rows.origin != rows.destination
    within_a_node = rows.amount[positive & ~travels]
    rows = _Rows(*(column[positive & travels] for column in rows))
    shared = np.inf if document.costs.unserved_cost is None else document.costs.unserved_cost
    rows.unserved_cost[np.isnan(rows.unserved_cost)] = shared
    if document.connect_all:
        zeros = np.zeros(count - 1, np.int64)
        reach = _Rows(zeros, np.arange(1, count), zeros.astype(np.float64), zeros, np.full(count - 1, np.inf))
        rows = _Rows._make(map(np.append, rows, reach))
    return _merged(rows, count, list(cost_classes)), within_a_node


def _from_list(
    rows: list[Demand], nodes: Nodes, links: Links, cost_classes: dict[OwnCosts, int], faults: Faults
) -> _Rows:
    origin = nodes.find([row.origin for row in rows], faults, ("demands",), "origin")
    destination = nodes.find([row.destination for row in rows], faults, ("demands",), "destination")
    cost_class = np.zeros(len(rows), np.int64)
    own = [(k, row.unit_costs) for k, row in enumerate(rows) if row.unit_costs]
    index = {link_id: link for link, link_id in enumerate(links.ids)} if own else {}
    for k, costs in own:
        for link_id in (link_id for link_id in costs if link_id not in index):
            faults.add(
                f"there is no link with id {link_id!r}",
                "demands",
                k,
                "unit_costs",
                link_id,
                code="unknown_link",
            )
        key = tuple(sorted((index[link_id], cost) for link_id, cost in costs.items() if link_id in index))
        cost_class[k] = cost_classes.setdefault(key, len(cost_classes))
    amount = np.array([row.amount for row in rows], np.float64)
    unserved_cost = np.array([row.unserved_cost for row in rows], np.float64)
    return _Rows(origin, destination, amount, cost_class, unserved_cost)


def _from_matrix(matrix: DemandMatrix, nodes: Nodes, faults: Faults) -> _Rows:
    labels = nodes.ids if matrix.nodes is None else matrix.nodes
    order = nodes.find(labels, faults, ("demand_matrix", "nodes"))
    first: dict[str, int] = {}
    for k, label in enumerate(matrix.nodes or ()):
        if first.setdefault(label, k) != k:
            faults.add(f"label {label!r} is given twice", "demand_matrix", "nodes", k, code="duplicate_id")
    wanted = f"needs one per node, {len(labels)}"
    if len(matrix.amounts) != len(labels):
        faults.add(f"`amounts` has {len(matrix.amounts)} rows, but {wanted}", "demand_matrix", "amounts")
    for k, row in enumerate(matrix.amounts):
        if len(row) != len(labels):
            faults.add(
                f"this row of `amounts` has {len(row)} numbers, but {wanted}", "demand_matrix", "amounts", k
            )
    faults.raise_any()
    return _from_grid(order, np.array(matrix.amounts).reshape(len(order), len(order)))


def _from_grid(order: Ints, amounts: Floats) -> _Rows:
    rows, columns = np.nonzero(amounts)
    cost_class, unserved_cost = np.zeros(len(rows), np.int64), np.full(len(rows), np.nan)
    return _Rows(order[rows], order[columns], amounts[rows, columns], cost_class, unserved_cost)


def _merged(rows: _Rows, nodes: int, cost_classes: list[OwnCosts]) -> Demands:
    key = (rows.cost_class * nodes + rows.origin) * nodes + rows.destination
    order = np.lexsort((rows.unserved_cost, key))
    key, unserved_cost = key[order], rows.unserved_cost[order]
    is_first = np.ones(len(key), np.bool_)
    is_first[1:] = (key[1:] != key[:-1]) | (unserved_cost[1:] != unserved_cost[:-1])
    first = order[is_first]
    return Demands(
        origin=rows.origin[first],
        destination=rows.destination[first],
        amount=np.bincount(np.cumsum(is_first) - 1, rows.amount[order]).astype(np.float64),
        unserved_cost=rows.unserved_cost[first],
        cost_class=rows.cost_class[first],
        class_start=np.cumsum([0, *map(len, cost_classes)]),
        class_link=np.array([link for cost_class in cost_classes for link, _ in cost_class], np.int64),
        class_cost=np.array([cost for cost_class in cost_classes for _, cost in cost_class], np.float64),
    )
