"""A table that knows nothing of where it is printed."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.analysis.measures import Measure
from solver.formats.writers.design import DesignView

Value = str | float | None


class Listing(NamedTuple):
    title: str
    """Short enough to name a sheet."""
    note: str
    columns: list[str]
    """Each with its unit. The first names the row."""
    rows: Sequence[Sequence[Value]]

    def without_empty_columns(self) -> "Listing":
        kept = [k for k in range(len(self.columns)) if not k or any(row[k] is not None for row in self.rows)]
        rows = [[row[k] for k in kept] for row in self.rows]
        return self._replace(columns=[self.columns[k] for k in kept], rows=rows)


class MoneyColumns:
    """Money in the multiple that the build costs are in, so that every such column reads alike."""

    def __init__(self, design: DesignView) -> None:
        self._scale, self.once = design.instance.units.money_per_build_cost, design.measures.build_cost
        self.yearly = Measure(prefix=self.once.prefix, suffix=f"{self.once.suffix} a year")

    def __call__(self, money: float | None) -> float | None:
        return None if money is None else money / self._scale
