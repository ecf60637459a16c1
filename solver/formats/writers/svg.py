"""A design as a map, with width by flow. It has no script, style sheet or outside reference."""

import json
from typing import Any
from xml.etree.ElementTree import Element

from solver.analysis.words import FULL, NEARLY_FULL, figure, percent, share_of
from solver.formats.writers.design import DesignView
from solver.formats.writers.drawing import Drawing, draw
from solver.formats.writers.headline import total_cost
from solver.formats.writers.sheet import FAINT_INK, INK, WIDTH, add, new_sheet, sheet_text, shortened

TALLEST_MAP, MARGIN, HEADER, FOOTER = 800, 70, 110, 90
MOST_LABELS = 80
COLOURS = {"built": "#0b69c7", "existing": "#8d97a3", "required": "#7a3fb0", "rejected": "#b9c1cb"}
HALOS = {"Full": "#f08c1a", "Over 80% full": "#fbd9a8"}
UNSERVED, PARTLY_UNSERVED = "#d1392b", "#f0b5ae"
THINNEST = 1.0


def write_svg(design: DesignView) -> str:
    drawing = draw(design, design.links, WIDTH - 2 * MARGIN, TALLEST_MAP)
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


def _costs(design: DesignView) -> str:
    budget, costs = design.instance.budget, f"Cost {total_cost(design)} · gap {percent(design.result.gap)}"
    return costs if budget is None else f"{costs} · budget {design.measures.build_cost.of(budget)}"


def _draw_links(
    sheet: Element, design: DesignView, drawing: Drawing, widest: float, most_flow: float
) -> None:
    group = halos = add(sheet, "g", fill="none", stroke_linecap="round", stroke_linejoin="round")
    if "capacity" in design.columns:
        halos = add(group, "g")
    pairs, amount = zip(design.links, drawing.lines, strict=True), design.measures.amount.of
    # Widest first, so that none hides a thinner one beside it.
    for link, line in sorted(pairs, key=lambda pair: -pair[0].values["total_flow"]):
        values = link.values
        status = "required" if values.get("required") else values["status"]
        width = THINNEST + (widest - THINNEST) * values["total_flow"] / (most_flow or 1)
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in line)
        if (share := values.get("utilisation") or 0) > NEARLY_FULL:
            halo = HALOS["Full" if share >= FULL else "Over 80% full"]
            add(halos, "polyline", points=points, stroke=halo, stroke_width=width + 5)
        shape = add(group, "polyline", points=points, stroke=COLOURS[status], stroke_width=width)
        ends = f"{values['from']} {'→' if values['directed'] else '–'} {values['to']}"
        facts = f"Link {values['id']}: {ends}, {status}, flow {amount(values['total_flow'])}"
        facts += f", project {values['project']}" if values.get("project") else ""
        if values.get("capacity") is not None:
            facts += f", {share_of(share)} of its capacity of {amount(values['capacity'])}"
        if values.get("ratio") is not None:
            benefit = design.measures.routing_cost.of(values["benefit"])
            facts += f", benefit {benefit}, ratio {figure(values['ratio'])}"
        if status == "rejected":
            shape.set("stroke-dasharray", "4 4")
        add(shape, "title", _with_metadata(facts, link.metadata))


def _draw_nodes(sheet: Element, design: DesignView, drawing: Drawing) -> None:
    ids, metadata, unserved = design.nodes.ids, design.node_metadata(), design.unserved_at_nodes()
    shares = design.unserved_shares()
    radius = max(1.2, min(5, 40 / len(ids) ** 0.5))
    dots = add(sheet, "g", fill="#fff", stroke=INK, stroke_width=radius / 3)
    for node, (x, y) in enumerate(drawing.nodes):
        dot = add(dots, "circle", cx=x, cy=y, r=radius)
        if unserved[node]:
            dot.set("fill", UNSERVED if shares[node] > 0.5 else PARTLY_UNSERVED)
        facts = ids[node] + f": {design.measures.amount.of(unserved[node])} unserved" * bool(unserved[node])
        add(dot, "title", _with_metadata(facts, metadata[node]))
    if len(ids) <= MOST_LABELS:
        labels = add(sheet, "g", font_size=12, text_anchor="middle", fill=INK, stroke="#fff", stroke_width=3)
        labels.attrib |= {"paint-order": "stroke", "stroke-linejoin": "round"}
        for node_id, (x, y) in zip(ids, drawing.nodes, strict=True):
            add(labels, "text", shortened(node_id, 20), x=x, y=y - radius - 5)


def _draw_legend(
    legend: Element, design: DesignView, drawing: Drawing, widest: float, most_flow: float
) -> None:
    keys = [(0, "Built", COLOURS["built"], 4.0), (110, "Existing", COLOURS["existing"], 4.0)]
    if most_flow:
        keys.append((225, f"Flow of {design.measures.amount.of(most_flow)}, both ways together", INK, widest))
    for x, (label, colour) in zip(
        (770, 850), HALOS.items() if "capacity" in design.columns else (), strict=False
    ):
        add(legend, "rect", x=x - 30, y=-26, width=22, height=8, fill=colour)
        add(legend, "text", label, x=x, y=-18)
    if design.appraised:
        add(legend, "rect", x=110, y=-23, width=30, height=2, fill=COLOURS["rejected"])
        add(legend, "text", "Rejected", x=148, y=-18)
    for x, label, colour, width in keys:
        add(legend, "rect", x=x, y=-width / 2, width=30, height=width, fill=colour)
        add(legend, "text", label, x=x + 38, y=4)
    indent = 225 * ("required" in design.columns or design.appraised)
    if "required" in design.columns:
        add(legend, "rect", x=0, y=-24, width=30, height=4, fill=COLOURS["required"])
        add(legend, "text", "Required", x=38, y=-18)
    if design.unserved:
        add(legend, "circle", cx=indent + 15, cy=-22, r=5, fill=UNSERVED)
        left = design.measures.amount.of(design.result.unserved_amount)
        label = f"Mostly unserved; pale: partly. {left} unserved in all"
        add(legend, "text", label, x=indent + 38, y=-18)
    if drawing.made_up:
        note = (
            f"No coordinates for {drawing.made_up:,} of {len(drawing.nodes):,} nodes: placed by their links"
        )
        add(legend, "text", note, x=WIDTH - 60, y=4, text_anchor="end")


def _with_metadata(text: str, metadata: dict[str, Any] | None) -> str:
    return "\n".join([text, *(f"{key}: {value}" for key, value in (metadata or {}).items())])
