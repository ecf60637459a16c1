"""A design as a map, with width by flow. It has no script, style sheet or outside reference."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from solver.formats.writers.design import Design
from solver.formats.writers.drawing import Drawing, draw
from solver.formats.writers.words import cost_parts, figure, percent

WIDTH, TALLEST_MAP, MARGIN, HEADER, FOOTER = 1000, 800, 70, 110, 90
MOST_LABELS = 80
INK, FAINT_INK = "#1c2530", "#5b6775"
COLOURS = {"built": "#0b69c7", "existing": "#8d97a3", "required": "#7a3fb0"}
UNSERVED = "#d1392b"
THINNEST = 1.0

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_svg(design: Design) -> str:
    drawing = draw(design, WIDTH - 2 * MARGIN, TALLEST_MAP)
    height, name = round(HEADER + drawing.height + FOOTER), design.instance.name or "Network design"
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {WIDTH} {height}", role="img")
    svg.attrib |= {"width": str(WIDTH), "height": str(height), "font-family": "system-ui, sans-serif"}
    _add(svg, "title", name)
    if design.instance.metadata:
        _add(svg, "metadata", json.dumps(design.instance.metadata, ensure_ascii=False))
    _add(svg, "rect", width=WIDTH, height=height, fill="#fff")
    _add(svg, "text", _shortened(name, 70), x=30, y=42, font_size=22, font_weight=600, fill=INK)
    _add(svg, "text", _costs(design), x=30, y=66, font_size=14, fill=FAINT_INK)

    widest = max(4, min(14, 150 / max(len(design.links), 1) ** 0.5))
    most_flow = max((link.values["total_flow"] for link in design.links), default=0)
    sheet = _add(svg, "g", transform=f"translate({MARGIN} {HEADER})")
    _draw_links(sheet, design, drawing, widest, most_flow)
    _draw_nodes(sheet, design, drawing)
    legend = _add(svg, "g", transform=f"translate(30 {height - 30})", font_size=13, fill=FAINT_INK)
    _draw_legend(legend, design, drawing, widest, most_flow)
    indent(svg)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(svg, "unicode") + "\n"


def _costs(design: Design) -> str:
    result, budget = design.summary, design.instance.budget
    costs = f"Cost {figure(result['upper_bound'])} ({cost_parts(result)}) · gap {percent(result['gap'])}"
    return costs if budget is None else f"{costs} · budget {figure(budget)}"


def _draw_links(sheet: Element, design: Design, drawing: Drawing, widest: float, most_flow: float) -> None:
    group = _add(sheet, "g", fill="none", stroke_linecap="round", stroke_linejoin="round")
    pairs = zip(design.links, drawing.lines, strict=True)
    # Widest first, so that none hides a thinner one beside it.
    for link, line in sorted(pairs, key=lambda pair: -pair[0].values["total_flow"]):
        values = link.values
        status = "required" if values.get("required") else values["status"]
        width = THINNEST + (widest - THINNEST) * values["total_flow"] / (most_flow or 1)
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in line)
        shape = _add(group, "polyline", points=points, stroke=COLOURS[status], stroke_width=width)
        ends = f"{values['from']} {'→' if values['directed'] else '–'} {values['to']}"
        facts = f"Link {values['id']}: {ends}, {status}, flow {figure(values['total_flow'])}"
        facts += f", project {values['project']}" if values.get("project") else ""
        _add(shape, "title", _with_metadata(facts, link.metadata))


def _draw_nodes(sheet: Element, design: Design, drawing: Drawing) -> None:
    ids, metadata, unserved = design.nodes.ids, design.node_metadata(), design.unserved_at_nodes()
    radius = max(1.2, min(5, 40 / len(ids) ** 0.5))
    dots = _add(sheet, "g", fill="#fff", stroke=INK, stroke_width=radius / 3)
    for node, (x, y) in enumerate(drawing.nodes):
        dot = _add(dots, "circle", cx=x, cy=y, r=radius)
        if unserved[node]:
            dot.set("fill", UNSERVED)
        facts = ids[node] + f": {figure(unserved[node])} unserved" * bool(unserved[node])
        _add(dot, "title", _with_metadata(facts, metadata[node]))
    if len(ids) <= MOST_LABELS:
        labels = _add(sheet, "g", font_size=12, text_anchor="middle", fill=INK, stroke="#fff", stroke_width=3)
        labels.attrib |= {"paint-order": "stroke", "stroke-linejoin": "round"}
        for node_id, (x, y) in zip(ids, drawing.nodes, strict=True):
            _add(labels, "text", _shortened(node_id, 20), x=x, y=y - radius - 5)


def _draw_legend(legend: Element, design: Design, drawing: Drawing, widest: float, most_flow: float) -> None:
    keys = [(0, "Built", COLOURS["built"], 4.0), (100, "Existing", COLOURS["existing"], 4.0)]
    if most_flow:
        keys.append((225, f"Flow of {figure(most_flow)}, both ways together", INK, widest))
    for x, label, colour, width in keys:
        _add(legend, "rect", x=x, y=-width / 2, width=30, height=width, fill=colour)
        _add(legend, "text", label, x=x + 38, y=4)
    if has_required := "required" in design.columns:
        _add(legend, "rect", x=0, y=-24, width=30, height=4, fill=COLOURS["required"])
        _add(legend, "text", "Required", x=38, y=-18)
    if design.unserved:
        _add(legend, "circle", cx=225 * has_required + 15, cy=-22, r=5, fill=UNSERVED)
        label = f"Destinations of unserved demand, {figure(design.summary['unserved_amount'])} in all"
        _add(legend, "text", label, x=225 * has_required + 38, y=-18)
    if drawing.made_up:
        note = (
            f"No coordinates for {drawing.made_up:,} of {len(drawing.nodes):,} nodes: placed by their links"
        )
        _add(legend, "text", note, x=WIDTH - 60, y=4, text_anchor="end")


def _with_metadata(text: str, metadata: dict[str, Any] | None) -> str:
    return "\n".join([text, *(f"{key}: {value}" for key, value in (metadata or {}).items())])


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str | float) -> Element:
    element = SubElement(parent, tag)
    for name, value in attributes.items():
        element.set(name.replace("_", "-"), value if isinstance(value, str) else f"{round(value, 2):g}")
    element.text = text and _NOT_XML.sub("\ufffd", text)
    return element
