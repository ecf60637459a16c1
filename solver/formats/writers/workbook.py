"""A design as a workbook: its summary, assumptions, links, projects and demands, and the next questions."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.analysis.appraisal import AppraisedChoice
from solver.formats.writers import wording
from solver.formats.writers.book import Book, Column
from solver.formats.writers.brief import Summary, summarise
from solver.formats.writers.design import DesignView
from solver.formats.writers.headline import benefit_label
from solver.formats.writers.listings.accounts import benefit_cost_ratio, worth_columns
from solver.formats.writers.listings.alternatives import frontier_listing
from solver.formats.writers.listings.chapters import chapters, winners_to_show
from solver.formats.writers.listings.listing import Listing, MoneyColumns
from solver.formats.writers.table import metadata_columns

MOST_ROWS, MOST_CELLS = 100_000, 1_500_000
_IDENTITY = ("id", "name", "from", "to", "status", "required", "project")


def write_workbook(design: DesignView) -> bytes:
    summary = summarise(design)
    book = Book(summary.name or wording.UNNAMED)
    lead = [wording.answer(design, summary), *(caveat.text for caveat in summary.caveats)]
    front = book.front_sheet("Summary", lead, _figures(design, summary))
    rows = [("Changed", change) for change in summary.changes]
    rows += [(row.label, row.value) for row in summary.assumptions]
    book.table("Assumptions", [Column("Assumption"), Column("Value", widest=100)], rows)
    left_out = [_links(book, design), _projects(book, design), _demands(book, design)]
    listings = {listing.title: listing for listing in _listings(design)}
    for listing in listings.values():
        book.table(listing.title, list(map(Column, listing.columns)), listing.rows[:MOST_ROWS])
    notes = [
        *wording.gap_meaning(design, summary),
        *wording.appraisal_meaning(design, summary),
        "A link of a project shows the whole project's benefit and ratio.",
        "A demand's cost is for its whole amount, routing and unserved together. Before is with only the "
        "existing links, and is empty where they cannot carry it.",
        *(f"{listing.title}: {listing.note}" for listing in listings.values()),
        wording.not_appraised(design),
        *left_out,
    ]
    front.notes(filter(None, notes))
    return book.content()


def _listings(design: DesignView) -> Iterator[Listing]:
    yield from (listing for _, listing in winners_to_show(design, MOST_ROWS))
    for _, listings in chapters(design):
        yield from listings
    yield from (frontier_listing(design, frontier) for frontier in design.annexes.frontiers)


def _figures(design: DesignView, summary: Summary) -> Iterator[tuple[str, Any, str]]:
    """Each with its number format, if that is a special one."""
    measures, nothing = design.measures, summary.do_nothing_cost
    build, routing, total, amount = (
        measure.titled
        for measure in (measures.build_cost, measures.routing_cost, measures.total_cost, measures.amount)
    )
    figures = {
        "Links built": summary.built_links,
        design.length_measure.titled("Length built"): summary.length,
        build("Build cost"): summary.build_cost,
        build("Budget"): summary.budget,
        routing(benefit_label(design)): summary.benefit,
        **_money(design),
        "Build weight": summary.build_weight,
        routing("Routing cost"): summary.routing_cost,
        routing("Unserved cost"): summary.unserved_cost,
        total("Sunk cost"): summary.sunk_cost or None,
        total("Total cost"): summary.total_cost,
        total("Total cost of doing nothing"): "Infeasible" if nothing is None else nothing,
        total("Saving"): summary.saving,
        measures.yearly_money.titled("Saving as money"): summary.yearly_saving,
        amount("Demand"): summary.demand,
        amount("Unserved amount"): summary.unserved_amount,
        "Links at capacity": summary.full_links,
        total("Lower bound"): summary.lower_bound + summary.sunk_cost,
    }
    yield from ((label, value, "") for label, value in figures.items() if value is not None)
    yield "Gap", "Unknown" if summary.gap is None else summary.gap, "0.000%"
    if summary.saving_share is not None:
        yield "Least share of the best possible saving", summary.saving_share, "0.000%"


def _money(design: DesignView) -> dict[str, float | None]:
    if (accounts := design.accounts) is None:
        return {}
    money = MoneyColumns(design)
    figures = {
        money.yearly.titled("Benefit"): accounts.yearly_benefit,
        money.yearly.titled("Revenue"): accounts.yearly_revenue,
        money.yearly.titled("Profit"): accounts.yearly_profit,
        money.once.titled("Present value of the benefit"): accounts.present_benefit,
        money.once.titled("Present value of the revenue"): accounts.present_revenue,
        money.once.titled("Present value of the profit"): accounts.present_profit,
        money.once.titled("Present value of all costs"): accounts.present_cost,
        money.once.titled("Net present value"): accounts.net_present_value,
    }
    known = {label: money(value) for label, value in figures.items() if value is not None}
    return known | {"Benefit-cost ratio": accounts.benefit_cost_ratio}


class _Worth:
    """The columns of the appraisal, but for the cost, which a project's link has of its own."""

    def __init__(self, design: DesignView) -> None:
        cost, *others = worth_columns(design).items()
        self._figures = [figure_of for _, figure_of in others]
        titles = [cost[0], *(title for title, _ in others)]
        self.columns = [*map(Column, titles), Column("Benefit-cost ratio", "0.00"), Column("Essential")]

    def cells(self, build_cost: float | None, choice: AppraisedChoice | None) -> list[Any]:
        if choice is None:
            return [build_cost, *[None] * (len(self.columns) - 1)]
        figures = (figure_of(choice) for figure_of in self._figures)
        return [build_cost, *figures, benefit_cost_ratio(choice), choice.benefit is None]


def _links(book: Book, design: DesignView) -> str | None:
    measures, worth = design.measures, _Worth(design)
    facts = {
        "length": Column(design.length_measure.titled("Length")),
        **{
            key: Column(measures.amount.titled(key.replace("_", " ").capitalize()))
            for key in ("flow", "reverse_flow", "total_flow", "capacity")
        },
        "utilisation": Column("Utilisation", "0%"),
        "directed": Column("One-way"),
        "unit_cost": Column(measures.unit_cost.titled("Unit cost")),
        "reverse_unit_cost": Column(measures.unit_cost.titled("Reverse unit cost")),
        "routing_cost": Column(measures.routing_cost.titled("Routing cost")),
    }
    listed = [link for option in design.options for link in option.links]
    listed += np.flatnonzero(design.network.links.existing).tolist()
    rows = design.rows_of(listed[:MOST_ROWS])
    first, last = ([key for key in keys if key in design.columns] for keys in (_IDENTITY, facts))
    extras, cells_of = metadata_columns(rows)
    columns = [*(Column(key.capitalize()) for key in first), *worth.columns]
    columns += [*map(facts.__getitem__, last), *map(Column, extras)]
    cells = [
        [
            *map(row.values.get, first),
            *worth.cells(row.values["build_cost"], design.choice_of.get(row.link)),
            *map(row.values.get, last),
            *cells_of(row),
        ]
        for row in rows[: MOST_CELLS // len(columns)]
    ]
    book.table("Links", columns, cells)
    return _left_out("Links", len(cells), len(listed), "the built, then the rejected, then the existing")


def _projects(book: Book, design: DesignView) -> str | None:
    projects, worth = [option for option in design.options if option.kind == "project"], _Worth(design)
    rows = [
        [
            *(option.id, design.names.of(option), "built" if option.built else "rejected", option.required),
            *worth.cells(option.build_cost, design.choice_of.get(option.links[0])),
            *(len(option.links), design.length_of(option.links)),
        ]
        for option in projects[:MOST_ROWS]
    ]
    size = Column("Links"), Column(design.length_measure.titled("Length"))
    book.table("Projects", [*map(Column, ("Id", "Name", "Status", "Required")), *worth.columns, *size], rows)
    return _left_out("Projects", len(rows), len(projects), "the built, then the rejected")


def _demands(book: Book, design: DesignView) -> str | None:
    demands, ids, amount = design.network.demands, design.network.node_ids, design.measures.amount.titled
    before, after = design.payments_before.paid, design.payments.paid
    real = np.flatnonzero(demands.amount > 0)
    shown = np.sort(real[np.argsort(-demands.amount[real], kind="stable")[:MOST_ROWS]])
    saving = np.where(np.isclose(before, after, rtol=1e-12, atol=0), 0, before - after)
    unserved = design.carriage.unserved_amount
    columns = demands.origin, demands.destination, demands.amount, before, after, saving, unserved
    rows = [
        [ids[origin], ids[destination], *(figure if math.isfinite(figure) else None for figure in figures)]
        for origin, destination, *figures in zip(*(column[shown].tolist() for column in columns), strict=True)
    ]
    costs = map(design.measures.routing_cost.titled, ("Cost before", "Cost after", "Saving"))
    titles = "Origin", "Destination", amount("Amount"), *costs, amount("Unserved amount")
    book.table("Demands", list(map(Column, titles)), rows)
    return _left_out("Demands", len(rows), len(real), "the largest")


def _left_out(sheet: str, shown: int, total: int, which: str) -> str | None:
    return f"The sheet {sheet} has only {shown:,} of {total:,} rows: {which}." if shown < total else None
