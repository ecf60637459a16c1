"""Several designs side by side: the points of a frontier, or any jobs."""

from collections.abc import Callable, Sequence

from pydantic import BaseModel, Field

from solver.analysis.choices import told_apart
from solver.analysis.frontier import Frontier
from solver.analysis.measures import Measure
from solver.analysis.variables import variables_of
from solver.analysis.words import column_writer, figure, percent
from solver.formats.writers.design import DesignView
from solver.formats.writers.headline import benefit_label
from solver.formats.writers.listings.listing import Listing, MoneyColumns, Value
from solver.model.result import listed

Figure = tuple[Measure, float | None]


class ComparedFigure(BaseModel):
    label: str
    values: list[float | None] = Field(description="One for each design.")
    measures: list[Measure] = Field(description="What each is in.")


class ComparedChoice(BaseModel):
    name: str
    built: list[bool] = Field(description="Whether each design builds it.")


class SideBySide(BaseModel):
    """Designs side by side, in the order given."""

    names: list[str | None]
    figures: list[ComparedFigure] = Field(description="Those that some design has.")
    choices: list[ComparedChoice] = Field(description="The links and projects that only some build.")
    caution: str | None = Field(description="Why the totals may not be comparable.")


def _in_money(key: str, yearly: bool = False) -> Callable[[DesignView], Figure]:
    def of(design: DesignView) -> Figure:
        money = MoneyColumns(design)
        return money.yearly if yearly else money.once, money(getattr(design.accounts, key, None))

    return of


def compare_designs(designs: Sequence[DesignView]) -> SideBySide:
    is_timed = all(benefit_label(design) == "Time saved" for design in designs)
    rows: dict[str, Callable[[DesignView], Figure]] = {
        "Total cost": lambda d: (d.measures.total_cost, d.result.upper_bound + d.sunk_cost),
        "Gap": lambda d: (Measure(suffix="%"), d.result.gap and 100 * d.result.gap),
        "Build cost": lambda d: (d.measures.build_cost, d.result.build_cost),
        "Budget": lambda d: (d.measures.build_cost, d.instance.budget),
        "Sunk cost": lambda d: (d.measures.total_cost, d.sunk_cost or None),
        "Routing cost": lambda d: (d.measures.routing_cost, d.result.routing_cost),
        "Unserved amount": lambda d: (d.measures.amount, d.result.unserved_amount or None),
        "Time saved" if is_timed else "Benefit": lambda d: (d.measures.routing_cost, d.benefit),
        "Benefit a year": _in_money("yearly_benefit", yearly=True),
        "Revenue": _in_money("yearly_revenue", yearly=True),
        "Profit": _in_money("yearly_profit", yearly=True),
        "Net present value": _in_money("net_present_value"),
        "Benefit-cost ratio": lambda d: (Measure(), getattr(d.accounts, "benefit_cost_ratio", None)),
    }
    figures = []
    for label, figure_of in rows.items():
        measures, values = zip(*map(figure_of, designs), strict=True)
        if any(value is not None for value in values):
            figures.append(ComparedFigure(label=label, values=list(values), measures=list(measures)))
    built = [{(o.kind, o.id, d.names.of(o)): None for o in d.options if o.built} for d in designs]
    keys: list[tuple[str, str, str]] = list(dict.fromkeys(key for own in built for key in own))
    choices = [
        ComparedChoice(name=name, built=[key in own for own in built])
        for key, name in zip(keys, told_apart(keys), strict=True)
        if not all(key in own for own in built)
    ]
    names = [design.instance.name for design in designs]
    return SideBySide(names=names, figures=figures, choices=choices, caution=_caution(designs))


def _caution(designs: Sequence[DesignView]) -> str | None:
    terms: dict[str, Callable[[DesignView], object]] = {
        "units": lambda d: d.measures.total_cost.unit,
        "demand": lambda d: figure(float(d.network.demands.amount.sum())),
        "build weight": lambda d: figure(d.network.build_weight),
    }
    unlike = [what for what, term in terms.items() if len(set(map(term, designs))) > 1]
    return (
        f"They differ in {listed(unlike)}, so a lower total need not mean a better design."
        if unlike
        else None
    )


def rival_name(design: DesignView, rival: DesignView) -> str:
    """A what-if keeps its study's name, which would not tell the two apart."""
    own, other = design.instance, rival.instance
    if own.name == other.name and own.provenance.changes and not other.provenance.changes:
        return "the study as it is"
    return f"“{other.name or 'untitled'}”"


def comparison_listings(design: DesignView) -> list[Listing]:
    """Of a design and its rivals."""
    rivals = design.annexes.rivals
    comparison = compare_designs([design, *rivals])
    names = ["this what-if" if design.instance.provenance.changes else "this design"]
    names += [rival_name(design, rival) for rival in rivals]
    letters = [chr(ord("A") + k) for k in range(len(names))]
    key = " ".join(f"{letter} is {name}." for letter, name in zip(letters, names, strict=True))
    rows = [[row.label, *_written(row)] for row in comparison.figures]
    choices = [
        [choice.name, *("Built" if each else None for each in choice.built)] for choice in comparison.choices
    ]
    figures = Listing("Comparison", f"{key} {comparison.caution or ''}".strip(), ["Figure", *letters], rows)
    differing = Listing("Schemes that differ", "Those that only some build.", ["Scheme", *letters], choices)
    return [figures, differing] if choices else [figures]


def _written(row: ComparedFigure) -> list[Value]:
    """Totals keep more digits, for they may differ only in their last."""
    digits = figure if row.label == "Total cost" else column_writer(row.values)
    return [
        None if value is None else measure.of(value, digits)
        for measure, value in zip(row.measures, row.values, strict=True)
    ]


def comparison_rows(comparison: SideBySide) -> list[list[Value | bool]]:
    """For CSV: numbers stand bare, each beside its unit."""
    rows: list[list[Value | bool]] = [
        ["figure", *(title for name in comparison.names for title in (name, "unit"))]
    ]
    for row in comparison.figures:
        pairs = zip(row.values, row.measures, strict=True)
        rows.append([row.label, *(cell for value, measure in pairs for cell in (value, measure.unit))])
    rows += [[c.name, *(cell for built in c.built for cell in (built, "built"))] for c in comparison.choices]
    return rows


def frontier_listing(design: DesignView, frontier: Frontier) -> Listing:
    """Of a sweep of this design's instance, whose names it takes."""
    variable, measures = variables_of(design.instance)[frontier.vary], design.measures
    names = {(option.kind, option.id): option for option in design.options}
    rows: list[list[Value]] = []
    for index, point in enumerate(frontier.points):
        built = [(c.kind, c.id) for c in frontier.choices if index in c.points]
        what = (
            listed([design.names.of(names[key]) if key in names else key[1] for key in built], 4) or "Nothing"
        )
        solved = point.upper_bound is not None
        figures = point.build_cost, point.upper_bound, percent(point.gap) if solved else None
        rows.append([figure(point.value * variable.factor), *figures, what if solved else "No design"])
    columns = [variable.measure.titled(variable.label), measures.build_cost.titled("Spent")]
    columns += [measures.total_cost.titled("Total cost"), "Gap", "Builds"]
    return Listing(f"At each {variable.each}"[:31], "The study, solved again at each value.", columns, rows)
