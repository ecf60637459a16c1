"""How sure a design is: the usual tests, what each would choose, and what keeping the design would lose.

Each test is a point of a sweep, so whatever runs sweeps runs them.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from solver.analysis.choices import Names, options_of, told_apart
from solver.analysis.frontier import Frontier, Point, Status
from solver.analysis.money import valuation_of
from solver.analysis.payments import paid_before
from solver.analysis.variables import Variation, Vary, settings_after, variables_of
from solver.analysis.words import figure
from solver.model.document import Document
from solver.model.result import Result
from solver.network import Network, build_network
from solver.network.carriage import carry
from solver.network.dtypes import Mask
from solver.network.instance import Instance

USUAL_SPREAD = 0.2
RATE_STEP = 0.02
"""The discount rate moves by this much each way, whatever the spread."""
_NOISE = 1e-9


class StressTest(BaseModel):
    """The study with one figure changed. Costs are totals, as a result's `upper_bound` is."""

    label: str
    vary: Vary
    value: float
    job_id: str | None = Field(description="Null without a service.")
    status: Status
    error: str | None = Field(description="Why its run failed.")
    best_cost: float | None = Field(description="Of the design that the test found; null without one.")
    same_design: bool = Field(description="True if that builds just what this design does.")
    held_cost: float | None = Field(description="Of this design; null if it could not carry the demand.")
    over_budget: float = Field(description="By how much this design's build cost would pass the budget.")
    loss: float | None = Field(
        description="`held_cost` − `best_cost`. Null without both, or if this design is over the budget."
    )
    loss_at_most: float | None = Field(description="The same against the test's lower bound.")
    yearly_loss: float | None = Field(description="`loss` in money, if the instance's units give it.")
    net_present_value: float | None = Field(description="This design's, under the test.")


class TestedChoice(BaseModel):
    """A link or a project that this design builds, or that some test does."""

    id: str
    kind: Literal["link", "project"]
    name: str
    built: bool = Field(description="In this design.")
    tests: list[int] = Field(description="The tests that build it, counted from 0.")
    always: bool = Field(description="True if this design and every test that has a design build it.")


class Sensitivity(BaseModel):
    """The usual tests of a design."""

    ended: bool = Field(description="True once every test has.")
    tests: list[StressTest]
    choices: list[TestedChoice] = Field(
        description="This design's first, each from the most often built down."
    )


def usual_tests(settings: Document, spread: float = USUAL_SPREAD) -> dict[Vary, list[float]]:
    """The rate is tested only where it can change the design, which is where it gives the build weight."""
    scales = [round(1 - spread, 12), round(1 + spread, 12)]
    tests: dict[Vary, list[float]] = {"build_cost_scale": scales, "demand_scale": scales}
    if settings.units.lifetime and not settings.has_own_weight:
        rate = settings.units.discount_rate or 0.0
        rates = (round(max(rate + step, 0.0), 12) for step in (-RATE_STEP, RATE_STEP))
        tests["discount_rate"] = [other for other in rates if other != rate and other < 1]
    return tests


def assess(instance: Instance, result: Result, frontiers: Iterable[Frontier]) -> Sensitivity:
    """`frontiers` are those of the tests' sweeps, ended or not."""
    network = build_network(instance)
    design = network.link_mask(link.id for link in result.links)
    options = {(option.kind, option.id): option for option in options_of(network, design)}
    own = {key for key, option in options.items() if option.built}
    holding = _Holding(instance, network, design, result)
    tests, chosen = list[StressTest](), list[set[tuple[str, str]]]()
    for frontier in frontiers:
        for index, point in enumerate(frontier.points):
            chosen.append({(c.kind, c.id) for c in frontier.choices if index in c.points})
            tests.append(
                holding.under(frontier.vary, point, point.upper_bound is not None and chosen[-1] == own)
            )

    names, solved, choices = Names(instance, network), sum(t.best_cost is not None for t in tests), []
    for key, option in options.items():
        if (builders := [k for k, keys in enumerate(chosen) if key in keys]) or option.built:
            always = option.built and len(builders) == solved > 0
            choices.append(
                TestedChoice(
                    id=option.id,
                    kind=option.kind,
                    name=names.of(option),
                    built=option.built,
                    tests=builders,
                    always=always,
                )
            )
    for choice, name in zip(choices, told_apart([(c.kind, c.id, c.name) for c in choices]), strict=True):
        choice.name = name
    choices.sort(key=lambda choice: (not choice.built, -len(choice.tests)))
    ended = all(test.status not in ("queued", "running") for test in tests)
    return Sensitivity(ended=ended, tests=tests, choices=choices)


class _Holding:
    """One design, costed under each test."""

    def __init__(self, instance: Instance, network: Network, design: Mask, result: Result) -> None:
        self._instance, self._network, self._design, self._result = instance, network, design, result
        self._as_it_is = float(paid_before(network).sum()), result.routing_cost + result.unserved_cost

    def under(self, vary: Vary, point: Point, same_design: bool) -> StressTest:
        variation = Variation.model_validate({vary: point.value})
        settings, spent = (
            settings_after(self._instance, variation),
            self._result.build_cost * variation.build_cost_scale,
        )
        before, after = self._running_costs(variation.demand_scale)
        held = settings.costs.build_weight * spent + after if np.isfinite(after) else None
        over = 0.0 if self._network.affords(spent) else spent - self._network.budget

        def against(bound: float | None) -> float | None:
            if held is None or bound is None or over:
                return None
            return held - bound if held - bound > _NOISE * held else 0.0

        valuation, loss = valuation_of(settings.units), against(point.upper_bound)
        return StressTest(
            **point.model_dump(include={"value", "job_id", "status", "error"}),
            label=_label(self._instance, vary, point.value),
            vary=vary,
            best_cost=point.upper_bound,
            same_design=same_design,
            held_cost=held,
            over_budget=over,
            loss=loss,
            loss_at_most=against(point.lower_bound),
            yearly_loss=valuation.a_year(loss) if valuation else None,
            net_present_value=valuation.worth(spent, before - after).net_present_value if valuation else None,
        )

    def _running_costs(self, scale: float) -> tuple[float, float]:
        """Doing nothing, and with the design. Not finite if the demand cannot be carried."""
        network, (before, after) = self._network, self._as_it_is
        if scale == 1 or np.isinf(network.links.capacity).all():
            return scale * before, scale * after
        demands = replace(network.demands, amount=scale * network.demands.amount)
        scaled = replace(network, demands=demands, limit=network.links.capacity)
        carriage = carry(scaled, self._design)
        return float(paid_before(scaled).sum()), np.inf if carriage is None else carriage.cost


def _label(instance: Instance, vary: Vary, value: float) -> str:
    variable = variables_of(instance)[vary]
    if vary.endswith("_scale"):
        return f"{variable.label} {'+' if value > 1 else '−'}{figure(100 * abs(value - 1))}%"
    return f"{variable.label} {figure(value * variable.factor)}%"
