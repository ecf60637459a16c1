"""What-ifs: an instance made from another, and what differs between their results.

A link is forced by making it `existing`. The solver then builds it for nothing, so its price is
outside both bounds; `Changes` reports that price as `sunk_cost` and counts it in `total_cost`.
"""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field

from solver.model.document import Position
from solver.model.faults import Faults
from solver.model.fields import Flag, Id, Metadata, Part, Quantity
from solver.model.options import Options
from solver.network import build_network
from solver.network.instance import Instance
from solver.network.nodes import read_nodes

Json = dict[str, Any]


class LinkChange(Part):
    """The fields of a link to replace. Null puts a field back to its default."""

    status: Literal["candidate", "existing", "forbidden"] | None = Field(
        None, description="`existing` forces the link into the design, and `forbidden` keeps it out."
    )
    build_cost: Quantity | None = None
    unit_cost: Quantity | None = None
    reverse_unit_cost: Quantity | None = None
    directed: Flag | None = None
    length: Quantity | None = None
    geometry: Annotated[list[Position], Field(min_length=2)] | None = None
    metadata: Metadata | None = None


class Scenario(Part):
    """Changes to a job's instance."""

    name: str | None = Field(None, description="Default: the parent's name.")
    links: dict[Id, LinkChange] = Field({}, description="Changed fields, by link id.")
    demand_scale: Quantity = Field(1.0, description="Multiplies every amount.")
    build_cost_scale: Quantity = Field(1.0, description="Multiplies every build cost not given in `links`.")
    options: Options = Field(Options(), description="Those given replace the parent's; the rest carry over.")


class Changes(BaseModel):
    """A scenario's design against its parent's. Each difference is the scenario's minus the parent's."""

    added: list[str] = Field(description="Ids of the links in this design and not in the parent's.")
    dropped: list[str] = Field(description="Ids of the links in the parent's design and not in this one.")
    build_cost: float = Field(description="The difference in `build_cost`.")
    routing_cost: float = Field(description="The difference in `routing_cost`.")
    upper_bound: float = Field(description="The difference in `upper_bound`: the two above together.")
    sunk_cost: float = Field(description="The price of the links that the scenario made `existing`.")
    total_cost: float = Field(description="The difference once forced links are paid for.")


def apply_scenario(parent: Instance, scenario: Scenario, parent_design: list[str] | None) -> Json:
    """The child's whole document, not yet validated. Raises `InvalidInstance` for an unknown link."""
    document = parent.model_dump(exclude_unset=True)
    _scale_demand(document, scenario.demand_scale)
    _scale_build_costs(document, scenario.build_cost_scale)
    if scenario.links:
        _change_links(document, parent.node_ids(), scenario.links)
    if scenario.name is not None:
        document["name"] = scenario.name

    inherited, given = document.get("options", {}), scenario.options.model_dump(exclude_unset=True)
    if parent_design is not None:
        forbidden = {link_id for link_id, change in scenario.links.items() if change.status == "forbidden"}
        inherited["initial_design"] = [link_id for link_id in parent_design if link_id not in forbidden]
    if "paper" in given:
        given["paper"] = inherited.get("paper", {}) | given["paper"]
    return document | {"options": inherited | given}


def sunk_cost(parent: Instance, child: Instance) -> float:
    """What the links that only the child has as existing would cost to build, at the child's prices."""
    links, nodes = build_network(child).links, read_nodes(child, Faults())
    distance = np.nan_to_num(nodes.distance(links.tail, links.head))
    rate, prices = child.costs.build_per_length or 0.0, []
    for position, link in enumerate(child.links or ()):
        if link.status == "existing" and not (parent.links and parent.links[position].status == "existing"):
            length = distance[position] if link.length is None else link.length
            prices.append(rate * length if link.build_cost is None else link.build_cost)
    return math.fsum(prices)


def compare(parent_result: Json, result: Json, sunk_cost: float = 0.0) -> Changes:
    """`sunk_cost` comes from the function of that name: results alone do not price a forced link."""
    before, after = (dict.fromkeys(link["id"] for link in side["links"]) for side in (parent_result, result))
    difference = {
        key: result[key] - parent_result[key] for key in ("build_cost", "routing_cost", "upper_bound")
    }
    return Changes(
        added=[link_id for link_id in after if link_id not in before],
        dropped=[link_id for link_id in before if link_id not in after],
        sunk_cost=sunk_cost,
        total_cost=difference["upper_bound"] + sunk_cost,
        **difference,
    )


def _scale_demand(document: Json, scale: float) -> None:
    for demand in document.get("demands") or ():
        demand["amount"] *= scale
    if matrix := document.get("demand_matrix"):
        matrix["amounts"] = [[amount * scale for amount in row] for row in matrix["amounts"]]
    if document.get("uniform_demand"):
        document["uniform_demand"] *= scale


def _scale_build_costs(document: Json, scale: float) -> None:
    if document.get("costs", {}).get("build_per_length"):
        document["costs"]["build_per_length"] *= scale
    for link in document.get("links") or ():
        if link.get("build_cost"):
            link["build_cost"] *= scale


def _change_links(document: Json, node_ids: list[str], changes: dict[str, LinkChange]) -> None:
    if document.get("links") is None:
        # Listed in the implicit order, the pairs keep the ids that they had.
        document["links"] = [{"from": a, "to": b} for k, a in enumerate(node_ids, 1) for b in node_ids[k:]]
    links = {link.get("id") or str(position): link for position, link in enumerate(document["links"], 1)}
    faults = Faults()
    for link_id, change in changes.items():
        if link_id not in links:
            faults.add(f"there is no link with id {link_id!r}", "links", link_id)
            continue
        for field, value in change.model_dump(exclude_unset=True).items():
            if value is None:
                links[link_id].pop(field, None)
            else:
                links[link_id][field] = value
    faults.raise_any()
