"""Each link's length, and the unit that measured lengths must have to stand beside stated ones."""

from dataclasses import dataclass

from solver.formats.maps.frame import Frame
from solver.formats.maps.lines import Lines, course_of
from solver.formats.reconciling.misfits import LONGEST, SHORTEST, USUAL_UNITS, LengthComparison
from solver.formats.report import counted
from solver.formats.tables.cells import Cells
from solver.formats.tables.columns import ask_for_column
from solver.formats.tables.link import DraftLink
from solver.formats.tables.numbers import tidy
from solver.formats.tables.places import Places
from solver.formats.tables.units import FOOT, KM, METRE, Scales, Unit, column_unit, unit_in
from solver.model.faults import quoted


@dataclass
class Ruler:
    frame: Frame
    factor: float = 1
    """The links' unit of length per unit measured in the frame."""
    unit: Unit | None = None
    """The links' unit of length."""
    doubt: str = ""
    """What to warn of, if `factor` is used."""
    is_set: bool = False

    @classmethod
    def of(cls, frame: Frame) -> "Ruler":
        return cls(frame, unit=Unit("length", frame.metres, frame.measure) if frame.metres else None)

    @property
    def measure(self) -> str:
        return (
            self.frame.measure
            if self.factor == 1
            else self.unit.text
            if self.unit
            else "the stated lengths' unit"
        )


def read_stated_lengths(
    cells: Cells, links: list[DraftLink], places: Places, ruler: Ruler, scales: Scales
) -> None:
    """The first table with lengths sets the ruler, and later ones are brought to its unit."""
    table = cells.table
    if "length" not in table.columns:
        return
    for link, length in zip(links, cells.numbers("length"), strict=True):
        link.length = length
    metres, tool, comparison = ruler.frame.metres, table.convention, LengthComparison(cells, links, places)
    unit, titled = (
        own if own and own.dimension == "length" else None
        for own in (
            column_unit(table, "length") or unit_in(tool.length_unit if tool else ""),
            unit_in(table.title("length")),
        )
    )
    is_explained, ratio, count = comparison.mend(titled), comparison.ratio, len(comparison)
    if metres and ratio and not titled:
        # The map is better evidence than a tool's default, or a side file.
        fitting = [u for u in USUAL_UNITS if u.size and SHORTEST < ratio * u.size / metres < LONGEST]
        unit = next(iter(fitting), unit)
    if not is_explained:
        comparison.warn_of_the_rest(unit)
    if (factor := scales.factor("length", unit, table)) != 1:
        for link in links:
            link.length = link.length and tidy(link.length * factor)
    if ruler.is_set:
        return
    ruler.is_set, ruler.unit = True, unit
    if metres and unit and unit.size:
        ruler.factor = metres / unit.size
    elif ratio:
        usual = [(a.size or 1) / (b.size or 1) for a in (METRE, FOOT, KM) for b in USUAL_UNITS]
        fitting_factors = [own for own in (1, *usual) if SHORTEST < ratio / own < LONGEST]
        ruler.factor = next(iter(fitting_factors), ratio if count > 2 else 1)
        if not fitting_factors:
            ruler.doubt = (
                f"{table.source}: {quoted(table.title('length'))} is about {ratio:.3g} times the length on "
                f"the map, which fits no usual unit. Measured lengths were multiplied by {ruler.factor:.3g}."
            )


def fill_lengths(
    cells: Cells, links: list[DraftLink], needed: list[bool], has_rates: bool, places: Places, ruler: Ruler
) -> None:
    """`needed` marks the links whose costs come from their length; `has_rates`, that a column's do."""
    table, report, chosen = cells.table, cells.report, cells.settings.column
    lacking = [link for link, need in zip(links, needed, strict=True) if need and link.length is None]
    if not lacking or cells.is_refused("length"):
        return
    if "length" in table.columns:
        if drawn := [link for link in lacking if link.line]:
            report.note(f"{table.source}: measured {counted(len(drawn), 'blank length')} along the lines.")
            _measure(cells, drawn, places, ruler)
        advice = "fill it in, since this link's costs come from its length"
        cells.require("length", [link.length for link in links], needed, advice)
    elif any(link.line for link in links):
        report.note(f"{table.source}: lengths are measured along the lines, in {ruler.measure}.")
        _measure(cells, links, places, ruler)
    elif (
        "length" not in chosen
        and not has_rates
        and (is_timed(cells) or ("unit_cost" in table.columns and not places.positions))
    ):
        other = " For straight-line distances, give --column length=." * bool(places.positions)
        report.warn(
            f"{table.source} has no lengths, so {quoted(table.title('unit_cost'))} stands for them.{other}"
        )
        for link in links:
            link.length = link.unit_cost
    elif places.positions:
        report.note(f"{table.source}: lengths are straight-line distances, in {ruler.measure}.")
        is_timed_by_speed = "speed" in table.columns or cells.settings.speed
        if ruler.factor != 1 or ruler.frame.is_distorted or is_timed_by_speed or has_rates:
            _measure(cells, links, places, ruler)
    elif "build_cost" in table.columns and not has_rates and cells.settings.build_per_length is None:
        cause = "the links have no unit costs, and no lengths or coordinates to work them out from"
        report.add(ask_for_column(table, "unit_cost", cause, ", or --unit-per-length 0 if carrying is free"))
    else:
        cause = "costs come from lengths, but there are none"
        report.add(ask_for_column(table, "length", cause, ", or add a table of nodes with coordinates"))


def measure(links: list[DraftLink], places: Places, ruler: Ruler) -> None:
    links = [link for link in links if course_of(link, places.positions)]
    for link, length in zip(links, Lines(links, places).lengths, strict=True):
        link.length = length * ruler.factor


def _measure(cells: Cells, links: list[DraftLink], places: Places, ruler: Ruler) -> None:
    measure(links, places, ruler)
    if ruler.doubt:
        cells.report.warn(ruler.doubt)


def is_timed(cells: Cells) -> bool:
    unit = column_unit(cells.table, "unit_cost") if "unit_cost" in cells.table.columns else None
    return unit is not None and unit.dimension == "time"
