"""The answer in brief, which the API, the workbook and the report all give."""

from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from solver.analysis.money import Accounts
from solver.analysis.words import FULL
from solver.formats.writers.assumptions import Assumption, assumptions_of
from solver.formats.writers.caveats import Caveat, caveats_of
from solver.formats.writers.design import DesignView
from solver.formats.writers.headline import KeyFigure, key_figures
from solver.formats.writers.rows import finite

MOST_LISTED = 100
_OF_THE_RESULT = {
    *("build_cost", "routing_cost", "unserved_cost", "unserved_amount"),
    *("lower_bound", "upper_bound", "gap", "optimal"),
}


class Built(BaseModel):
    id: str
    kind: Literal["link", "project"]
    name: str
    required: bool
    build_cost: float
    length: float | None


class Summary(BaseModel):
    """What to build, what it costs and saves, and on what assumptions."""

    name: str | None
    built: list[Built] = Field(description=f"Links and projects, dearest first; at most {MOST_LISTED}.")
    built_count: int = Field(description="How many there are, a project counting once.")
    rejected_count: int
    built_links: int = Field(description="How many links are built, those of projects included.")
    length: float | None = Field(description="Of the built links; null if any has none.")
    length_unit: str | None = Field(description="Null if it cannot be told.")
    build_cost: float
    build_cost_unit: str | None = Field(description="Null if it cannot be told.")
    budget: float | None
    build_weight: float
    routing_cost: float
    unserved_cost: float
    sunk_cost: float
    total_cost: float = Field(description="`upper_bound` + `sunk_cost`.")
    baseline_cost: float | None = Field(
        description="The total with only existing and required links; null if that is infeasible."
    )
    do_nothing_cost: float | None = Field(description="The same without the required links.")
    saving: float | None = Field(description="`do_nothing_cost` − `total_cost`.")
    yearly_saving: float | None = Field(description="The same as money a year, if the units were given.")
    benefit: float | None = Field(description="The routing and unserved cost saved, before building.")
    saving_share: float | None = Field(
        description="The least share of the best possible `saving` that this design is proven to reach."
    )
    money: Accounts | None = Field(description="Null if the instance's units do not give money.")
    demand: float = Field(description="The whole amount.")
    unserved_amount: float
    full_links: int | None = Field(description="How many are at their capacity; null if none has one.")
    lower_bound: float
    upper_bound: float
    gap: float | None
    optimal: bool
    key_figures: list[KeyFigure] = Field(description="The leading figures as text, with units and periods.")
    caveats: list[Caveat] = Field(description="Show these beside the answer.")
    changes: list[str] = Field(description="What scenarios have changed in the study, in words.")
    assumptions: list[Assumption]


def summarise(design: DesignView) -> Summary:
    network, result, links = design.network, design.result, design.network.links
    built = [option for option in design.options if option.built]
    baseline, nothing, saving = result.baseline_cost, design.do_nothing_cost, design.saved(result.upper_bound)
    is_full = design.chosen & (links.capacity > 0) & (design.flow.max(axis=1) >= FULL * links.capacity)
    return Summary(
        name=design.instance.name,
        built=[
            Built(**o._asdict(), name=design.names.of(o), length=design.length_of(o.links))
            for o in built[:MOST_LISTED]
        ],
        built_count=len(built),
        rejected_count=len(design.options) - len(built),
        built_links=sum(len(option.links) for option in built),
        length=design.length_of(np.flatnonzero(design.chosen & ~links.existing).tolist()),
        length_unit=design.length_unit,
        build_cost_unit=design.instance.units.build_cost,
        budget=design.instance.budget,
        build_weight=network.build_weight,
        sunk_cost=design.sunk_cost,
        total_cost=result.upper_bound + design.sunk_cost,
        baseline_cost=None if baseline is None else baseline + design.sunk_cost,
        do_nothing_cost=None if nothing is None else nothing + design.sunk_cost,
        saving=saving,
        yearly_saving=None if saving is None else _money_a_year(design, saving),
        demand=float(network.demands.amount.sum()),
        full_links=int(is_full.sum()) if np.isfinite(links.capacity).any() else None,
        benefit=design.benefit,
        saving_share=design.saving_share,
        money=design.accounts,
        key_figures=key_figures(design),
        caveats=caveats_of(design),
        changes=design.instance.provenance.changes,
        assumptions=assumptions_of(design),
        **result.model_dump(include=_OF_THE_RESULT),
    )


def _money_a_year(design: DesignView, total: float) -> float | None:
    units = design.instance.units
    if not (units.routing_value and units.yearly_periods) or (
        units.lifetime and design.instance.has_own_weight
    ):
        return None
    return finite(total * units.routing_value * units.yearly_periods)
