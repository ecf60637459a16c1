"""The units that amounts, loads and capacities show."""

import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from solver.formats.settings import Role
from solver.formats.table import PAIR_LISTS, Table

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_QUANTITIES: dict[str, tuple[str, float]] = {
    **{
        prefix + name: (what, size * bits)
        for what, names, bits in (
            ("power", "w", 1),
            ("energy", "wh", 1),
            ("data rate", "bps bit bits", 1),
            ("data rate", "byte", 8),
        )
        for name in names.split()
        for prefix, size in _PREFIXES.items()
    },
    **{f"{prefix}j": ("energy", _PREFIXES[prefix] / 3600) for prefix in "kmgt"},
    **dict.fromkeys(["t", "ton", "tons", "tonne", "tonnes", "tpa", "tph"], ("mass", 1e3)),
    **{"kg": ("mass", 1), "kt": ("mass", 1e6), "mt": ("mass", 1e9), "mtpa": ("mass", 1e9)},
    **dict.fromkeys(["l", "lps", "litres", "liters"], ("volume", 1)),
    **dict.fromkeys(["m3", "kl", "cumec", "cumecs"], ("volume", 1e3)),
    **dict.fromkeys(["ml", "mld", "megalitres"], ("volume", 1e6)),
    **dict.fromkeys(["veh", "vehs", "vehicles", "cars", "pcu", "pce", "vph", "vpd"], ("vehicles", 1)),
    **dict.fromkeys(["pax", "passengers", "persons", "people", "seats"], ("people", 1)),
    "trains": ("trains", 1),
}
_MULTIPLES = dict.fromkeys(["thousand", "thousands", "000", "000s"], 1e3) | {"million": 1e6, "millions": 1e6}
_PERIODS = {
    "second": r"/s|/sec|/second|lps|cumecs?",
    "minute": r"/min|/minute",
    "hour": r"/h|/?hr|/?hour|hourly|[vpt]ph",
    "day": r"/d|/?day|daily|weekday|vpd|aadt|mld",
    "week": r"/?week|weekly",
    "month": r"/?month|monthly",
    "year": r"/a|/y|/?yr|/?year|/annum|yearly|annual|m?tpa",
}
SECONDS = dict(zip(_PERIODS, (1, 60, 3600, 86_400, 604_800, 2_629_800, 31_557_600), strict=True))
_WITH_UNIT = re.compile(r"([\d.,' ]{0,40}\d) ?([^\W\d_].{0,20})")
_PRICED = re.compile(r"(?:/|(?<![a-z])per[ _])\s*([a-z0-9]+?)(?:km)?(?![a-z0-9])")
# A model's matrices T and MT are of trucks, not of tonnes.
_CLASS_OF_TRAFFIC = re.compile(r"(?<![A-Za-z(\[])(M?T|W|M?L)(?![A-Za-z])")
_SAMPLE = 100


class FlowUnit(NamedTuple):
    measures: str | None = None
    size: float | None = None
    """In the least unit of what it measures; None if the text does not say."""
    period: str | None = None

    @property
    def is_count(self) -> bool:
        return self.measures in (None, "vehicles", "people")


def flow_unit(text: str) -> FlowUnit:
    text = re.sub(r"(?<=[kKMGT])B(/s|ps)", "byte", unicodedata.normalize("NFKC", text[:200])).casefold()
    text = re.sub(r"(?<![a-z])per[ _]|/\s*", " /", re.sub(r"(?<=[kmgt])b(it)?/s", "bit", text))
    words = re.findall(r"/?[a-z0-9]+", text)
    measures, size = next((_QUANTITIES[word] for word in words[::-1] if word in _QUANTITIES), (None, None))
    if multiple := next((_MULTIPLES[word] for word in words if word in _MULTIPLES), None):
        size = (size or 1) * multiple
    periods = (name for name, pattern in _PERIODS.items() if any(re.fullmatch(pattern, w) for w in words))
    return FlowUnit(measures, size, None if measures == "data rate" else next(periods, None))


def heading_of(table: Table, role: Role) -> str:
    """A column's title, and the unit that is stated under it."""
    return f"{table.title(role)} {table.units.get(role, '')}".strip()


def demand_heading(table: Table, with_cells: bool = True) -> str:
    """The text that shows the unit of a table's amounts or loads."""
    if table.is_matrix or table.format in PAIR_LISTS:
        return _CLASS_OF_TRAFFIC.sub("", table.name)
    role: Role = "amount" if table.kind == "demand" else "load"
    if role not in table.columns:
        return ""
    heading = heading_of(table, role)
    if with_cells and role in table.row_units:
        heading = f"{heading} {next(filter(None, table.row_units[role]), '')}"
    elif with_cells and flow_unit(heading).size is None:
        parts = map(number_and_unit, islice(filter(None, table.texts(table.columns[role])), _SAMPLE))
        heading = " ".join([heading, *next(filter(None, parts), ())[1:]])
    period = None if flow_unit(heading).period else flow_unit(table.name).period
    return f"{heading} per {period}" if period else heading


def number_and_unit(text: str) -> tuple[str, str] | None:
    """One column may hold both `10 Gbps` and `100 Mbps`."""
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], match[2]) if match and any(flow_unit(match[2])) else None


def flow_priced(title: str) -> FlowUnit | None:
    """What a price is for each of, as in `£/MWh` or `cost per tonne-km`."""
    words = _PRICED.findall(unicodedata.normalize("NFKC", title[:200]).casefold())
    return next((FlowUnit(*_QUANTITIES[word]) for word in words if word in _QUANTITIES), None)
