"""What the ascent asks of a layout of multipliers. Costs that pass here are scaled, but for temperatures."""

from typing import Protocol, TypeVar

from solver.engine.bounds.fractional import WorkingSet
from solver.engine.bounds.scaling import Scaling
from solver.engine.kernels.team import Team
from solver.network.dtypes import Floats, Singles

# Effort is counted in vectors priced. The Python around a kernel takes about as long as this many.
CALL_EFFORT = 15_000


class Layout(Protocol):
    scaling: Scaling
    effort: int
    """Grows with each call, and is the ascent's to reset."""
    spare_choices: int
    """How many choices that are not open each step prices as well."""

    def saved(self) -> Singles:
        """A copy of the multipliers. From here on, the layout keeps its shape."""

    def restore(self, multipliers: Singles) -> None: ...

    def set_temperature(self, temperature: float) -> float:
        """Return the temperature that was set, which has a floor."""

    def prepare(self, work: WorkingSet, team: Team) -> float:
        """Take a new working set: do as `price` does, and fill in the softness too."""

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        """Take one step per row of `trace`, noting the bound over the working set and what smoothing cost it.

        A halt leaves the remaining rows as they are.
        """

    def price(self, work: WorkingSet, team: Team) -> float:
        """Fill in the savings, never too low. Return the bound's constant term, never too high."""


AnyLayout = TypeVar("AnyLayout", bound=Layout)
