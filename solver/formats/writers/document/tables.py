"""The report's tables. Long ones give their first rows, and say so."""

import math
import re
from xml.etree.ElementTree import Element

import numpy as np

from solver.analysis.appraisal import Choice
from solver.analysis.choices import Option
from solver.formats.report import counted
from solver.formats.writers import wording
from solver.formats.writers.brief import MOST_LISTED, Summary
from solver.formats.writers.design import Design
from solver.formats.writers.document.markup import Bar, Cell, Heading, Noted, add_table, tag
from solver.formats.writers.sheet import add, shortened
from solver.formats.writers.words import FULL, figure, share_of

MOST_REJECTED, MOST_OTHERS = 30, 10


def add_costs(section: Element, design: Design, summary: Summary) -> None:
    links, weight = design.network.links, summary.build_weight
    running = summary.routing_cost + summary.unserved_cost
    required = weight * math.fsum(links.build_cost[links.required])
    before = (summary.baseline_cost or 0) - required - summary.sunk_cost
    parts: list[tuple[Cell, float, float]] = [
        (
            Noted("Building", f"build cost × {figure(weight)}" * (weight != 1)),
            required,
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
    parts.append(("Total", summary.baseline_cost or 0.0, summary.total_cost))
    headings = [
        Heading("Cost", ""),
        Heading("Doing nothing"),
        Heading("This design"),
        Heading("Change", "number spare"),
    ]
    rows: list[list[Cell]] = [[label, a, b, _change(a, b)] for label, a, b in parts]
    if summary.baseline_cost is None:
        headings, rows = headings[::2], [row[::2] for row in rows]
    add_table(section, headings, rows, "totals")
    unit = (design.instance.metadata or {}).get("unit_cost_unit")
    per = shortened(unit, 40) if isinstance(unit, str) else "unit cost"
    note = f"Totals, savings and benefits are in the unit of routing: demand × {per}."
    builds = summary.baseline_cost is not None and bool(links.required.any())
    tag(section, "p", "note", note + " Doing nothing still builds the required links." * builds)


def best_rejected(design: Design) -> list[Option]:
    rejected = [pair for pair in zip(design.options, design.choices, strict=False) if not pair[0].built]
    return [option for option, _ in sorted(rejected, key=lambda pair: _rank(pair[1]))[:MOST_REJECTED]]


def add_appraisal(section: Element, design: Design, summary: Summary, rejected: list[Option]) -> None:
    for paragraph in filter(None, [*wording.appraisal_meaning(summary), wording.not_appraised(design)]):
        tag(section, "p", "note", paragraph)
    built = [option for option in design.options[: min(MOST_LISTED, len(design.choices))] if option.built]
    built.sort(key=lambda option: _rank(design.choice_of[option.links[0]]))
    longest = max((design.choice_of[option.links[0]].ratio or 0 for option in built + rejected), default=0)
    headings = [Heading("Link or project", ""), Heading("Length", "number spare"), Heading("Build cost")]
    headings += [Heading("Benefit"), Heading("Ratio", "number barred")]
    for title, options, count, which in (
        ("Built", built, summary.built_count, "dearest"),
        ("Rejected", rejected, summary.rejected_count, "best"),
    ):
        if options:
            part = f": the {len(options):,} {which} of {count:,}" if len(options) < count else ""
            add(section, "h3", title + part)
            add_table(
                section, headings, [_choice_row(design, option, longest) for option in options], "choices"
            )
    if not design.options:
        add(section, "p", "There are no candidates to choose among.")


def add_fullest(section: Element, design: Design) -> None:
    capacity, flow = design.network.links.capacity, design.flow.max(axis=1)
    limited = np.flatnonzero(design.chosen & np.isfinite(capacity) & (capacity > 0))
    shares = flow[limited] / capacity[limited]
    text = f"Links with a capacity: {len(limited):,}. Of those, full: {(shares >= FULL).sum():,}."
    tag(section, "p", "note", f"{text} The fullest follow, each by its busier direction.")
    rows: list[list[Cell]] = [
        [
            _link_cell(design, link),
            flow[link],
            capacity[link],
            Bar(share_of(share), share, "full" if share >= FULL else "built"),
        ]
        for share, link in sorted(zip(shares, limited.tolist(), strict=True), key=lambda p: -p[0])[
            :MOST_OTHERS
        ]
    ]
    add_table(
        section,
        [Heading("Link", ""), Heading("Flow"), Heading("Capacity"), Heading("Full", "number barred")],
        rows,
    )


def add_unserved(section: Element, design: Design) -> None:
    largest = sorted(design.unserved, key=lambda demand: -demand.values["amount"])[:MOST_OTHERS]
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


def _rank(choice: Choice) -> tuple[float, float]:
    """The essential first, and then by ratio. What is free and of some use has no ratio, and is best."""
    if choice.benefit is None:
        return -math.inf, -math.inf
    return -(choice.ratio or 0 if choice.build_cost or not choice.benefit else math.inf), -choice.benefit


def _choice_row(design: Design, option: Option, longest: float) -> list[Cell]:
    choice, length = design.choice_of[option.links[0]], design.lengths[option.links].sum()
    name = Noted(choice.name, f"project of {counted(len(option.links), 'link')}")
    if option.kind == "link":
        name = _link_cell(design, option.links[0])
    ratio: Cell = "–"
    if choice.ratio is not None:
        text = f"{choice.ratio:,.2f}" if 0.1 <= choice.ratio < 1e6 else f"{choice.ratio:.2g}"
        ratio = Bar(text, choice.ratio / (longest or 1), "built" if option.built else "rejected")
    return [
        name._replace(note=" · ".join(filter(None, [name.note, "required" * option.required]))),
        length if math.isfinite(length) else "–",
        option.build_cost,
        "Essential" if choice.benefit is None else choice.benefit,
        ratio,
    ]


def _link_cell(design: Design, link: int) -> Noted:
    name, ends = design.names.of_link(link), design.names.of_ends(link)
    if name == ends:
        return Noted(name, f"link {design.network.links.ids[link]}")
    return Noted(name, "" if re.findall(r"\w+", name) == re.findall(r"\w+", ends) else ends)


def _change(before: float, after: float) -> str:
    if math.isclose(before, after, rel_tol=1e-12):
        return "0"
    return f"{'+' if after > before else '−'}{figure(abs(after - before))}"
