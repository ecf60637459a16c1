"""Figures as people read them."""

import math
from collections.abc import Mapping
from typing import Any


def figure(value: float) -> str:
    """Six significant digits or every whole one, with thousands separators."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.5e}"
    text = f"{value:,.{max(0, 5 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(gap: float | None) -> str:
    """Rounded up, so that it never promises more than was proven."""
    if gap is None:
        return "unknown"
    if gap > 99:
        return "over 9,900%"
    decimals = 3 if gap < 0.001 else 2
    return f"{math.ceil(round(gap * 100 * 10**decimals, 6)) / 10**decimals:,.{decimals}f}%"


def cost_parts(result: Mapping[str, Any]) -> str:
    """What the total is made of. The build weight is what makes the parts add up."""
    build, routing, unserved = result["build_cost"], result["routing_cost"], result.get("unserved_cost") or 0
    weighted = result["upper_bound"] - routing - unserved
    is_plain = not build or abs(weighted - build) <= 1e-9 * result["upper_bound"]
    weight = "" if is_plain else f" × {figure(weighted / build if weighted > 1e-12 * routing else 0)}"
    return (
        f"build {figure(build)}{weight} + routing {figure(routing)}"
        + f" + unserved {figure(unserved)}" * bool(unserved)
    )
