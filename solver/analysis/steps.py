"""Values for a sweep whose user says only how many."""

import math
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context

import numpy as np

from solver.model.faults import refusal
from solver.model.fields import LARGEST_NUMBER
from solver.model.result import Evaluation, NoDesign, Result
from solver.network import Network
from solver.network.bottleneck import describe_bottleneck
from solver.network.dtypes import Floats, Mask
from solver.network.evaluation import price_design
from solver.network.frugal import frugal_design

# A frontier falls fastest at first, so budgets grow by a ratio. Near 0 that would crowd them, so the last
# step is at most about this many times the first.
_GROWTH = 40
# A design within this ratio of its bound spends about what the best one does.
_NEAR = 1.1


def budget_steps(network: Network, steps: int, result: Result | None) -> tuple[list[float], list[str]]:
    """From about the least that could do to the most worth spending; and a design that fits them all."""
    links, frugal = network.links, frugal_design(network)
    least = math.fsum(links.build_cost[frugal])
    start = [links.ids[link] for link in np.flatnonzero(frugal & ~links.fixed)]
    if result is not None and result.build_cost < least:
        least = result.build_cost
        start = [link.id for link in result.built]

    most = 0.0
    if result is not None and math.isinf(network.budget) and result.upper_bound <= _NEAR * result.lower_bound:
        most = result.build_cost
    if most <= least:
        most = _most_worth_spending(network, frugal, math.inf if result is None else result.upper_bound)
    if most <= least * 1.001:  # Nothing more is worth building, and a flat curve says so.
        most = 2 * least or math.fsum(links.build_cost[links.usable]) or 1.0
    base = max(least, (most - least) / _GROWTH)
    values = least + (np.geomspace(base, base + most - least, steps) - base)
    return _round(values, ROUND_CEILING), start


def weight_steps(network: Network, steps: int) -> list[float]:
    """Around the instance's own weight; if that is 0, around one at which building and routing compete."""
    if not (middle := network.build_weight):
        ample = _everything_useful(network)
        middle = ample.cost / ample.build_cost if ample.cost and ample.build_cost else 1.0
    return _round(middle * np.geomspace(1 / 4, 4, steps), ROUND_HALF_EVEN)


def steps_around(value: float, steps: int) -> list[float]:
    return _round(value * np.geomspace(1 / 2, 2, steps), ROUND_HALF_EVEN)


def _most_worth_spending(network: Network, frugal: Mask, known_cost: float) -> float:
    """A design that spends more builds an idle link, or loses to a known one even at the best routing."""
    ample = _everything_useful(network)
    if not network.build_weight:
        return ample.build_cost
    known_cost = min(known_cost, price_design(network, frugal).cost)
    return min(
        ample.build_cost, (known_cost - ample.routing_cost - ample.unserved_cost) / network.build_weight
    )


def _everything_useful(network: Network) -> Evaluation:
    try:
        return price_design(network, network.links.usable, drop_idle=True, baseline=math.nan)
    except ValueError:
        cause = NoDesign(True, bottleneck=describe_bottleneck(network, network.links.usable))
        raise refusal(str(cause), "steps") from None


def _round(values: Floats, rounding: str) -> list[float]:
    """To three digits, or as many more as keep them apart."""
    for digits in range(3, 13):
        context = Context(prec=digits, rounding=rounding)
        rounded = {float(context.create_decimal(f"{min(value, LARGEST_NUMBER):.12g}")) for value in values}
        if len(rounded) == len(values):
            break
    return sorted(rounded)
