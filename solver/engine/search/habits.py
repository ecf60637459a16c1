"""How long the tree dwells on a subproblem, and on the choice of a branch."""

from typing import NamedTuple


class Habits(NamedTuple):
    least_loss: float = 0.3
    least_gain: float = 0.95
    """In units of a subproblem's distance to the cutoff; see `Patience`."""
    steps_per_round: int = 10
    loss_of_gap: float = 0.15
    loss_of_rise: float = 0.0
    """Near the root a loss would show in the global bound. So it is held to these shares of the root's gap,
    and of what the subproblem has gained over the root.
    """
    fractionality_per_probe: float = 2
    least_probes: int = 4
    """The more fractional a design, the larger the tree below it, and the more a good choice is worth."""
