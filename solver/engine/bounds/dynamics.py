"""Nesterov's accelerated gradient steps, on a smoothed relaxation.

The relaxation makes three all-or-nothing choices: whether a demand takes a link, which way its group
crosses, and whether the link is open. Here each is a ramp instead, as wide as the demands' softness,
so the imbalance is a true gradient and momentum applies. Only the steps see the ramps: the bound is
always that of the exact relaxation.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.engine.kernels.compiler import inlined
from solver.engine.kernels.lanes import Lanes, multiply_add, splat, where_positive

# In units of a demand's softness, over the number of open links at the node. Much more is unstable.
STEP, SPARE_DEGREE = 0.92, 0.9
LOOKAHEAD = 0.75
UNUSED = -1.0


class Dynamics(NamedTuple):
    friction: float
    braking: float
    """Momentum lost by a multiplier that is moving against its gradient."""
    drift: float
    """How fast the middle of a link's ramp follows its value: a proximal term, which removes the bias."""

    def after(self, steps: int) -> "Dynamics":
        """What is left after many steps are slow changes along long paths, which need less friction."""
        share = min(max(80 / (steps + 1), 0.2), 1.0)
        return Dynamics(self.friction * share, self.braking * share**0.5, self.drift * share)


@inlined
def accelerate(dynamics: Dynamics, velocity: Lanes, pull: Lanes, step: Lanes) -> tuple[Lanes, Lanes]:
    """Return the new velocity, and how far the multipliers move."""
    # A velocity left to decay would become subnormal, which many CPUs handle very slowly.
    push = multiply_add(pull, step, splat(-1e-25))
    kept = splat(1 - dynamics.friction) - where_positive(
        splat(0.0) - pull * velocity, splat(dynamics.braking)
    )
    new = multiply_add(kept, velocity, push)
    return new, multiply_add(splat(LOOKAHEAD), new - velocity, new)


@inlined
def forward_share(on: Any, back: Any, softness: Any) -> Any:
    """Give a link to the direction that saves more (33, 34), but split it when the two are close."""
    zero, half, one, tiny = np.float32(0), np.float32(0.5), np.float32(1), np.float32(1e-37)
    share = min(max(half + (on - back + tiny) / (softness + tiny), zero), one)
    share = share if on > zero else zero
    return share if back > zero else one if on > zero else np.float32(UNUSED)
