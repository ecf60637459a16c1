"""The report's appraisal: what is built, and the best of what is not."""

import math
from xml.etree.ElementTree import Element

from solver.analysis.appraisal import AppraisedChoice
from solver.analysis.choices import Option
from solver.formats.report import counted
from solver.formats.writers import wording
from solver.formats.writers.brief import MOST_LISTED, Summary
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.markup import Bar, Cell, Heading, Noted, add_table, tag
from solver.formats.writers.document.tables import link_cell
from solver.formats.writers.sheet import add

MOST_REJECTED = 30


def best_rejected(design: DesignView) -> list[Option]:
    rejected = [pair for pair in zip(design.options, design.choices, strict=False) if not pair[0].built]
    return [option for option, _ in sorted(rejected, key=lambda pair: _rank(pair[1]))[:MOST_REJECTED]]


def add_appraisal(section: Element, design: DesignView, summary: Summary, rejected: list[Option]) -> None:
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


def _rank(choice: AppraisedChoice) -> tuple[float, float]:
    """The essential first, and then by ratio. What is free and of some use has no ratio, and is best."""
    if choice.benefit is None:
        return -math.inf, -math.inf
    return -(choice.ratio or 0 if choice.build_cost or not choice.benefit else math.inf), -choice.benefit


def _choice_row(design: DesignView, option: Option, longest: float) -> list[Cell]:
    choice, length = design.choice_of[option.links[0]], design.length_of(option.links)
    name = Noted(choice.name, f"project of {counted(len(option.links), 'link')}")
    if option.kind == "link":
        name = link_cell(design, option.links[0])
    ratio: Cell = "–"
    if choice.ratio is not None:
        text = f"{choice.ratio:,.2f}" if 0.1 <= choice.ratio < 1e6 else f"{choice.ratio:.2g}"
        ratio = Bar(text, choice.ratio / (longest or 1), "built" if option.built else "rejected")
    return [
        name._replace(note=" · ".join(filter(None, [name.note, "required" * option.required]))),
        "–" if length is None else length,
        option.build_cost,
        "Essential" if choice.benefit is None else choice.benefit,
        ratio,
    ]
