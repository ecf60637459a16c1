"""The report's map, coloured by its style sheet. Links of one look share a path, so a city stays small."""

import math
from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from solver.analysis.words import FULL, NEARLY_FULL, figure
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.markup import tag
from solver.formats.writers.drawing import Drawing, draw
from solver.formats.writers.rows import LinkRow
from solver.formats.writers.sheet import add, shortened

WIDTH, TALLEST, MARGIN = 760, 520, 50
MOST_LABELS, MOST_DOTS, CROWDED = 40, 600, 2000
_LETTER, _LINE = 7.0, 15.0
# From the bottom of the map up.
_LEGEND = {
    "nearly-full": f"Over {NEARLY_FULL:.0%} full",
    "full": "Full",
    "rejected": "Rejected, as appraised below",
    "existing": "Existing",
    "built": "Built",
    "required": "Required",
}


def add_map(section: Element, design: DesignView, rejected: list[int]) -> None:
    rows = design.rows_of([*np.flatnonzero(design.chosen).tolist(), *rejected])
    drawing = draw(design, rows, WIDTH - 2 * MARGIN, TALLEST)
    box = f"{-MARGIN} {-MARGIN} {WIDTH} {drawing.height + 2 * MARGIN:.0f}"
    figure_ = add(section, "figure")
    svg = tag(
        figure_,
        "svg",
        "crowded" * (len(rows) > CROWDED),
        viewBox=box,
        role="img",
        aria_label="A map of the design",
    )
    kinds = _add_links(svg, rows, drawing)
    _add_nodes(svg, design, drawing)
    _add_labels(svg, design, rows, drawing)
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
    add(caption, "span", "Width shows flow.")
    if drawing.made_up:
        add(caption, "span", f"{drawing.made_up:,} nodes have no coordinates, and are placed by their links.")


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
            tag(svg, "circle", _unserved_kind(unserved[node]), cx=x, cy=y, r=radius)


def _unserved_kind(share: float) -> str:
    return "unserved" if share > 0.5 else "partly" if share else ""


def _add_labels(svg: Element, design: DesignView, rows: list[LinkRow], drawing: Drawing) -> None:
    """Of the nodes, and of the choices that have names of their own, if they are few and fit."""
    names, labels = design.names, list[tuple[str, str, float, tuple[float, ...]]]()
    if len(drawing.nodes) <= MOST_LABELS:
        labels += [
            ("", names.of_node(k), x, (y - 10, y + 20)) for k, (x, y) in enumerate(drawing.nodes.tolist())
        ]
    open_ = [pair for pair in zip(rows, drawing.lines, strict=True) if pair[0].values["status"] != "existing"]
    for row, line in open_ if len(open_) <= MOST_LABELS else ():
        x, y = line[[(len(line) - 1) // 2, len(line) // 2]].mean(axis=0).tolist()
        if (name := row.values.get("project") or names.of_link(row.link)) != names.of_ends(row.link):
            labels.append(("link", name, x, (y + 4,)))
    taken: list[tuple[float, float, float]] = []
    for kind, name, x, heights in labels:
        half = _LETTER * len(name := shortened(name, 22)) / 2
        x = min(max(x, half - MARGIN + 8), WIDTH - MARGIN - half - 8)
        for y in heights:
            if all(abs(x - a) > half + other or abs(y - b) > _LINE for a, b, other in taken):
                taken.append((x, y, half))
                tag(svg, "text", kind, name, x=x, y=y)
                break


def _add_scale(svg: Element, km_per_pixel: float, y: float) -> None:
    longest = 140 * km_per_pixel
    km = max(step * 10 ** math.floor(math.log10(longest / step)) for step in (1, 2, 5))
    left, width = 16 - MARGIN, km / km_per_pixel
    tag(svg, "path", "scale", d=f"M{left},{y - 5:.1f}v5h{width:.1f}v-5")
    add(svg, "text", f"{figure(km)} km" if km >= 1 else f"{figure(km * 1000)} m", x=left + width / 2, y=y - 6)
