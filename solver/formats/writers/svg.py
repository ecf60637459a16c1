"""A design as a map, with width by flow. It has no script, style sheet or outside reference."""

import json
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from solver.formats.writers.design import Design
from solver.formats.writers.drawing import Drawing, draw
from solver.formats.writers.sheet import FAINT_INK, INK, WIDTH, add, new_sheet, sheet_text, shortened
from solver.formats.writers.words import cost_parts, figure, percent

TALLEST_MAP, MARGIN, HEADER, FOOTER = 800, 70, 110, 90
MOST_LABELS = 80
COLOURS = {"built": "#0b69c7", "existing": "#8d97a3", "required": "#7a3fb0"}
UNSERVED, PARTLY_UNSERVED = "#d1392b", "#f0b5ae"
THINNEST = 1.0


def write_svg(design: Design) -> str:
    drawing = draw(design, WIDTH - 2 * MARGIN, TALLEST_MAP)
    height, name = round(HEADER + drawing.height + FOOTER), design.instance.name or "Network design"
    metadata = json.dumps(design.instance.metadata, ensure_ascii=False) if design.instance.metadata else None
    svg = new_sheet(height, name, _costs(design), metadata)

    widest = max(4, min(14, 150 / max(len(design.links), 1) ** 0.5))
    most_flow = max((link.values["total_flow"] for link in design.links), default=0)
    sheet = add(svg, "g", transform=f"translate({MARGIN} {HEADER})")
    _draw_links(sheet, design, drawing, widest, most_flow)
    _draw_nodes(sheet, design, drawing)
    legend = add(svg, "g", transform=f"translate(30 {height - 30})", font_size=13, fill=FAINT_INK)
    _draw_legend(legend, design, drawing, widest, most_flow)
    return sheet_text(svg)


def _costs(design: Design) -> str:
    result, budget = design.summary, design.instance.budget
    costs = f"Cost {figure(result['upper_bound'])} ({cost_parts(result)}) · gap {percent(result['gap'])}"
    return costs if budget is None else f"{costs} · budget {figure(budget)}"


def _draw_links(sheet: Element, design: Design, drawing: Drawing, widest: float, most_flow: float) -> None:
    group = add(sheet, "g", fill="none", stroke_linecap="round", stroke_linejoin="round")
    pairs = zip(design.links, drawing.lines, strict=True)
    # Widest first, so that none hides a thinner one beside it.
    for link, line in sorted(pairs, key=lambda pair: -pair[0].values["total_flow"]):
        values = link.values
        status = "required" if values.get("required") else values["status"]
        width = THINNEST + (widest - THINNEST) * values["total_flow"] / (most_flow or 1)
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in line)
        shape = add(group, "polyline", points=points, stroke=COLOURS[status], stroke_width=width)
        ends = f"{values['from']} {'→' if values['directed'] else '–'} {values['to']}"
        facts = f"Link {values['id']}: {ends}, {status}, flow {figure(values['total_flow'])}"
        facts += f", project {values['project']}" if values.get("project") else ""
        add(shape, "title", _with_metadata(facts, link.metadata))


def _draw_nodes(sheet: Element, design: Design, drawing: Drawing) -> None:
    ids, metadata, unserved = design.nodes.ids, design.node_metadata(), design.unserved_at_nodes()
    arriving = np.bincount(design.network.demands.destination, design.network.demands.amount, len(ids))
    radius = max(1.2, min(5, 40 / len(ids) ** 0.5))
    dots = add(sheet, "g", fill="#fff", stroke=INK, stroke_width=radius / 3)
    for node, (x, y) in enumerate(drawing.nodes):
        dot = add(dots, "circle", cx=x, cy=y, r=radius)
        if unserved[node]:
            dot.set("fill", UNSERVED if 2 * unserved[node] > arriving[node] else PARTLY_UNSERVED)
        facts = ids[node] + f": {figure(unserved[node])} unserved" * bool(unserved[node])
        add(dot, "title", _with_metadata(facts, metadata[node]))
    if len(ids) <= MOST_LABELS:
        labels = add(sheet, "g", font_size=12, text_anchor="middle", fill=INK, stroke="#fff", stroke_width=3)
        labels.attrib |= {"paint-order": "stroke", "stroke-linejoin": "round"}
        for node_id, (x, y) in zip(ids, drawing.nodes, strict=True):
            add(labels, "text", shortened(node_id, 20), x=x, y=y - radius - 5)


def _draw_legend(legend: Element, design: Design, drawing: Drawing, widest: float, most_flow: float) -> None:
    keys = [(0, "Built", COLOURS["built"], 4.0), (100, "Existing", COLOURS["existing"], 4.0)]
    if most_flow:
        keys.append((225, f"Flow of {figure(most_flow)}, both ways together", INK, widest))
    for x, label, colour, width in keys:
        add(legend, "rect", x=x, y=-width / 2, width=30, height=width, fill=colour)
        add(legend, "text", label, x=x + 38, y=4)
    if has_required := "required" in design.columns:
        add(legend, "rect", x=0, y=-24, width=30, height=4, fill=COLOURS["required"])
        add(legend, "text", "Required", x=38, y=-18)
    if design.unserved:
        add(legend, "circle", cx=225 * has_required + 15, cy=-22, r=5, fill=UNSERVED)
        label = f"Mostly unserved; pale: partly. {figure(design.summary['unserved_amount'])} unserved in all"
        add(legend, "text", label, x=225 * has_required + 38, y=-18)
    if drawing.made_up:
        note = (
            f"No coordinates for {drawing.made_up:,} of {len(drawing.nodes):,} nodes: placed by their links"
        )
        add(legend, "text", note, x=WIDTH - 60, y=4, text_anchor="end")


def _with_metadata(text: str, metadata: dict[str, Any] | None) -> str:
    return "\n".join([text, *(f"{key}: {value}" for key, value in (metadata or {}).items())])
