"""Sharing a temperature out among the demands, as the width of each one's ramps."""

from typing import NamedTuple

import numpy as np

from solver.engine.bounds.units import ROUNDING, Units
from solver.network.dtypes import Floats


class Softness(NamedTuple):
    """Per demand, the width is `share` × temperature + `least`."""

    share: Floats
    least: Floats
    coldest: float


def softness_of(
    amount: Floats, route_cost: Floats, units: Units, certain_cost: float, exponent: float
) -> Softness:
    """Shares go by the amounts, to the power `exponent`.

    `certain_cost` is what every design pays, and `route_cost` each demand's part of it.
    """
    amount = amount / units.largest_amount
    # A demand with no amount only asks for a connection, and may have to pay for all of it.
    share = np.where(amount > 0, amount, amount.sum() / max(len(amount), 1) or 1.0) ** exponent
    # A ramp narrower than the multipliers' rounding would leave them unable to move.
    least = 1e-25 + 2 * ROUNDING * route_cost / units.scale
    coldest = 2 * ROUNDING * max(units.typical_cost - certain_cost, ROUNDING * units.typical_cost)
    return Softness(share / (share.sum() or 1) / units.scale, least, coldest)
