"""The report's map, coloured by its style sheet. Links of one look share a path, so a city stays small."""

import math
from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from solver.analysis.choices import Option
from solver.analysis.winners import Winners
from solver.analysis.words import FULL, NEARLY_FULL, figure
from solver.formats.report import counted
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.labels import Labels
from solver.formats.writers.document.markup import tag
from solver.formats.writers.drawing import Drawing, draw
from solver.formats.writers.rows import LinkRow
from solver.formats.writers.sheet import add
from solver.network.dtypes import Floats

WIDTH, TALLEST, MARGIN = 760, 520, 50
MOST_LABELS, MOST_DOTS, CROWDED = 40, 600, 2000
FEW_SCHEMES = 12
"""So many are labelled by name as well as by number."""
# From the bottom of the map up.
_LEGEND = {
    "nearly-full": f"Over {NEARLY_FULL:.0%} full",
    "full": "Full",
    "rejected": "Rejected, as appraised below",
    "existing": "Existing",
    "built": "Built",
    "required": "Required",
}


def add_map(section: Element, design: DesignView, built: list[Option], rejected: list[Option]) -> None:
    """`built` are labelled with their places in that list."""
    rows = design.rows_of(
        [*np.flatnonzero(design.chosen).tolist(), *(k for option in rejected for k in option.links)]
    )
    figure_, svg, drawing = _new_map(section, design, rows, "A map of the design")
    kinds = _add_links(svg, rows, drawing)
    _add_nodes(svg, design, drawing)
    labels = Labels(svg, WIDTH, drawing.height, MARGIN)
    _name_nodes(labels, design, drawing)
    is_whole = len(built) == sum(option.built for option in design.options)
    marked = built if is_whole else sorted(built, key=lambda option: -option.build_cost)[:FEW_SCHEMES]
    lines = {row.link: line for row, line in zip(rows, drawing.lines, strict=True)}
    for option in marked:
        number = str(built.index(option) + 1)
        name = f"{number}. {design.names.of(option)}" if len(marked) <= FEW_SCHEMES else number
        labels.add_surely("scheme", name, *_middle(option, lines))
    for option in rejected if len(built) + len(rejected) <= MOST_LABELS else ():
        if (name := design.names.of(option)) != design.names.of_ends(option.links[0]):
            labels.add_if_free("link", name, *_middle(option, lines), (4,))
    if drawing.km_per_pixel:
        _add_scale(svg, drawing.km_per_pixel, drawing.height + MARGIN - 14)

    caption = add(figure_, "figcaption")
    for kind in (kind for kind in reversed(_LEGEND) if kind in kinds):
        tag(caption, "span", f"key {kind}", _LEGEND[kind])
    for kind in sorted(set(map(_unserved_kind, design.unserved_shares())) - {""}, reverse=True):
        tag(
            caption,
            "span",
            f"key {kind}",
            f"Demand to here is {'partly' if kind == 'partly' else 'mostly'} unserved",
        )
    numbered = "Numbers are those of the appraisal" + f"; only the {FEW_SCHEMES} dearest are shown" * (
        not is_whole
    )
    add(caption, "span", "Width shows flow." + f" {numbered}." * bool(built))
    if drawing.made_up:
        add(caption, "span", f"No coordinates for {counted(drawing.made_up, 'node')}: placed by their links.")


def add_gains_map(section: Element, design: DesignView, winners: Winners) -> None:
    rows = design.rows_of(np.flatnonzero(design.chosen).tolist())
    figure_, svg, drawing = _new_map(section, design, rows, "A map of who gains and who loses")
    _add_links(tag(svg, "g", "faded"), rows, drawing)
    gains, index = {zone.id: zone.gain for zone in winners.zones if zone.gain}, design.nodes.index
    most, widest = max(map(abs, gains.values())), max(5, min(24, 110 / len(gains) ** 0.5))
    for zone in sorted(gains, key=lambda zone: -abs(gains[zone])):
        x, y = drawing.nodes[index[zone]].tolist()
        radius = max(1.5, widest * (abs(gains[zone]) / most) ** 0.5)
        tag(svg, "circle", "gains" if gains[zone] > 0 else "loses", cx=x, cy=y, r=radius)
    _name_nodes(Labels(svg, WIDTH, drawing.height, MARGIN), design, drawing)
    caption = add(figure_, "figcaption")
    for kind, count in (("gains", winners.gaining), ("loses", winners.losing)):
        if count:
            tag(caption, "span", f"key {kind}", kind.capitalize())
    add(caption, "span", f"A circle's area shows how much, up to {design.measures.routing_cost.of(most)}.")


def _new_map(
    section: Element, design: DesignView, rows: list[LinkRow], about: str
) -> tuple[Element, Element, Drawing]:
    drawing, figure_ = draw(design, rows, WIDTH - 2 * MARGIN, TALLEST), add(section, "figure")
    box = f"{-MARGIN} {-MARGIN} {WIDTH} {drawing.height + 2 * MARGIN:.0f}"
    kind = "map" + " crowded" * (len(rows) > CROWDED)
    return figure_, tag(figure_, "svg", kind, viewBox=box, role="img", aria_label=about), drawing


def _add_links(svg: Element, rows: list[LinkRow], drawing: Drawing) -> set[str]:
    widest = max(3, min(10, 90 / max(len(rows), 1) ** 0.5))
    thinnest, most = widest / 6, max((row.values["total_flow"] for row in rows), default=0) or 1
    paths: defaultdict[tuple[str, float], list[str]] = defaultdict(list)
    for row, line in zip(rows, drawing.lines, strict=True):
        values, steps = row.values, "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line.tolist())
        kind = "required" if values.get("required") else values["status"]
        least = thinnest if kind == "existing" else max(thinnest, 1.25)
        width = round(4 * (least + (widest - least) * values["total_flow"] / most)) / 4
        paths[kind, width].append(steps)
        if (share := values.get("utilisation") or 0) > NEARLY_FULL:
            paths["full" if share >= FULL else "nearly-full", width + 6].append(steps)
    for kind, width in sorted(paths, key=lambda look: (list(_LEGEND).index(look[0]), -look[1])):
        tag(svg, "path", kind, d="".join(paths[kind, width]), stroke_width=width)
    return {kind for kind, _ in paths}


def _add_nodes(svg: Element, design: DesignView, drawing: Drawing) -> None:
    count, unserved = len(drawing.nodes), design.unserved_shares()
    radius = max(1.5, min(4.5, 35 / count**0.5))
    for node, (x, y) in enumerate(drawing.nodes.tolist()):
        if count <= MOST_DOTS or unserved[node]:
            tag(
                svg,
                "circle",
                _unserved_kind(unserved[node]),
                cx=x,
                cy=y,
                r=max(radius, 3.5) if unserved[node] else radius,
            )


def _unserved_kind(share: float) -> str:
    return "unserved" if share > 0.5 else "partly" if share else ""


def _name_nodes(labels: Labels, design: DesignView, drawing: Drawing) -> None:
    for node, (x, y) in enumerate(drawing.nodes.tolist() if len(drawing.nodes) <= MOST_LABELS else ()):
        labels.add_if_free("", design.names.of_node(node), x, y, (-10, 20))


def _middle(option: Option, lines: dict[int, Floats]) -> tuple[float, float]:
    line = lines[option.links[len(option.links) // 2]]
    x, y = line[[(len(line) - 1) // 2, len(line) // 2]].mean(axis=0).tolist()
    return x, y


def _add_scale(svg: Element, km_per_pixel: float, y: float) -> None:
    longest = 140 * km_per_pixel
    km = max(step * 10 ** math.floor(math.log10(longest / step)) for step in (1, 2, 5))
    left, width = 16 - MARGIN, km / km_per_pixel
    tag(svg, "path", "scale", d=f"M{left},{y - 5:.1f}v5h{width:.1f}v-5")
    add(svg, "text", f"{figure(km)} km" if km >= 1 else f"{figure(km * 1000)} m", x=left + width / 2, y=y - 6)
