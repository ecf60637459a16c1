"""Stated lengths that do not fit the map."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solver.formats.maps import crs
from solver.formats.maps.lines import Lines, course_of
from solver.formats.report import counted, listed, typed
from solver.formats.tables.cells import Cells
from solver.formats.tables.link import DraftLink
from solver.formats.tables.places import Places
from solver.formats.tables.units import FOOT, KM, METRE, MILE, Unit
from solver.model.faults import quoted
from solver.network.dtypes import Floats, Mask

USUAL_UNITS = (FOOT, METRE, KM, MILE)
# A stated length lies between these multiples of the one on the map; or, beside a straight line that
# stands for a winding road, up to the last.
SHORTEST, LONGEST, _WINDING = 0.9, 1.45, 3.0
# A length that a GIS worked out is this close to its line's, whichever ellipsoid or grid it used.
_COMPUTED = 0.01
_SAME_FORMULA = 0.003
_WEB_MERCATOR = "EPSG:3857"
_MERCATOR_RADIUS = 6_378_137
_SAMPLE = 500


class LengthComparison:
    """A table's stated lengths beside the measured ones, for the links that have both."""

    def __init__(self, cells: Cells, links: list[DraftLink], places: Places) -> None:
        self._cells, self._places, self._metres = cells, places, places.frame.metres
        self._is_drawn = any(link.line for link in links)
        both = [
            link
            for link in links
            if (link.length or 0) > 0 and (link.line if self._is_drawn else course_of(link, places.positions))
        ]
        measured = np.array(Lines(both, places).lengths)
        self._links = [link for link, length in zip(both, measured, strict=True) if length > 0]
        self._measured: Floats = measured[measured > 0]
        self._stated: Floats = np.array([link.length for link in self._links], np.float64)
        self._title = cells.table.title("length")

    def __len__(self) -> int:
        return len(self._links)

    @property
    def ratio(self) -> float | None:
        """The usual stated length for each unit on the map."""
        return float(np.median(self._stated / self._measured)) if self._links else None

    def mend(self, unit: Unit | None) -> bool:
        """Measure the lengths whose fault is known, and say whether there were any. `unit` is the title's."""
        found = (self._projected(unit) or self._left_over(unit)) if self._links else None
        if not found:
            return False
        rows, factor, cause = found
        table, opening = self._cells.table, f"{self._cells.table.source}: {quoted(self._title)} {cause}."
        if "length" in self._cells.settings.column:
            self._cells.report.warn(f"{opening} To measure the lengths instead, give --column length=.")
            return True
        self._stated[rows] = self._measured[rows] * factor
        for row in np.flatnonzero(rows).tolist():
            self._links[row].length = float(self._stated[row])
        size = self._metres and self._metres / factor
        text = next((f", in {u.text}" for u in USUAL_UNITS if size and np.isclose(u.size or 0, size)), "")
        self._cells.report.warn(
            f"{opening} Those lengths were measured instead{text}. To take the column as it stands, "
            f"give --column length={typed(table.title('length'))}."
        )
        return True

    def _factors(self, unit: Unit | None) -> list[float]:
        """The stated lengths that a unit on the map could be."""
        if self._metres is None:
            return [1, 1 / 1000]
        return [self._metres / (own.size or 1) for own in ([unit] if unit else USUAL_UNITS)]

    def _projected(self, unit: Unit | None) -> tuple[Mask, float, str] | None:
        """A GIS works lengths out in the layer's own coordinates, whatever those are."""
        if not self._metres or any(
            _miss(self._stated, self._measured * f) < _COMPUTED for f in self._factors(unit)
        ):
            return None
        for what, lengths, factor in self._flat_lengths(unit):
            if _miss(self._stated[self._sample], lengths) < _SAME_FORMULA:
                return np.ones(len(self), np.bool_), factor, f"was worked out in {what}"
        return None

    @cached_property
    def _sample(self) -> slice:
        return slice(None, None, max(1, len(self) // _SAMPLE))

    def _flat_lengths(self, unit: Unit | None) -> Iterator[tuple[str, Floats, float]]:
        """Each wrong way to measure, what it gives for the sample, and the factor for the true lengths."""
        frame, lines, metres = (
            self._places.frame,
            Lines(self._links[self._sample], self._places),
            self._metres or 1,
        )

        def along(points: Floats) -> Floats:
            steps = np.hypot(*(points[lines.segments + 1] - points[lines.segments]).T)
            return np.bincount(lines.owner[lines.segments], steps, len(lines.links)).astype(np.float64)

        system = crs.WGS84 if frame.coordinates == "lonlat" else frame.system or crs.WGS84
        with np.errstate(all="ignore"):
            degrees = crs.transformed(lines.points, system, crs.WGS84)
            lon, lat = np.radians(degrees.T)
            maps = {"Web Mercator": along(_MERCATOR_RADIUS * np.column_stack([lon, np.arcsinh(np.tan(lat))]))}
            in_degrees = along(degrees)
        if frame.is_distorted and system != _WEB_MERCATOR:
            maps[crs.title_of(system)] = along(lines.points) * metres
        yield "degrees", in_degrees, metres / (unit.size or 1) if unit else 1
        for name, lengths in maps.items():
            for size in [unit.size or 1] if unit else [1, 1000]:
                stretch = (self.ratio or 0) * size / metres
                yield (
                    f"{name}, and is {stretch:.3g} times the length on the ground",
                    lengths / size,
                    metres / size,
                )

    def _left_over(self, unit: Unit | None) -> tuple[Mask, float, str] | None:
        """When a GIS splits a line, each piece keeps its attributes: together they have the stated length."""
        values, group, sizes = np.unique(self._stated, return_inverse=True, return_counts=True)
        if not self._is_drawn or sizes.max() < 2:
            return None
        factors = self._factors(unit)
        fits = [
            np.count_nonzero(np.abs(self._stated / (self._measured * f) - 1) < _COMPUTED) for f in factors
        ]
        for factor in [factors[int(np.argmax(fits))]] if max(fits) else factors:
            # Several lines may have had one length.
            wholes = np.bincount(group, self._measured) * factor / values
            parents = wholes.round()
            is_split = (np.abs(wholes - parents) < _COMPUTED) & (parents >= 1) & (parents < sizes)
            is_split &= (parents == 1) | ((2 * parents <= sizes) & (max(fits) > 0 or len(factors) == 1))
            if (rows := is_split[group]).any():
                cause = f"is left over from before lines were split, in {self._named(rows)}"
                return rows, factor, cause + self._repeated_costs(rows)
        return None

    def _repeated_costs(self, rows: Mask) -> str:
        table, pieces = self._cells.table, [self._links[k].row for k in np.flatnonzero(rows)]
        distinct = len(np.unique(self._stated[rows]))
        columns = [table.columns[role] for role in ("build_cost", "unit_cost") if role in table.columns]
        repeated = [
            k for k in columns if len({str(table.rows[row][k : k + 1]) for row in pieces}) <= distinct
        ]
        return f"; check {listed(table.header[k] for k in repeated)} too, which they repeat" * bool(repeated)

    def warn_of_the_rest(self, unit: Unit | None) -> None:
        """`unit` is the one that the column was found to be in."""
        if not (ratio := self.ratio):
            return
        is_known = bool(self._metres and unit)
        shares = self._stated / self._measured / (self._factors(unit)[0] if is_known else ratio)
        usual, own = float(np.median(shares)), f"{self._cells.table.source}: {quoted(self._title)}"
        advice = "To measure the lengths instead, give --column length=."
        is_straight = np.array([len(link.line) <= 2 for link in self._links])
        longest = np.where(is_straight, _WINDING, LONGEST)
        if self._metres and not unit and self._is_drawn:
            self._cells.report.warn(
                f"{own} is about {ratio / self._metres:.3g} for each metre of its lines, which fits no usual "
                f"unit. {advice}"
            )
        elif not 1 / _WINDING < usual < _WINDING:
            self._cells.report.warn(
                f"{own} is about {usual:.3g} times the length on the map: check its unit. {advice}"
            )
        elif self._is_drawn:
            # Where most lengths were worked out from the lines, so should the rest have been.
            is_computed = 2 * np.count_nonzero(np.abs(shares - 1) < _COMPUTED) >= len(self) > 2 - is_known
            rows = (shares < SHORTEST) | (shares > (1 / SHORTEST if is_computed else longest))
            # Rounding tells on the shortest lines.
            rows &= np.abs(shares - 1) * self._measured > (1 - SHORTEST) * np.median(self._measured)
            if rows.any() and (is_known or is_computed):
                worst = shares[rows][np.argmax(np.abs(np.log(shares[rows])))]
                self._cells.report.warn(
                    f"{own} is not the length of the line in {self._named(rows)}; at worst it is "
                    f"{worst:.3g} times that. {advice}"
                )

    def _named(self, rows: Mask) -> str:
        names = listed(self._links[row].name for row in np.flatnonzero(rows))
        return f"{counted(int(rows.sum()), 'link')} ({names})"


def _miss(stated: Floats, lengths: Floats) -> float:
    """By what share they usually differ."""
    return float(np.median(np.abs(lengths / stated - 1)))
