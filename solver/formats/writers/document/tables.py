"""The report's tables. Long ones give their first rows, and say so."""

import math
import re
from xml.etree.ElementTree import Element

import numpy as np

from solver.analysis.scenario import ScenarioResult
from solver.analysis.words import FULL, figure, share_of
from solver.formats.writers.brief import Summary
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.markup import Bar, Cell, Heading, Noted, add_table, tag
from solver.formats.writers.sheet import add
from solver.model.result import listed

MOST_ROWS = 10


def add_costs(section: Element, design: DesignView, summary: Summary) -> None:
    weight, running = summary.build_weight, summary.routing_cost + summary.unserved_cost
    before = (summary.do_nothing_cost or 0) - summary.sunk_cost
    parts: list[tuple[Cell, float, float]] = [
        (
            Noted("Building", f"build cost × {figure(weight)}" * (weight != 1)),
            0.0,
            weight * summary.build_cost,
        ),
        (
            "Routing"
            + (" and revenue forgone" if design.instance.units.revenue else " and unserved demand")
            * bool(np.isfinite(design.network.demands.unserved_cost).any()),
            before,
            running,
        ),
    ]
    if summary.sunk_cost:
        parts.append(
            (Noted("Sunk", "links that a scenario made existing"), summary.sunk_cost, summary.sunk_cost)
        )
    parts.append(("Total", summary.do_nothing_cost or 0.0, summary.total_cost))
    headings = [
        Heading(design.measures.total_cost.titled("Cost"), ""),
        Heading("Doing nothing"),
        Heading("This design"),
        Heading("Change", "number spare"),
    ]
    rows: list[list[Cell]] = [[label, a, b, _change(a, b)] for label, a, b in parts]
    if summary.do_nothing_cost is None or design.saving_is_notional:
        headings, rows = headings[::2], [row[::2] for row in rows]
    block = tag(section, "div", "whole")
    if design.measures.total_cost.unit and weight not in (0, 1):
        unit = design.measures.total_cost.unit
        tag(
            block,
            "p",
            "note",
            f"The search makes this total least. To add them, it turns build costs into {unit}.",
        )
    add_table(block, headings, rows, "totals")


def add_changes(section: Element, design: DesignView) -> None:
    changes = add(section, "ul")
    for change in design.instance.provenance.changes:
        add(changes, "li", change)
    if not (isinstance(design.result, ScenarioResult) and (effect := design.result.changes)):
        return
    measures, ids = design.measures, design.network.links.ids
    sentences = [
        "Against the design that it was made from, the total cost changes by "
        f"{measures.total_cost.signed(effect.total_cost)}, the build cost by "
        f"{measures.build_cost.signed(effect.build_cost)}, and routing and unserved costs by "
        f"{measures.routing_cost.signed(effect.routing_cost + effect.unserved_cost)}."
    ]
    for verb, changed in (("adds", set(effect.added)), ("drops", set(effect.dropped))):
        if names := [design.names.of_link(k) for k, link_id in enumerate(ids) if link_id in changed]:
            sentences.append(f"It {verb} {listed(names, MOST_ROWS)}.")
    add(section, "p", " ".join(sentences))


def add_fullest(section: Element, design: DesignView) -> None:
    capacity, flow = design.network.links.capacity, design.flow.max(axis=1)
    limited = np.flatnonzero(design.chosen & np.isfinite(capacity) & (capacity > 0))
    shares = flow[limited] / capacity[limited]
    text = f"Links with a capacity: {len(limited):,}. Of those, full: {(shares >= FULL).sum():,}."
    tag(section, "p", "note", f"{text} The fullest follow, each by its busier direction.")
    rows: list[list[Cell]] = [
        [
            link_cell(design, link),
            flow[link],
            capacity[link],
            Bar(share_of(share), share, "full" if share >= FULL else "built"),
        ]
        for share, link in sorted(zip(shares, limited.tolist(), strict=True), key=lambda p: -p[0])[:MOST_ROWS]
    ]
    add_table(
        section,
        [
            Heading("Link", ""),
            *(Heading(design.measures.amount.titled(title)) for title in ("Flow", "Capacity")),
            Heading("Full", "number barred"),
        ],
        rows,
    )


def add_unserved(section: Element, design: DesignView) -> None:
    largest = sorted(design.unserved, key=lambda demand: -demand.values["amount"])[:MOST_ROWS]
    if len(largest) < len(design.unserved):
        tag(section, "p", "note", f"The {len(largest)} largest of {len(design.unserved):,}.")
    rows = [
        [
            " → ".join(map(design.names.of_node, (demand.origin, demand.destination))),
            demand.values["amount"],
            demand.values["unserved_cost"],
        ]
        for demand in largest
    ]
    lost = "Revenue forgone" if design.instance.units.revenue else "Cost"
    titles = design.measures.amount.titled("Unserved amount"), design.measures.routing_cost.titled(lost)
    add_table(section, [Heading("Demand", ""), *map(Heading, titles)], rows)


def link_cell(design: DesignView, link: int) -> Noted:
    name, ends = design.names.of_link(link), design.names.of_ends(link)
    if name in (ends, f"{ends} (link {design.network.links.ids[link]})"):
        return Noted(ends, f"link {design.network.links.ids[link]}")
    return Noted(name, "" if re.findall(r"\w+", name) == re.findall(r"\w+", ends) else ends)


def _change(before: float, after: float) -> str:
    if math.isclose(before, after, rel_tol=1e-12):
        return "0"
    return f"{'+' if after > before else '−'}{figure(abs(after - before))}"
