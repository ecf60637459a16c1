"""What-ifs: an instance made from another, and what differs between their results.

A link made `required` is forced, and paid for. One made `existing` is built for nothing, so its price is
outside both bounds; `Changes` reports that price as `sunk_cost` and counts it in `total_cost`.
"""

import operator
from typing import Annotated

from pydantic import BaseModel, Field

from solver.analysis import scenario_words
from solver.analysis.holding import held
from solver.analysis.scaling import Json, overridden, replaced
from solver.analysis.variables import Variation, varied
from solver.model.document import MOST_NOTED, Link, Position, Status
from solver.model.faults import Faults, refusal
from solver.model.fields import LONGEST_NAME, Batched, Flag, Id, Metadata, Part, Quantity
from solver.model.options import Options
from solver.model.result import Result
from solver.network.instance import Instance

_COMPARED = ("build_cost", "routing_cost", "unserved_cost", "unserved_amount", "upper_bound")


class LinkChange(Part):
    """The fields of a link to replace. Null puts a field back to its default."""

    status: Status | None = Field(
        None,
        description="`required` forces the link in, `existing` does so for free, `forbidden` keeps it out.",
    )
    project: Id | None = None
    build_cost: Quantity | None = None
    unit_cost: Quantity | None = None
    reverse_unit_cost: Quantity | None = None
    capacity: Quantity | None = None
    soft_capacity: Quantity | None = None
    directed: Flag | None = None
    length: Quantity | None = None
    geometry: Annotated[list[Position], Field(min_length=2)] | None = None
    metadata: Metadata | None = None


class Scenario(Variation):
    """Changes to a job's instance."""

    name: str | None = Field(None, description="Default: the parent's name.")
    links: dict[Id, LinkChange] = Field({}, description="Changed fields, by link id.")
    add_links: Annotated[list[Link], Batched] = Field(
        [], description="New links, between the parent's nodes."
    )
    hold_design: Flag = Field(
        False, description="Build just what the parent built, less what this forbids, and cost that."
    )
    options: Options = Field(Options(), description="Those given replace the parent's; the rest carry over.")


class Changes(BaseModel):
    """A scenario's design against its parent's. Each difference is the scenario's minus the parent's."""

    added: list[str] = Field(description="Ids of the links in this design and not in the parent's.")
    dropped: list[str] = Field(description="Ids of the links in the parent's design and not in this one.")
    build_cost: float = Field(description="The difference in `build_cost`.")
    routing_cost: float = Field(description="The difference in `routing_cost`.")
    unserved_cost: float = Field(0.0, description="Its difference; left out if 0.", exclude_if=operator.not_)
    unserved_amount: float = Field(
        0.0, description="Its difference; left out if 0.", exclude_if=operator.not_
    )
    upper_bound: float = Field(description="The difference in `upper_bound`.")
    sunk_cost: float = Field(description="The price of the links made `existing`, times the build weight.")
    total_cost: float = Field(description="The difference once those links are paid for.")


class ScenarioResult(Result):
    changes: Changes | None = Field(
        None, description="In a scenario: what differs from its parent.", exclude_if=lambda v: v is None
    )


def apply_scenario(parent: Instance, scenario: Scenario, parent_design: list[str] | None) -> Json:
    """The child's whole document, not yet validated. Raises `InvalidInstance` for an unknown link."""
    document = varied(parent.model_dump(exclude_unset=True), scenario)
    if scenario.links or scenario.add_links or scenario.hold_design:
        document = _with_links(document, parent.node_ids(), scenario)
    edits = {link_id: change.model_dump(exclude_unset=True) for link_id, change in scenario.links.items()}
    changes = [
        *scenario_words.of_figures(parent, scenario),
        *scenario_words.of_links(parent, edits, scenario.add_links),
    ]
    if scenario.hold_design:
        if parent_design is None:
            raise refusal("the parent has no design to hold yet: wait until it has one", "hold_design")
        document, notes = held(document, parent_design, keeps_budget="budget" in scenario.model_fields_set)
        changes += notes
    if changes:
        noted = [*parent.provenance.changes, *(change[:LONGEST_NAME] for change in changes)]
        document["provenance"] = document.get("provenance", {}) | {"changes": noted[-MOST_NOTED:]}
    if scenario.name is not None:
        document["name"] = scenario.name

    inherited = document.get("options", {})
    if parent_design is not None:
        forbidden = {link_id for link_id, change in scenario.links.items() if change.status == "forbidden"}
        inherited["initial_design"] = [link_id for link_id in parent_design if link_id not in forbidden]
    return document | {"options": overridden(inherited, scenario.options)}


def compare(parent_result: Result, result: Result, sunk_cost: float = 0.0) -> Changes:
    """`sunk_cost` comes from `sunk.sunk_cost`: results alone do not price a forced link."""
    before, after = (dict.fromkeys(link.id for link in side.links) for side in (parent_result, result))
    difference = {key: getattr(result, key) - getattr(parent_result, key) for key in _COMPARED}
    return Changes(
        added=[link_id for link_id in after if link_id not in before],
        dropped=[link_id for link_id in before if link_id not in after],
        sunk_cost=sunk_cost,
        total_cost=difference["upper_bound"] + sunk_cost,
        **difference,
    )


def _listed_links(document: Json, node_ids: list[str]) -> list[Json]:
    if (rows := document.get("links")) is not None:
        return list(rows)
    # Listed in the implicit order, the pairs keep the ids that they had.
    return [{"from": a, "to": b} for k, a in enumerate(node_ids, 1) for b in node_ids[k:]]


def _with_links(document: Json, node_ids: list[str], scenario: Scenario) -> Json:
    rows, faults = _listed_links(document, node_ids), Faults()
    index = {row.get("id") or str(position + 1): position for position, row in enumerate(rows)}
    for link_id, change in scenario.links.items():
        if link_id in index:
            rows[index[link_id]] = replaced(rows[index[link_id]], change.model_dump(exclude_unset=True))
        else:
            faults.add(
                f"there is no link with id {link_id!r}; to add one, use `add_links`",
                "links",
                link_id,
                code="unknown_link",
            )

    known, priced_by = set(node_ids), _ways_of_pricing(rows, document.get("costs", {}))
    for position, link in enumerate(scenario.add_links):
        for end, node_id in (("from", link.from_), ("to", link.to)):
            if node_id not in known:
                faults.add(
                    f"there is no node with id {node_id!r}", "add_links", position, end, code="unknown_node"
                )
        if index.setdefault(link_id := link.id or str(len(rows) + 1), len(rows)) != len(rows):
            faults.add(
                f"link id {link_id!r} is already used: give another",
                "add_links",
                position,
                "id",
                code="duplicate_id",
            )
        for field in _without_precedent(link, priced_by):
            detail = f"give this link a `{field}`: the parent has no rate and length to work it out from"
            faults.add(detail, "add_links", position, field)
        rows.append(link.model_dump(exclude_unset=True))
    faults.raise_any()
    return document | {"links": rows}


def _ways_of_pricing(rows: list[Json], costs: Json) -> set[tuple[str, bool]]:
    """The costs that a rate may give, each with whether the link has a length of its own."""
    by_rate = [row for row in rows if row.get("unit_cost") is None]
    measured = all(row.get("length") is None for row in rows) or any(
        row.get("length") is None for row in by_rate
    )
    ways = set()
    for field, rate in (("unit_cost", "unit_per_length"), ("build_cost", "build_per_length")):
        if costs.get(rate) is not None or (field == "unit_cost" and by_rate):
            ways.add((field, True))
            if measured or costs.get(rate) == 0:
                ways.add((field, False))
    return ways


def _without_precedent(link: Link, ways: set[tuple[str, bool]]) -> list[str]:
    """Distances may be metres where the parent's lengths are km, and its unit costs minutes."""
    needed = {
        "unit_cost": link.unit_cost is None,
        "build_cost": link.build_cost is None and link.status != "existing",
    }
    return [
        field
        for field, is_needed in needed.items()
        if is_needed and (field, link.length is not None) not in ways
    ]
