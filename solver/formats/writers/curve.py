"""A frontier as a chart, in an SVG that has no script, style sheet or outside reference."""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver.analysis.frontier import Frontier, Point
from solver.analysis.measures import Measures, measures_of
from solver.analysis.variables import variables_of
from solver.analysis.words import figure, percent
from solver.formats.writers.sheet import FAINT_INK, INK, WIDTH, add, new_sheet
from solver.model.document import Document

HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 130, WIDTH - 60, 100, 530
DESIGN, BOUND, NO_DESIGN, GRID = "#0b69c7", "#c26100", "#d1392b", "#e3e7ec"


class Axis(NamedTuple):
    ticks: list[float]
    start: float
    end: float

    def at(self, value: float) -> float:
        return self.start + (self.end - self.start) * (value - self.ticks[0]) / (
            self.ticks[-1] - self.ticks[0]
        )


def draw_curve(frontier: Frontier, study: Document) -> Element:
    """`study` gives the name and the units."""
    variable, measures, points = variables_of(study)[frontier.vary], measures_of(study), frontier.points
    at = {point.value: point.value * variable.factor for point in points}
    upper = {at[point.value]: point.upper_bound for point in points if point.upper_bound is not None}
    lower = {at[point.value]: point.lower_bound for point in points if point.lower_bound is not None}
    x = Axis(_ticks(list(at.values())), LEFT, RIGHT)
    y = Axis(_ticks([*upper.values(), *lower.values()] or [0]), BOTTOM, TOP)

    svg = new_sheet(
        HEIGHT,
        study.name or "Network design",
        f"{measures.total_cost.titled('Cost')} against {variable.label.lower()}",
    )
    _draw_axes(add(svg, "g", font_size=13, fill=FAINT_INK), x, y, variable.measure.titled(variable.label))
    for costs, colour, dashes in ((lower, BOUND, "5 4"), (upper, DESIGN, "none")):
        corners = " ".join(f"{x.at(value):.1f},{y.at(cost):.1f}" for value, cost in costs.items())
        add(
            svg,
            "polyline",
            points=corners,
            fill="none",
            stroke=colour,
            stroke_width=2,
            stroke_dasharray=dashes,
        )
    for point in points:
        if point.upper_bound is None:
            mark = add(svg, "circle", cx=x.at(at[point.value]), cy=BOTTOM, r=5, fill="#fff", stroke=NO_DESIGN)
        else:
            mark = add(svg, "circle", cx=x.at(at[point.value]), cy=y.at(point.upper_bound), r=5, fill=DESIGN)
        add(
            mark, "title", f"{variable.label} {variable.text(point.value)}: {describe_point(point, measures)}"
        )
    legend = add(svg, "g", transform=f"translate({LEFT} {HEIGHT - 30})", font_size=13, fill=FAINT_INK)
    _draw_legend(legend, has_gaps=len(upper) < len(points))
    return svg


def describe_point(point: Point, measures: Measures) -> str:
    if point.upper_bound is None or point.build_cost is None:
        return point.error or point.status
    unserved = f", {measures.amount.of(point.unserved_amount)} unserved" if point.unserved_amount else ""
    spent = f"{measures.build_cost.of(point.build_cost)} spent"
    return f"cost {measures.total_cost.of(point.upper_bound)}, gap {percent(point.gap)}, {spent}{unserved}"


def _ticks(values: list[float]) -> list[float]:
    """Round figures that span the values."""
    low, high = min(values), max(values)
    span = high - low if high - low > 1e-4 * high else high / 10 or 1.0
    power = 10 ** math.floor(math.log10(span / 6))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if 6 * power * factor >= span)
    first = math.floor(low / step + 1e-9)
    return [step * k for k in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def _draw_axes(axes: Element, x: Axis, y: Axis, varied: str) -> None:
    for tick in x.ticks:
        add(axes, "line", x1=x.at(tick), x2=x.at(tick), y1=TOP, y2=BOTTOM, stroke=GRID)
        add(axes, "text", figure(tick), x=x.at(tick), y=BOTTOM + 24, text_anchor="middle")
    for tick in y.ticks:
        add(axes, "line", x1=LEFT, x2=RIGHT, y1=y.at(tick), y2=y.at(tick), stroke=GRID)
        add(axes, "text", figure(tick), x=LEFT - 12, y=y.at(tick) + 4, text_anchor="end")
    add(axes, "text", varied, x=(LEFT + RIGHT) / 2, y=BOTTOM + 50, text_anchor="middle", fill=INK)


def _draw_legend(legend: Element, has_gaps: bool) -> None:
    add(legend, "line", x2=30, stroke=DESIGN, stroke_width=2)
    add(legend, "text", "Best design", x=38, y=4)
    add(legend, "line", x1=150, x2=180, stroke=BOUND, stroke_width=2, stroke_dasharray="5 4")
    add(legend, "text", "Lower bound", x=188, y=4)
    if has_gaps:
        add(legend, "circle", cx=320, r=5, fill="#fff", stroke=NO_DESIGN)
        add(legend, "text", "No design", x=334, y=4)
