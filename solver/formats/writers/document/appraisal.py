"""The report's appraisal: what is built, and the best of what is not."""

import math
from xml.etree.ElementTree import Element

from solver.analysis.appraisal import AppraisedChoice
from solver.analysis.choices import Option
from solver.analysis.words import ratio_text
from solver.formats.report import counted
from solver.formats.writers import wording
from solver.formats.writers.brief import MOST_LISTED, Summary
from solver.formats.writers.design import DesignView
from solver.formats.writers.document.markup import Bar, Cell, Heading, Noted, add_table, tag
from solver.formats.writers.document.tables import link_cell
from solver.formats.writers.listings.accounts import WorthColumns, benefit_cost_ratio, worth_columns
from solver.formats.writers.sheet import add

MOST_REJECTED = 30


def best_rejected(design: DesignView) -> list[Option]:
    rejected = [pair for pair in zip(design.options, design.choices, strict=False) if not pair[0].built]
    if len(rejected) > MOST_REJECTED:
        rejected = [pair for pair in rejected if pair[1].benefit]
    return [option for option, _ in sorted(rejected, key=lambda pair: _rank(pair[1]))[:MOST_REJECTED]]


def built_in_order(design: DesignView) -> list[Option]:
    """The dearest, from the best down, and what is free last. The map labels them by their places here."""
    built = [option for option in design.options if option.built][:MOST_LISTED]
    choices = design.choice_of
    built.sort(key=lambda o: _rank(choices[o.links[0]]) if o.links[0] in choices else (math.inf, 0))
    return sorted(built, key=lambda option: not option.build_cost)


def add_appraisal(
    section: Element, design: DesignView, summary: Summary, built: list[Option], rejected: list[Option]
) -> None:
    for paragraph in filter(
        None, [*wording.appraisal_meaning(design, summary), wording.not_appraised(design)]
    ):
        tag(section, "p", "note", paragraph)
    built = [option for option in built if option.links[0] in design.choice_of]
    longest = max(
        (benefit_cost_ratio(design.choice_of[option.links[0]]) or 0 for option in built + rejected), default=0
    )
    columns = worth_columns(design)
    headings = [
        Heading("Link or project", ""),
        Heading(design.length_measure.titled("Length"), "number spare"),
    ]
    headings += [
        *map(Heading, columns),
        Heading("Benefit-cost ratio" if len(columns) > 3 else "Ratio", "number barred"),
    ]
    for title, options, count, which in (
        ("Built", built, summary.built_count, "dearest"),
        ("Rejected", rejected, summary.rejected_count, "best"),
    ):
        if options:
            part = f": the {len(options):,} {which} of {count:,}" if len(options) < count else ""
            add(section, "h3", title + part)
            rows = [_choice_row(design, option, k, columns, longest) for k, option in enumerate(options, 1)]
            add_table(section, headings, rows, "choices" + " wide" * (len(columns) > 3))
    if summary.rejected_count and not rejected and len(design.choices) == len(design.options):
        add(
            section,
            "p",
            f"None of the {summary.rejected_count:,} rejected would bring any benefit by itself.",
        )
    if not design.options:
        add(section, "p", "There are no candidates to choose among.")


def _rank(choice: AppraisedChoice) -> tuple[float, float]:
    """The essential first, and then by ratio. What is free and of some use has no ratio, and is best."""
    if choice.benefit is None:
        return -math.inf, -math.inf
    return -(choice.ratio or 0 if choice.build_cost or not choice.benefit else math.inf), -choice.benefit


def _choice_row(
    design: DesignView, option: Option, place: int, columns: WorthColumns, longest: float
) -> list[Cell]:
    choice, length = design.choice_of[option.links[0]], design.length_of(option.links)
    name = Noted(choice.name, f"project of {counted(len(option.links), 'link')}")
    if option.kind == "link":
        name = link_cell(design, option.links[0])
    ratio: Cell = "–"
    if (value := benefit_cost_ratio(choice)) is not None:
        ratio = Bar(ratio_text(value), value / (longest or 1), "built" if option.built else "rejected")
    figures: list[Cell] = [
        "–" if (each := figure_of(choice)) is None else each for figure_of in columns.values()
    ]
    if choice.benefit is None:
        figures[1] = "Essential"
    note = " · ".join(filter(None, [name.note, "required" * option.required]))
    return [
        Noted(f"{place}. " * option.built + name.text, note),
        "–" if length is None else length,
        *figures,
        ratio,
    ]
