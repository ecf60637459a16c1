"""A design as a report: one HTML file, with no script, that refers to nothing outside itself."""

from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from solver.analysis.words import figure, percent
from solver.formats.writers import wording
from solver.formats.writers.assumptions import unlike_units
from solver.formats.writers.brief import Summary, summarise
from solver.formats.writers.design import DesignView
from solver.formats.writers.document import tables
from solver.formats.writers.document.appraisal import add_appraisal, best_rejected
from solver.formats.writers.document.chart import add_map
from solver.formats.writers.document.markup import add_section, add_table, tag
from solver.formats.writers.sheet import add

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def write_report(design: DesignView) -> str:
    summary, page = summarise(design), Element("html", lang="en")
    _add_head(add(page, "head"), name := summary.name or wording.UNNAMED)
    main = add(add(page, "body"), "main")
    header = add(main, "header")
    tag(header, "p", "kicker", "Network design report")
    add(header, "h1", name)
    tag(header, "p", "lead", wording.answer(summary))
    if warning := unlike_units(design):
        add(add(header, "p"), "strong", warning)

    overview = add_section(main, "Summary")
    _add_key_figures(overview, summary)
    tables.add_costs(overview, design, summary)
    rejected = best_rejected(design)
    add_map(add_section(main, "Map", "whole"), design, [link for option in rejected for link in option.links])
    add_appraisal(add_section(main, "Appraisal"), design, summary, rejected)
    if summary.full_links is not None:
        tables.add_fullest(add_section(main, "How full the links are", "whole"), design)
    if design.unserved:
        tables.add_unserved(add_section(main, "Unserved demand", "whole"), design)
    rows = [[row.label, row.value] for row in summary.assumptions]
    add_table(add_section(main, "Assumptions"), [], rows, kind="facts")
    meaning = add_section(main, "What the gap means", "whole")
    for paragraph in wording.gap_meaning(summary):
        add(meaning, "p", paragraph)
    add(main, "footer", "Made with netdesign. The workbook of this result lists the links and the demands.")
    return f"<!doctype html>\n{tostring(page, 'unicode', method='html')}\n"


def _add_head(head: Element, name: str) -> None:
    add(head, "meta", charset="utf-8")
    add(head, "meta", http_equiv="Content-Security-Policy", content=_POLICY)
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "title", name)
    add(head, "style", (files(__name__) / "report.css").read_text("utf-8"))


def _add_key_figures(section: Element, summary: Summary) -> None:
    unit = summary.build_cost_unit
    budget = "" if summary.budget is None else f"of a budget of {wording.money(summary.budget, unit)}"
    figures: list[tuple[str, str, str | None]] = [
        ("Build cost", wording.money(summary.build_cost, unit), budget)
    ]
    if summary.saving is None:
        figures.append(("Total cost", figure(summary.total_cost), "building and routing"))
    else:
        figures.append(("Saving", figure(summary.saving).replace("-", "−"), wording.against_nothing(summary)))
    if summary.length is not None:
        figures.append(("Length built", figure(summary.length), summary.length_unit))
    unserved = figure(summary.unserved_amount) if summary.unserved_amount else "None"
    figures.append(("Unserved", unserved, f"of {figure(summary.demand)}"))
    figures.append(("Gap", percent(summary.gap), "proven optimal" if summary.optimal else "proven"))
    cards = tag(section, "dl", "figures")
    for label, value, note in figures:
        add(card := add(cards, "div"), "dt", label)
        add(card, "dd", value)
        if note:
            tag(card, "dd", "note", note)
