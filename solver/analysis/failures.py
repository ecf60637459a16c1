"""What a design would lose if one of its links failed, with nothing built in its place."""

import math
import time
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from solver.analysis.appraisal import appraise_options
from solver.analysis.appraisal.benefits import MOST_LINKS, benefits_of
from solver.analysis.choices import Names, Option
from solver.analysis.weak_links import likeliest_first
from solver.network import Network
from solver.network.carriage import Carriage
from solver.network.dtypes import Mask


class Failure(BaseModel):
    id: str
    name: str
    existing: bool
    flow: float = Field(description="Both directions together.")
    loss: float | None = Field(
        description="The rise in routing and unserved cost. Null if demand that must be served cannot be."
    )
    yearly_loss: float | None = Field(description="In money, if the instance's units give it.")
    cut_off: float = Field(description="The amount now served that would be left with no route.")


class Failures(BaseModel):
    """The worst links to lose, one at a time."""

    cutting: list[Failure] = Field(description="Those that would cut demand off, from the most down.")
    costliest: list[Failure] = Field(description="Of the others, those whose loss would cost most.")
    cutting_count: int = Field(description="How many of the links examined would cut demand off.")
    examined: int = Field(description="Fewer than `total` if time ran out. The likeliest go first.")
    total: int = Field(description="How many links carry anything.")


def failures_of(
    names: Names, network: Network, design: Mask, carriage: Carriage, limit: int, seconds: float = math.inf
) -> Failures:
    """The first `limit` of each kind. It examines as many links as `seconds` allow."""
    deadline, flow, found = time.monotonic() + seconds, carriage.flow.sum(axis=1), list[Failure]()
    order, ids = likeliest_first(network, design, carriage), network.links.ids
    bare, has_optional = _only_reach(network, carriage), np.isfinite(network.demands.unserved_cost).any()
    while len(found) < len(order) and not (found and time.monotonic() >= deadline):
        batch = [Option(ids[k], "link", [k], True, False, 0.0) for k in order[len(found) :][:MOST_LINKS]]
        choices = appraise_options(names, network, design, batch, deadline - time.monotonic())
        doubtful = [
            link for link, c in zip(batch, choices, strict=False) if has_optional or c.benefit is None
        ]
        amounts = (amount for part in benefits_of(bare, design, doubtful) for amount in part)
        cut_off = dict(zip((link.id for link in doubtful), amounts, strict=True))
        found += [
            Failure(
                id=choice.id,
                name=choice.name,
                existing=bool(network.links.existing[link.links[0]]),
                flow=float(flow[link.links[0]]),
                loss=choice.benefit,
                yearly_loss=choice.money.yearly_benefit if choice.money else None,
                cut_off=cut_off.get(choice.id, 0.0),
            )
            for link, choice in zip(batch, choices, strict=False)
        ]
        if len(choices) < len(batch):
            break
    found.sort(key=lambda failure: (-failure.cut_off, -math.inf if failure.loss is None else -failure.loss))
    cutting = [failure for failure in found if failure.cut_off]
    costliest = [failure for failure in found if not failure.cut_off and failure.loss != 0]
    return Failures(
        cutting=cutting[:limit],
        costliest=costliest[:limit],
        cutting_count=len(cutting),
        examined=len(found),
        total=len(order),
    )


def _only_reach(network: Network, carriage: Carriage) -> Network:
    """With free travel, and a cost of 1 for each unit that loses its route, a benefit is what is cut off."""
    links, demands = network.links, network.demands
    served = replace(
        demands,
        amount=demands.amount - carriage.unserved_amount,
        unserved_cost=np.ones(len(demands.amount)),
        class_cost=np.zeros(len(demands.class_cost)),
    )
    free = replace(links, unit_cost=np.where(np.isinf(links.unit_cost), np.inf, 0.0))
    return replace(network, links=free, demands=served, limit=np.full(len(network.limit), np.inf))
