"""What a result rests on, in words."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from pydantic import BaseModel

from solver.formats.capacities.columns import names_capacity
from solver.formats.checks.weighting import WEIGHT_AS_READ
from solver.formats.report import counted
from solver.formats.settings import WEIGHTING
from solver.formats.writers.design import DesignView
from solver.formats.writers.sheet import shortened
from solver.formats.writers.words import exact, figure, percent
from solver.model.options import OPTIMAL_GAP
from solver.model.result import listed
from solver.network.dtypes import Mask

MOST_NOTES, LONGEST_NOTE = 30, 500
_READERS_KEYS = {
    "length_unit": "Lengths are in",
    "build_cost_unit": "Build costs are in",
    "unit_cost_unit": "Unit costs are in",
    "routing_value": "Value of one unit of routing cost",
    "build_cost_scale": "Money in one unit of build cost",
    "lifetime": "Lifetime in years",
}
Rows = Iterator[tuple[str, str]]


class Assumption(BaseModel):
    label: str
    value: str


def assumptions_of(design: DesignView) -> list[Assumption]:
    """A row appears only if the instance uses what it is about."""
    parts = _costs, _links, _demand, _notes, _search
    return [Assumption(label=label, value=value) for part in parts for label, value in part(design)]


def _costs(design: DesignView) -> Rows:
    instance, costs, weight = design.instance, design.instance.costs, design.network.build_weight
    parts = ["build cost" + f" × {figure(weight)}" * (weight != 1)] * (weight > 0) + ["routing cost"]
    parts += ["unserved cost"] * bool(np.isfinite(design.network.demands.unserved_cost).any())
    yield "Objective", f"Minimise {' + '.join(parts)}"
    yield "Budget", "None" if instance.budget is None else exact(instance.budget)
    yield "Build weight", figure(weight)
    rows = instance.links or []
    if costs.build_per_length is not None and not (rows and all(k.build_cost is not None for k in rows)):
        yield "Build cost per length", exact(costs.build_per_length)
    if not (rows and all(link.unit_cost is not None for link in rows)):
        yield "Unit cost per length", exact(costs.unit_per_length)
    if design.sunk_cost:
        yield "Sunk cost", f"{figure(design.sunk_cost)}, for links that a scenario made existing"


def _links(design: DesignView) -> Rows:
    network, links = design.network, design.network.links
    kinds = {
        "existing": links.existing,
        "candidate": ~(links.fixed | links.forbidden),
        "required": links.required,
        "forbidden": links.forbidden,
    }
    closed = int((~network.through).sum())
    yield (
        "Nodes",
        f"{len(network.node_ids):,}" + f", of which {closed:,} may not be passed through" * bool(closed),
    )
    counts = ", ".join(f"{mask.sum():,} {kind}" for kind, mask in kinds.items() if mask.any())
    yield "Links", (counts or "None") + " (every pair of nodes)" * (design.instance.links is None)
    if kinds["candidate"].any():
        yield "Cost of every candidate", figure(float(links.build_cost[kinds["candidate"]].sum()))
    if links.project_ids:
        yield "Projects", f"{len(links.project_ids):,}, each built whole or not at all"
    for kind in ("required", "forbidden"):
        if kinds[kind].any():
            yield kind.capitalize(), _some_names(design, kinds[kind])
    limited = int(np.isfinite(links.capacity).sum())
    on_some = f"On {counted(limited, 'link')}, in each direction. Demand splits over routes as is cheapest"
    none = "In the data, but not used" if not limited and _has_unused_capacities(design) else "None"
    yield "Capacities", on_some if limited else f"{none}: each demand takes its cheapest route, however busy"


def _has_unused_capacities(design: DesignView) -> bool:
    keys = {key for link in design.instance.links or () for key in link.metadata or ()}
    return any(map(names_capacity, keys))


def _some_names(design: DesignView, mask: Mask) -> str:
    links = design.network.links
    projects = [links.project_ids[project] for project in np.unique(links.project[mask]) if project >= 0]
    alone = np.flatnonzero(mask & (links.project < 0)).tolist()
    return listed([*projects, *map(design.names.of_link, alone)], 12)


def _demand(design: DesignView) -> Rows:
    demands = design.network.demands
    real = demands.amount > 0
    yield (
        "Demand",
        f"{figure(demands.amount.sum())} in all, in {counted(int(real.sum()), 'flow')} between nodes",
    )
    prices = demands.unserved_cost[real & np.isfinite(demands.unserved_cost)]
    if len(prices):
        span = " to ".join(dict.fromkeys(map(figure, (prices.min(), prices.max()))))
        some = f" for {counted(len(prices), 'flow')}" * bool(len(prices) < real.sum())
        yield "Unserved demand", f"Allowed{some}, at a cost of {span} a unit"
    else:
        yield "Unserved demand", "Not allowed"
    if own := int((demands.cost_class > 0).sum()):
        yield "Own unit costs", f"For {counted(own, 'flow')}"
    if design.instance.connect_all:
        yield "Connection", "Every node must be reachable from the first"


def notes_of(design: DesignView) -> dict[str, Any]:
    """The instance's own `metadata`, where the readers also leave the units that they were told."""
    notes, weight = dict(design.instance.metadata or {}), design.network.build_weight
    if notes.pop(WEIGHT_AS_READ, weight) == weight:
        return notes
    return {key: value for key, value in notes.items() if key not in WEIGHTING}


def _notes(design: DesignView) -> Rows:
    for key, value in islice(notes_of(design).items(), MOST_NOTES):
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        text = exact(value) if isinstance(value, float) else text
        if key == "discount_rate" and isinstance(value, float):
            text = f"{exact(value * 100)}%"
        label = _READERS_KEYS.get(key, key.replace("_", " "))
        yield shortened(label[:1].upper() + label[1:], 80), shortened(text, LONGEST_NOTE)
    if design.instance.crs:
        yield "Coordinate system", shortened(design.instance.crs, 80)


def _search(design: DesignView) -> Rows:
    options = design.instance.options
    gap = OPTIMAL_GAP if options.gap is None and options.method == "auto" else options.gap
    stops = [f"at a gap of {percent(gap)}"] * (gap is not None) + [f"after {figure(options.time_limit)} s"]
    stops += [f"after {counted(options.max_iterations or 0, 'iteration')}"] * bool(options.max_iterations)
    yield "Search", f"Method {options.method}, seed {options.seed}; to stop {' or '.join(stops)}"
    for warning in filter(None, [unlike_units(design), *design.result.warnings]):
        yield "Warning", warning


def unlike_units(design: DesignView) -> str | None:
    notes = design.instance.metadata or {}
    build, unit = notes.get("build_cost_unit"), notes.get("unit_cost_unit")
    is_weighed = "build_weight" in design.instance.costs.model_fields_set
    if is_weighed or not (isinstance(build, str) and isinstance(unit, str)) or build == unit:
        return None
    return (
        f"Build costs ({shortened(build, 40)}) are added as they stand to demand × unit costs "
        f"({shortened(unit, 40)}). Without a build weight, the answer may mean little."
    )
