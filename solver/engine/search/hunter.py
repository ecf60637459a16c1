"""What the root and the tree ask of a hunt for designs."""

from collections.abc import Callable
from typing import Protocol

from solver.engine.bounds.ascent import WarmStart
from solver.network.dtypes import Floats


class Hunter(Protocol):
    def begin(self, weight: Floats, rate: float) -> None:
        """Try what the multipliers suggest before any step."""

    def follow(self, opening: Floats, weight: Floats, rate: float, start: Callable[[], WarmStart]) -> None:
        """Take a new fractional design as the guide. `start` gives its multipliers, which may be large."""

    def is_worth_rounding(self, ascent_effort: int) -> bool:
        """Given the effort since the last rounding."""

    def round(self) -> None:
        """Offer designs made from the guide."""

    def anneal(self, ascent_effort: int) -> None:
        """Improve on the best design, for a share of this effort."""
