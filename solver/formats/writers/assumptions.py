"""What a result rests on, in words."""

import json
from collections.abc import Iterator
from itertools import islice

import numpy as np
from pydantic import BaseModel

from solver.analysis.variables import variables_of
from solver.analysis.words import exact, figure, percent
from solver.formats.capacities.columns import names_capacity
from solver.formats.report import counted
from solver.formats.writers.design import DesignView
from solver.formats.writers.sheet import shortened
from solver.model.options import OPTIMAL_GAP
from solver.model.result import listed
from solver.model.units import own_notes
from solver.network.dtypes import Mask

MOST_NOTES, LONGEST_NOTE = 30, 500
Rows = Iterator[tuple[str, str]]


class Assumption(BaseModel):
    label: str
    value: str


def assumptions_of(design: DesignView) -> list[Assumption]:
    """A row appears only if the instance uses what it is about."""
    parts = _costs, _units, _links, _demand, _notes, _search
    return [Assumption(label=label, value=value) for part in parts for label, value in part(design)]


def _costs(design: DesignView) -> Rows:
    instance, costs, weight = design.instance, design.instance.costs, design.network.build_weight
    measures = design.measures
    per_length = f" per {design.length_unit}" if design.length_unit else ""
    parts = ["build cost" + f" × {figure(weight)}" * (weight != 1)] * (weight > 0) + ["routing cost"]
    parts += ["unserved cost"] * bool(np.isfinite(design.network.demands.unserved_cost).any())
    yield "Objective", f"Minimise {' + '.join(parts)}"
    yield "Budget", "None" if instance.budget is None else measures.build_cost.of(instance.budget, exact)
    yield "Build weight", figure(weight)
    rows = instance.links or []
    if costs.build_per_length is not None and not (rows and all(k.build_cost is not None for k in rows)):
        yield "Build cost per length", measures.build_cost.of(costs.build_per_length, exact) + per_length
    if not (rows and all(link.unit_cost is not None for link in rows)):
        yield "Unit cost per length", measures.unit_cost.of(costs.unit_per_length, exact) + per_length
    if design.sunk_cost:
        yield (
            "Sunk cost",
            f"{measures.total_cost.of(design.sunk_cost)}, for links that a scenario made existing",
        )


def _units(design: DesignView) -> Rows:
    units, variables = design.instance.units, variables_of(design.instance)
    labels = {
        "Build costs": units.build_cost and design.measures.build_cost.unit,
        "Unit costs": units.unit_cost,
    }
    labels["Lengths"] = units.length
    yield from ((f"{what} are in", unit) for what, unit in labels.items() if unit)
    for variable in (variables["routing_value"], variables["lifetime"], variables["discount_rate"]):
        if variable.value is not None:
            yield variable.label, variable.text(variable.value)
    if units.weighs and (periods := units.yearly_periods) and periods != 1:
        yield f"{(units.period or 'period').capitalize()}s a year", exact(periods)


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
        yield (
            "Cost of every candidate",
            design.measures.build_cost.of(float(links.build_cost[kinds["candidate"]].sum())),
        )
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
    links = design.instance.links or ()
    keys = {key for link in links for key in link.metadata or ()}
    return any(link.soft_capacity is not None for link in links) or any(map(names_capacity, keys))


def _some_names(design: DesignView, mask: Mask) -> str:
    links = design.network.links
    projects = [links.project_ids[project] for project in np.unique(links.project[mask]) if project >= 0]
    alone = np.flatnonzero(mask & (links.project < 0)).tolist()
    return listed([*projects, *map(design.names.of_link, alone)], 12)


def _demand(design: DesignView) -> Rows:
    demands = design.network.demands
    real = demands.amount > 0
    whole, flows = design.measures.amount.of(demands.amount.sum()), counted(int(real.sum()), "flow")
    yield (
        "Demand",
        f"{whole} in all, in {flows} between nodes",
    )
    prices = demands.unserved_cost[real & np.isfinite(demands.unserved_cost)]
    if len(prices):
        span = " to ".join(dict.fromkeys(map(design.measures.unit_cost.of, (prices.min(), prices.max()))))
        some = f" for {counted(len(prices), 'flow')}" * bool(len(prices) < real.sum())
        price = "for a lost revenue" if design.instance.units.revenue else "at a cost"
        yield "Unserved demand", f"Allowed{some}, {price} of {span} a unit"
    else:
        yield "Unserved demand", "Not allowed"
    if own := int((demands.cost_class > 0).sum()):
        yield "Own unit costs", f"For {counted(own, 'flow')}"
    if design.instance.connect_all:
        yield "Connection", "Every node must be reachable from the first"


def _notes(design: DesignView) -> Rows:
    for key, value in islice(own_notes(design.instance.metadata, design.instance.units).items(), MOST_NOTES):
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        text, label = exact(value) if isinstance(value, float) else text, key.replace("_", " ")
        yield shortened(label[:1].upper() + label[1:], 80), shortened(text, LONGEST_NOTE)
    if files := design.instance.provenance.files:
        yield "Source files", shortened(listed(files, 12), 2 * LONGEST_NOTE)
    yield from (("Columns not used", text) for text in design.instance.provenance.unused_columns)
    yield from (("Warning on the files", text) for text in design.instance.provenance.warnings)
    if design.instance.crs:
        yield "Coordinate system", shortened(design.instance.crs, 80)


def _search(design: DesignView) -> Rows:
    options = design.instance.options
    gap = OPTIMAL_GAP if options.gap is None and options.method == "auto" else options.gap
    stops = [f"at a gap of {percent(gap)}"] * (gap is not None) + [f"after {figure(options.time_limit)} s"]
    stops += [f"after {counted(options.max_iterations or 0, 'iteration')}"] * bool(options.max_iterations)
    yield "Search", f"Method {options.method}, seed {options.seed}; to stop {' or '.join(stops)}"
    for warning in design.result.warnings:
        yield "Warning", warning
