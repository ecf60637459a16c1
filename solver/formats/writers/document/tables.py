"""The report's tables. Long ones give their first rows, and say so."""

import math
import re
from xml.etree.ElementTree import Element

import numpy as np

from solver.analysis.words import FULL, figure, share_of
from solver.formats.writers.brief import Summary
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.markup import Bar, Cell, Heading, Noted, add_table, tag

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
            + " and unserved demand" * bool(np.isfinite(design.network.demands.unserved_cost).any()),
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
        Heading("Cost", ""),
        Heading("Doing nothing"),
        Heading("This design"),
        Heading("Change", "number spare"),
    ]
    rows: list[list[Cell]] = [[label, a, b, _change(a, b)] for label, a, b in parts]
    if summary.do_nothing_cost is None:
        headings, rows = headings[::2], [row[::2] for row in rows]
    add_table(section, headings, rows, "totals")
    per = design.instance.units.unit_cost or "unit cost"
    note = f"Totals, savings and benefits are in the unit of routing: demand × {per}."
    tag(section, "p", "note", note)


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
        [Heading("Link", ""), Heading("Flow"), Heading("Capacity"), Heading("Full", "number barred")],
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
    add_table(section, [Heading("Demand", ""), Heading("Unserved amount"), Heading("Cost")], rows)


def link_cell(design: DesignView, link: int) -> Noted:
    name, ends = design.names.of_link(link), design.names.of_ends(link)
    if name in (ends, f"{ends} (link {design.network.links.ids[link]})"):
        return Noted(ends, f"link {design.network.links.ids[link]}")
    return Noted(name, "" if re.findall(r"\w+", name) == re.findall(r"\w+", ends) else ends)


def _change(before: float, after: float) -> str:
    if math.isclose(before, after, rel_tol=1e-12):
        return "0"
    return f"{'+' if after > before else '−'}{figure(abs(after - before))}"
