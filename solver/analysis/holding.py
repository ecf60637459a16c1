"""Holding a design: an instance in which nothing is left to choose, so that solving it only costs it."""

import math

from solver.analysis.measures import measures_of
from solver.analysis.scaling import Json
from solver.model.document import Document
from solver.model.faults import Faults
from solver.model.messages import parsed_as
from solver.model.result import BUDGET_TOLERANCE
from solver.network.links import read_links
from solver.network.nodes import read_nodes

_PRICED = {"nodes", "links", "costs", "units"}


def held(document: Json, design: list[str], keeps_budget: bool) -> tuple[Json, list[str]]:
    """The document with the design's candidates required and the others forbidden; and that, in words.

    A project goes whole: it is out if any of its links is forbidden, and otherwise in if any is. The design
    is costed even if it has come to cost more than the budget, unless `keeps_budget`.
    """
    rows, built = document["links"], set(design)
    ids = [row.get("id") or str(position) for position, row in enumerate(rows, 1)]
    wholes = [
        ("link", link_id) if row.get("project") is None else ("project", row["project"])
        for link_id, row in zip(ids, rows, strict=True)
    ]
    statuses = [row.get("status", "candidate") for row in rows]
    open_ = [k for k, status in enumerate(statuses) if status != "existing"]
    kept = {wholes[k] for k in open_ if ids[k] in built or statuses[k] == "required"}
    kept -= {wholes[k] for k in open_ if statuses[k] == "forbidden"}
    rows = list(rows)
    for k in open_:
        rows[k] = rows[k] | {"status": "required" if wholes[k] in kept else "forbidden"}

    document, notes = document | {"links": rows}, ["The design is held: nothing is chosen afresh"]
    if document.get("budget") is not None and not keeps_budget:
        parts = parsed_as(Document, {key: document[key] for key in document.keys() & _PRICED})
        if (over := _spent(parts) - document["budget"]) > BUDGET_TOLERANCE * document["budget"]:
            notes.append(
                f"The budget is lifted: the design passes it by {measures_of(parts).build_cost.of(over)}"
            )
            document = {key: value for key, value in document.items() if key != "budget"}
    return document, notes


def _spent(document: Document) -> float:
    faults = Faults()
    links = read_links(document, read_nodes(document, faults), faults)
    faults.raise_any()
    return math.fsum(links.build_cost[links.required])
