"""The demand of a document, whichever of its three forms it takes."""

from typing import NamedTuple

import numpy as np

from solver.model.document import Demand, DemandMatrix, Document
from solver.model.faults import Faults
from solver.network.arrays import Demands, Links
from solver.network.dtypes import Floats, Ints
from solver.network.nodes import Nodes

FORMS = ("demands", "demand_matrix", "uniform_demand")
Tariff = tuple[tuple[int, float], ...]


class _Rows(NamedTuple):
    origin: Ints
    destination: Ints
    amount: Floats
    tariff: Ints


def read_demands(document: Document, nodes: Nodes, links: Links, faults: Faults) -> tuple[Demands, int]:
    """Return the demands, and how many were ignored for ending where they start."""
    given = [form for form in FORMS if getattr(document, form) is not None]
    if len(given) > 1:
        faults.add(f"give one form of demand, not both `{given[0]}` and `{given[1]}`", given[1])
    elif not given and not document.connect_all:
        faults.add("give `demands`, `demand_matrix` or `uniform_demand`", "demands")

    tariffs: dict[Tariff, int] = {(): 0}
    count = len(nodes.ids)
    if document.demand_matrix is not None:
        rows = _from_matrix(document.demand_matrix, nodes, faults)
    elif document.uniform_demand:
        rows = _from_grid(np.arange(count), document.uniform_demand * (1 - np.eye(count)))
    else:
        rows = _from_list(document.demands or [], nodes, links, tariffs, faults)
    faults.raise_any()

    positive, travels = rows.amount > 0, rows.origin != rows.destination
    rows = _Rows(*(column[positive & travels] for column in rows))
    if document.connect_all:
        zeros = np.zeros(count - 1, np.int64)
        reach = _Rows(zeros, np.arange(1, count), zeros.astype(np.float64), zeros)
        rows = _Rows._make(map(np.append, rows, reach))
    return _merged(rows, count, list(tariffs)), int((positive & ~travels).sum())


def _from_list(
    rows: list[Demand], nodes: Nodes, links: Links, tariffs: dict[Tariff, int], faults: Faults
) -> _Rows:
    origin = [nodes.find(row.origin, faults, "demands", k, "origin") for k, row in enumerate(rows)]
    destination = [
        nodes.find(row.destination, faults, "demands", k, "destination") for k, row in enumerate(rows)
    ]
    tariff = np.zeros(len(rows), np.int64)
    own = [(k, row.unit_costs) for k, row in enumerate(rows) if row.unit_costs]
    index = {link_id: link for link, link_id in enumerate(links.ids)} if own else {}
    for k, costs in own:
        for link_id in (link_id for link_id in costs if link_id not in index):
            faults.add(f"there is no link with id {link_id!r}", "demands", k, "unit_costs", link_id)
        key = tuple(sorted((index[link_id], cost) for link_id, cost in costs.items() if link_id in index))
        tariff[k] = tariffs.setdefault(key, len(tariffs))
    amount = np.array([row.amount for row in rows], np.float64)
    return _Rows(np.array(origin, np.int64), np.array(destination, np.int64), amount, tariff)


def _from_matrix(matrix: DemandMatrix, nodes: Nodes, faults: Faults) -> _Rows:
    labels = nodes.ids if matrix.nodes is None else matrix.nodes
    order = [nodes.find(label, faults, "demand_matrix", "nodes", k) for k, label in enumerate(labels)]
    first: dict[str, int] = {}
    for k, label in enumerate(matrix.nodes or ()):
        if first.setdefault(label, k) != k:
            faults.add(f"label {label!r} is given twice", "demand_matrix", "nodes", k)
    wanted = f"needs one per node, {len(labels)}"
    if len(matrix.amounts) != len(labels):
        faults.add(f"`amounts` has {len(matrix.amounts)} rows, but {wanted}", "demand_matrix", "amounts")
    for k, row in enumerate(matrix.amounts):
        if len(row) != len(labels):
            faults.add(
                f"this row of `amounts` has {len(row)} numbers, but {wanted}", "demand_matrix", "amounts", k
            )
    faults.raise_any()
    return _from_grid(np.array(order, np.int64), np.array(matrix.amounts).reshape(len(order), len(order)))


def _from_grid(order: Ints, amounts: Floats) -> _Rows:
    rows, columns = np.nonzero(amounts)
    return _Rows(order[rows], order[columns], amounts[rows, columns], np.zeros(len(rows), np.int64))


def _merged(rows: _Rows, nodes: int, tariffs: list[Tariff]) -> Demands:
    keys, row_key = np.unique(
        (rows.tariff * nodes + rows.origin) * nodes + rows.destination, return_inverse=True
    )
    return Demands(
        origin=keys // nodes % nodes,
        destination=keys % nodes,
        amount=np.bincount(row_key, rows.amount, len(keys)).astype(np.float64),
        tariff=keys // nodes**2,
        tariff_start=np.cumsum([0, *map(len, tariffs)]),
        tariff_link=np.array([link for tariff in tariffs for link, _ in tariff], np.int64),
        tariff_cost=np.array([cost for tariff in tariffs for _, cost in tariff], np.float64),
    )
