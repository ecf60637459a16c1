"""Columns of costs, amounts and capacities, each in the unit that the instance has for its kind."""

import re
from collections.abc import Callable
from typing import NamedTuple

from solver.formats.maps.frame import Frame
from solver.formats.reconciling.flows import FlowScale
from solver.formats.reconciling.lengths import Ruler
from solver.formats.report import Report, counted
from solver.formats.settings import ReadSettings, Role
from solver.formats.table import Cell, Chosen, Table
from solver.formats.tables.cells import Cells
from solver.formats.tables.flow_units import demand_heading, flow_priced, heading_of, number_and_unit
from solver.formats.tables.numbers import tidy
from solver.formats.tables.units import Scales, Unit, column_unit, length_priced
from solver.formats.tables.vocabulary import lowered, squeezed
from solver.model.faults import quoted

Values = list[float | None]
"""One for each row, and None for a blank."""

_PER_AREA = re.compile(r"(/|per[ _]?)\s*(k?m2|sq|ha\b|hectare)")
_KEPT_LIKE: dict[Role, Role] = {
    "reverse_unit_cost": "unit_cost",
    "open_cost": "build_cost",
    "connection_cost": "build_cost",
}


class CostColumn(NamedTuple):
    values: Values
    is_rate: bool = False
    """Whether they have yet to be multiplied by each link's length."""


class Amounts(NamedTuple):
    values: Values
    unserved_costs: Values
    """For each unit."""


class Quantities:
    def __init__(self, chosen: Chosen, frame: Frame, settings: ReadSettings, report: Report) -> None:
        self.ruler, self.scales, self._report = Ruler.of(frame), Scales(report), report
        self.of_demand = sorted(chosen["demand"] + chosen["nodes"], key=lambda table: table.rank)
        self.flows = FlowScale(self.of_demand, settings, report)

    def costs(self, cells: Cells, role: Role) -> CostColumn:
        table, values = cells.table, cells.numbers(role)
        if role not in table.columns:
            return CostColumn(values)
        like = _KEPT_LIKE.get(role, role)
        unit, per = column_unit(table, role), length_priced(table, role)
        # A twin's title is often cut short.
        shown = like if not (unit or per) and role == "reverse_unit_cost" and like in table.columns else role
        unit, per = column_unit(table, shown), length_priced(table, shown)
        factor = self.scales.factor(like, unit, table, table.title(shown))
        if like == "unit_cost":
            factor *= self.flows.price_factor(heading_of(table, shown), table) or 1
        if per and table.kind == "links":
            factor *= self._rate_factor(per, table, table.title(role))
        elif (
            like == "build_cost"
            and any(values)
            and (flow_priced(title := table.title(role)) or _PER_AREA.search(lowered(title)))
        ):
            self._report.warn(
                f"{table.source}: {quoted(title)} seems to be a rate, but not per length, so each is "
                "taken as the whole cost. Multiply it out in the table."
            )
        return CostColumn(_times(values, factor), per is not None)

    def _rate_factor(self, per: Unit, table: Table, title: str) -> float:
        """What turns a rate per `per` into one per unit of the links' length."""
        ruler, own = self.ruler, f"{table.source}: {quoted(title)} is a rate"
        self._report.note(f"{own} per {per.text}, and is multiplied by each link's length.")
        if "lane" in title.casefold():
            self._report.warn(f"{own} for each lane, and every link is priced as one lane.")
        if per.size and ruler.unit is None:
            ruler.unit = per
            self._report.warn(
                f"{own} per {per.text}, and the lengths show no unit, so they are taken to be in {per.text}. "
                "A title such as length_m, or --crs, gives them one."
            )
        return ruler.unit.size / per.size if per.size and ruler.unit and ruler.unit.size else 1

    def amounts(self, cells: Cells, role: Role) -> Amounts:
        """`role` is `amount` or `load`. Without its column, each row counts 1."""
        table, raw = cells.table, cells.raw(role)
        if role in table.columns:
            heading = demand_heading(table, with_cells=False)
            written, factors = in_flow_units(cells, role, raw, heading, self.flows.amount_factor)
            cells.require(role, written, [cell not in ("", "-") for cell in raw], "give the amount, or 0")
            if role == "amount" and (blanks := written.count(None)):
                self._report.warn(f"{table.source}: read {counted(blanks, 'blank amount')} as no demand.")
        else:
            written, factors = [1] * len(raw), [1] * len(raw)
        values = written
        if set(factors) != {1}:
            values = [value and tidy(value * factor) for value, factor in zip(written, factors, strict=True)]
        return Amounts(values, self._unserved_costs(cells, values, factors))

    def _unserved_costs(self, cells: Cells, amounts: Values, factors: list[float]) -> Values:
        """A price that names no unit is for one of what its own row's amount is written in."""
        table, per_unit = cells.table, cells.numbers("unserved_cost")
        if "unserved_cost" in table.columns:
            title = table.title("unserved_cost")
            if "unserved_cost" not in cells.settings.column and not re.search(
                "unserved|unit", squeezed(title)
            ):
                self._report.warn(
                    f"{table.source}: demand may go unserved, at {quoted(title)} for each unit. If that is "
                    "for the whole row, give --column unserved_total=NAME; if all must be served, "
                    "--column unserved_cost=."
                )
            named = self.flows.price_factor(heading_of(table, "unserved_cost"), table)
            per_unit = [
                c and tidy(c * named if named else c / own) for c, own in zip(per_unit, factors, strict=True)
            ]
        if "unserved_total" not in table.columns:
            return per_unit
        rows = zip(per_unit, cells.numbers("unserved_total"), amounts, strict=True)
        return [
            total / amount if cost is None and total is not None and amount else cost
            for cost, total, amount in rows
        ]


def in_flow_units(
    cells: Cells, role: Role, raw: list[Cell], heading: str, factor_of: Callable[[str, Table], float]
) -> tuple[Values, list[float]]:
    """The numbers as written, and what turns each into the demand's unit. Each cell may have its own."""
    table, column = cells.table, cells.table.columns[role]
    parts = {cell: part for cell in {c for c in raw if type(c) is str} if (part := number_and_unit(cell))}
    if not parts and role not in table.row_units:
        values = cells.numbers_in(raw, column, role=role)
        return values, [factor_of(heading, table) if any(values) else 1] * len(raw)
    beside = zip(raw, table.row_units.get(role) or [""] * len(raw), strict=True)
    pairs = [parts.get(cell, (cell, unit)) if type(cell) is str else (cell, unit) for cell, unit in beside]
    values = cells.numbers_in([number for number, _ in pairs], column, role=role)
    used = dict.fromkeys(unit for (_, unit), value in zip(pairs, values, strict=True) if value)
    factors = {unit: factor_of(f"{heading} {unit}".strip(), table) for unit in used}
    return values, [factors.get(unit, 1) for _, unit in pairs]


def _times(values: Values, factor: float) -> Values:
    return values if factor == 1 else [value and tidy(value * factor) for value in values]
