"""What each link or project is worth, with the rest of the design held as it is."""

import math
import time
from contextlib import suppress
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from solver.analysis.appraisal.benefits import benefits_of
from solver.analysis.choices import Names, Option, options_of
from solver.analysis.money import Worth, valuation_of
from solver.network import Network
from solver.network.carriage import Stopped
from solver.network.dtypes import Mask


class AppraisedChoice(BaseModel):
    """A link or a project, built or rejected."""

    model_config = ConfigDict(frozen=True)

    id: str
    kind: Literal["link", "project"]
    name: str = Field(description="From its `metadata`; else its id; else, for a mere number, its ends.")
    built: bool
    required: bool
    build_cost: float = Field(description="Unweighted.")
    benefit: float | None = Field(
        description="The routing and unserved cost without it, less that with it. "
        "Null if the design is infeasible without it."
    )
    ratio: float | None = Field(
        description="`benefit` / (`build_weight` × `build_cost`), so that above 1 it pays for itself. "
        "At a weight of 0, `benefit` / `build_cost`. Null without a benefit or a build cost."
    )
    money: Worth | None = Field(
        None, description="Only if the instance's units give money.", exclude_if=lambda worth: worth is None
    )


class Appraisal(BaseModel):
    choices: list[AppraisedChoice] = Field(
        description="Built before rejected, and then in the instance's order."
    )
    total: int = Field(description="How many there are, on all pages.")
    build_weight: float


def appraise_design(
    names: Names,
    network: Network,
    design: Mask,
    *,
    built: bool | None = None,
    with_required: bool = False,
    offset: int = 0,
    limit: int | None = None,
    seconds: float = math.inf,
) -> Appraisal:
    """One page, for a feasible design. It ends early to keep within `seconds`, but is never empty."""
    options = [
        option
        for option in options_of(network, design)
        if built in (None, option.built) and (with_required or not option.required)
    ]
    page = options[offset:][:limit]
    choices = appraise_options(names, network, design, page, seconds, at_least=1)
    return Appraisal(choices=choices, total=len(options), build_weight=network.build_weight)


def appraise_options(
    names: Names, network: Network, design: Mask, options: list[Option], seconds: float, at_least: int = 0
) -> list[AppraisedChoice]:
    """As many of the first options as there is time for."""
    benefits = _benefits_within(seconds, network, design, options, at_least)
    valuation = valuation_of(names.units)
    return [
        AppraisedChoice(
            **{key: value for key, value in option._asdict().items() if key != "links"},
            name=names.of(option),
            benefit=benefit if math.isfinite(benefit) else None,
            ratio=_ratio(benefit, (network.build_weight or 1) * option.build_cost),
            money=valuation.worth(option.build_cost, benefit) if valuation else None,
        )
        for option, benefit in zip(options, benefits, strict=False)
    ]


def _benefits_within(
    seconds: float, network: Network, design: Mask, options: list[Option], at_least: int
) -> list[float]:
    """A linear programme is broken off. Other work cannot be, so no batch is begun that would end late."""
    began, benefits = time.monotonic(), list[float]()
    deadline = began + seconds

    def is_late() -> bool:
        return len(benefits) >= at_least and time.monotonic() >= deadline

    with suppress(Stopped):
        for batches, batch in enumerate(benefits_of(network, design, options, is_late), 1):
            benefits += batch
            now = time.monotonic()
            if now + (now - began) / batches >= deadline:
                break
    return benefits


def _ratio(benefit: float, cost: float) -> float | None:
    return benefit / cost if cost and math.isfinite(benefit / cost) else None
