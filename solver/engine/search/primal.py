"""What the root and the tree ask of the primal heuristics, and of the costing of designs."""

from collections.abc import Callable
from typing import Protocol

from solver.engine.bounds.ascent import Ascent, WarmStart
from solver.engine.bounds.layout import AnyLayout
from solver.engine.heuristics.designer import Guide
from solver.engine.problem import Design
from solver.engine.search.ascents import Ascents
from solver.network.dtypes import Floats, Mask

Rounding = Callable[[int, Ascent[AnyLayout], float, float], Design | None]
"""From a member of the team, its ascent, the level that this reached and the cutoff, to a design."""


class Costing(Protocol):
    """Routing the demands over a design: on cheapest paths, or split within capacities."""

    def repaired(self, built: Mask, allowed: Mask | bool = True, *, may_halt: bool = True) -> Design:
        """These choices, and whichever allowed ones it takes to carry every demand that must be served."""

    def improved(self, guide: Guide, built: Mask) -> Design:
        """A design near these choices, and usually a cheaper one."""

    def least_routing_cost(self, built: Mask) -> float:
        """A lower bound on what the demands pay with these choices, whatever the budget."""

    def settled(self, built: Mask) -> tuple[Design, float]:
        """Exactly these choices, and a lower bound on their cost."""


class PrimalHeuristics(Protocol[AnyLayout]):
    """They offer their designs to the ledger. Their effort is counted, not timed, so that a run repeats."""

    def guess_budget_multiplier(self) -> float:
        """Before the multipliers are laid out. It may offer designs on the way."""

    def begin(self, ascents: Ascents[AnyLayout]) -> None:
        """Try what the multipliers suggest before any step."""

    def follow(
        self,
        fractional: Floats,
        reduced_cost: Floats,
        budget_multiplier: float,
        start: Callable[[], WarmStart],
    ) -> None:
        """Take a new fractional design as the guide. `start` gives its multipliers, which may be large."""

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        """Given the ascent's effort since the last rounding."""

    def round(self) -> None:
        """Offer designs made from the guide."""

    def improve(self, ascent_effort: int) -> None:
        """Search around the best design, for a share of this effort."""

    def rounding_for_a_batch(self) -> Rounding[AnyLayout]:
        """For the subproblems of one batch whose fractional design is nearly whole."""
