"""Figures as people read them."""

import math
import statistics
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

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


def column_writer(column: Iterable[object]) -> Callable[[float], str]:
    """The same decimals for all: about three digits of the typical number, and never a false 0."""
    sizes = [abs(cell) for cell in column if isinstance(cell, float) and cell]
    decimals = 0
    if not all(size.is_integer() for size in sizes):
        decimals = min(max(2 - math.floor(math.log10(statistics.median(sizes))), 0), 4)

    def written(value: float) -> str:
        size = (
            f"{abs(value):,.{decimals}f}"
            if 10**-decimals <= abs(value) < 1e15
            else figure(float(f"{abs(value):.3g}"))
        )
        return "−" * bool(value < 0) + size

    return written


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
    return f"{share if share >= FULL else min(share, 0.99):,.0%}"


def at_least(share: float) -> str:
    """Rounded down, so that it never promises more than was proven."""
    return "100%" if share >= 1 else f"{min(math.floor(round(share * 1000, 6)), 999) / 10:g}%"


def rough_percent(share: float) -> str:
    return "under 0.1%" if share < 0.001 else f"{share:,.1%}"


def ratio_text(ratio: float) -> str:
    """Never rounded up to 1, which is the line between paying and not."""
    return f"{min(ratio, 0.99) if ratio < 1 else ratio:,.2f}" if 0.1 <= ratio < 1e6 else f"{ratio:.2g}"


def percent(gap: float | None) -> str:
    """Rounded up, so that it never promises more than was proven."""
    if gap is None:
        return "unknown"
    if gap > 99:
        return "over 9,900%"
    decimals = 3 if gap < 0.001 else 2
    return f"{math.ceil(round(gap * 100 * 10**decimals, 6)) / 10**decimals:,.{decimals}f}%"
