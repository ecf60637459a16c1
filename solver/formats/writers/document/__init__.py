"""A design as a report: one HTML file, with no script, that refers to nothing outside itself."""

from datetime import UTC, datetime
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from solver.analysis.words import percent
from solver.formats.writers import wording
from solver.formats.writers.brief import Summary, summarise
from solver.formats.writers.design import DesignView
from solver.formats.writers.document import annexes, tables
from solver.formats.writers.document.appraisal import add_appraisal, best_rejected, built_in_order
from solver.formats.writers.document.chart import add_map
from solver.formats.writers.document.markup import add_listing, add_section, add_table, tag
from solver.formats.writers.headline import KeyFigure, share_proven
from solver.formats.writers.listings.accounts import accounts_listing
from solver.formats.writers.sheet import add
from solver.model.result import listed

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def write_report(design: DesignView) -> str:
    summary, page = summarise(design), Element("html", lang="en")
    _add_head(add(page, "head"), name := summary.name or wording.UNNAMED)
    main = add(add(page, "body"), "main")
    _add_header(add(main, "header"), design, summary, name)

    overview = add_section(main, "Summary")
    _add_key_figures(overview, design, summary)
    if accounts := accounts_listing(design):
        add_listing(overview, accounts, "totals")
    tables.add_costs(overview, design, summary)
    if summary.changes:
        tables.add_changes(add_section(main, "What this what-if changed", "whole"), design)
    built, rejected = built_in_order(design), best_rejected(design)
    add_map(add_section(main, "Map", "whole"), design, built, rejected)
    add_appraisal(add_section(main, "Appraisal"), design, summary, built, rejected)
    annexes.add_winners(main, design)
    if summary.full_links is not None:
        tables.add_fullest(add_section(main, "How full the links are", "whole"), design)
    if design.unserved:
        tables.add_unserved(add_section(main, "Unserved demand", "whole"), design)
    annexes.add_chapters(main, design)
    rows = [[row.label, row.value] for row in summary.assumptions]
    add_table(add_section(main, "Assumptions"), [], rows, kind="facts")
    meaning = add_section(main, "What the gap means", "whole")
    for paragraph in wording.gap_meaning(design, summary):
        add(meaning, "p", paragraph)
    add(main, "footer", "Made with netdesign. The workbook of this result lists the links and the demands.")
    return f"<!doctype html>\n{tostring(page, 'unicode', method='html')}\n"


def _add_head(head: Element, name: str) -> None:
    add(head, "meta", charset="utf-8")
    add(head, "meta", http_equiv="Content-Security-Policy", content=_POLICY)
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "title", name)
    add(head, "style", (files(__name__) / "report.css").read_text("utf-8"))


def _add_header(header: Element, design: DesignView, summary: Summary, name: str) -> None:
    tag(header, "p", "kicker", "Network design report")
    add(header, "h1", name)
    today, sources = datetime.now(UTC), design.instance.provenance.files
    tag(header, "p", "note", f"{today.day} {today:%B %Y}" + f" · From {listed(sources)}" * bool(sources))
    tag(header, "p", "lead", wording.answer(design, summary))
    for caveat in summary.caveats:
        tag(header, "p", "caveat", caveat.text)


def _add_key_figures(section: Element, design: DesignView, summary: Summary) -> None:
    figures, amount = list(summary.key_figures), design.measures.amount.of
    if summary.length:
        figures.append(KeyFigure(label="Length built", value=design.length_measure.of(summary.length)))
    unserved = amount(summary.unserved_amount) if summary.unserved_amount else "None"
    figures.append(KeyFigure(label="Unserved", value=unserved, note=f"of {amount(summary.demand)}"))
    proof = ["proven optimal"] * summary.optimal + [share_proven(design) or ""]
    figures.append(KeyFigure(label="Gap", value=percent(summary.gap), note="; ".join(filter(None, proof))))
    cards = tag(section, "dl", "figures")
    for figure in figures:
        add(card := add(cards, "div"), "dt", figure.label)
        add(card, "dd", figure.value)
        if figure.note:
            tag(card, "dd", "note", figure.note)
