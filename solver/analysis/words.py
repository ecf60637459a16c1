"""Figures as people read them."""

import math
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any

from solver.model.result import Result

FULL = 1 - 1e-6
"""The share of its capacity from which a link counts as full."""
NEARLY_FULL = 0.8


def figure(value: float) -> str:
    """Six significant digits or every whole one, with thousands separators."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.5e}"
    text = f"{value:,.{max(0, 5 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float, digits: int, way: Callable[[float], int]) -> float:
    """To so many digits or every whole one, in the direction that promises no more than was proven."""
    if not 1e-200 < value < 1e15:
        return value
    scale = 10.0 ** max(0, digits - 1 - math.floor(math.log10(value)))
    return way(round(value * scale, 6)) / scale


def exact(value: float) -> str:
    """A figure that the user gave."""
    return f"{value:,.12g}"


def as_fraction(typed: Any) -> Any:
    """3.5% as 0.035, exactly. Anything else is left as it is, for its own checks."""
    if isinstance(typed, str) and typed.strip().endswith(("%", "％")):
        with suppress(ArithmeticError):
            return float(Decimal(typed.strip()[:-1]).scaleb(-2))
    return typed


def utilisation(flow: float, reverse_flow: float, capacity: float | None) -> float | None:
    """How full a link is in its busier direction."""
    return max(flow, reverse_flow) / capacity if capacity else None


def share_of(share: float) -> str:
    """Only what is full shows as 100%."""
    return f"{share if share >= FULL else min(share, 0.99):.0%}"


def total_cost(result: Result, sunk: float = 0.0) -> str:
    parts = cost_parts(result) + f" + sunk {figure(sunk)}" * bool(sunk)
    return f"{figure(result.upper_bound + sunk)} ({parts})"


def percent(gap: float | None) -> str:
    """Rounded up, so that it never promises more than was proven."""
    if gap is None:
        return "unknown"
    if gap > 99:
        return "over 9,900%"
    decimals = 3 if gap < 0.001 else 2
    return f"{math.ceil(round(gap * 100 * 10**decimals, 6)) / 10**decimals:,.{decimals}f}%"


def cost_parts(result: Result) -> str:
    """What the total is made of. The build weight is what makes the parts add up."""
    build, routing, unserved = result.build_cost, result.routing_cost, result.unserved_cost
    weighted = result.upper_bound - routing - unserved
    is_plain = not build or abs(weighted - build) <= 1e-9 * result.upper_bound
    weight = "" if is_plain else f" × {figure(weighted / build if weighted > 1e-12 * routing else 0)}"
    return (
        f"build {figure(build)}{weight} + routing {figure(routing)}"
        + f" + unserved {figure(unserved)}" * bool(unserved)
    )
