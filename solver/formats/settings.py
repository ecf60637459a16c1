"""What a user can tell the readers that the files do not."""

import codecs
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from solver.analysis.words import as_fraction
from solver.formats.report import FileFault, InvalidFiles
from solver.model.faults import quoted
from solver.model.fields import Name, Part, Positive, Quantity
from solver.model.messages import faults_of
from solver.model.units import Label, Period

Kind = Literal["nodes", "links", "demand"]
Directions = Literal["join", "one-way", "two-way"]
Coordinates = Literal["plane", "lonlat"]
Decimal = Literal["point", "comma"]
Split = Literal["ends", "vertices", "crossings"]
OneWay = Literal["cars", "cycles", "none"]
Zones = Literal["open", "closed"]
Role = Literal[
    "node_id", "x", "y", "lon", "lat", "through", "zone", "centroid", "load", "plant",
    "open_cost", "connection_cost",
    "link_id", "from", "to", "build_cost", "unit_cost", "reverse_unit_cost", "length",
    "speed", "reverse_speed", "directed", "two_way", "direction",
    "status", "existing", "required", "open", "closed", "project", "geometry",
    "level", "from_level", "to_level",
    "capacity", "reverse_capacity", "lanes", "reverse_lanes",
    "origin", "destination", "amount", "origin_x", "origin_y", "destination_x", "destination_y",
    "unserved_cost", "unserved_total",
]  # fmt: skip
CONDITION = re.compile(r"([^=<>!]+)(!=|<=|>=|=|<|>)(.*)", re.DOTALL)
REPEATED = ("column", "table", "existing", "candidate", "where", "plant")
"""The settings that may be given several times."""


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else list(value) if isinstance(value, tuple) else value


def _split_pairs(entries: list[Any]) -> list[tuple[str, str]]:
    for entry in map(str, entries):
        if "=" not in entry:
            raise ValueError(f"takes what it is, `=` and its name in the file, not {quoted(entry)}")
    return [(key.strip(), name.strip()) for key, _, name in (str(entry).partition("=") for entry in entries)]


def _one_name_each(value: Any) -> Any:
    return dict(_split_pairs(value)) if isinstance(value := _as_list(value), list) else value


def _names_of_each(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_list(names or []) for key, names in value.items()}
    if not isinstance(value := _as_list(value), list):
        return value
    pairs = _split_pairs(value)
    return {key: [name for own, name in pairs if own == key and name] for key in dict(pairs)}


def _condition(text: str) -> str:
    if not CONDITION.fullmatch(text):
        raise ValueError(f"takes a column, a sign and values, as in mode=car,bus, not {quoted(text)}")
    return text


def _fraction(rate: float) -> float:
    if rate >= 1:
        raise ValueError(f"is a fraction: for {rate:g}%, give {rate / 100:g} or {rate:g}%")
    return rate


def text_encoding(name: str) -> str:
    try:
        if codecs.lookup(name).name not in ("punycode", "idna", "unicode-escape", "raw-unicode-escape"):
            "".encode(name)
            return name
    except (LookupError, ValueError):
        pass
    raise ValueError(f"must name an encoding, such as utf-8, cp1252 or cp932, not {quoted(name)}")


Rate = Annotated[Quantity, Field(strict=False)]
Factor = Annotated[Positive, Field(strict=False)]
Names = Annotated[list[Name], BeforeValidator(_as_list)]


class ReadSettings(Part):
    """The file flags of the command line, and the form fields of an import."""

    build_per_length: Rate | None = Field(
        None, description="Build cost per unit of length, for links that have no build cost."
    )
    unit_per_length: Rate | None = Field(
        None, description="Cost of carrying one unit of demand one unit of length, in place of a column."
    )
    cost_column: Name | None = Field(
        None, description="The column of links that holds the cost of carrying one unit of demand."
    )
    column: Annotated[dict[Role, Name], BeforeValidator(_one_name_each)] = Field(
        {}, description="ROLE=NAME: which column holds what, as in amount=Tonnes. ROLE= uses none."
    )
    table: Annotated[dict[Kind, list[Name]], BeforeValidator(_names_of_each)] = Field(
        {}, description="KIND=NAME: which file or sheet holds the nodes, links or demand. KIND= uses none."
    )
    directions: Directions | None = Field(
        None,
        description="join: opposite rows make one two-way link, and other rows are one-way. "
        "one-way or two-way: each row is such a link. Default: by format.",
    )
    one_way: OneWay | None = Field(
        None,
        description="Whose one-way streets hold: those of cars, those of cycles, or none, as for pipes and "
        "walking. Default: cars, unless the demand is heat, power, water or data.",
    )
    coordinates: Coordinates | None = Field(
        None, description="What the coordinates are. Default: by column names and format."
    )
    uniform_demand: Rate | None = Field(
        None, description="This amount between every ordered pair of nodes, in place of a demand table."
    )
    encoding: Annotated[Name, AfterValidator(text_encoding)] | None = Field(
        None, description="The code page of files that are not Unicode, as in cp932. Default: detected."
    )
    decimal: Decimal | None = Field(
        None, description="The decimal mark, where a number such as 1.250 leaves it in doubt."
    )
    existing: Names = Field([], description="A file, sheet or layer whose links all exist already.")
    candidate: Names = Field([], description="A file, sheet or layer whose links are all candidates.")
    where: Annotated[list[Annotated[Name, AfterValidator(_condition)]], BeforeValidator(_as_list)] = Field(
        [], description="Keep only the rows that pass, as in mode=car,bus or type!=ferry or year<=2030."
    )
    speed: Factor | None = Field(
        None, description="In km/h, for links with no time or speed: their unit cost is then in minutes."
    )
    crs: Name | None = Field(
        None, description="The coordinate system of files that state none, as in EPSG:27700."
    )
    split: Split | None = Field(
        None,
        description="Where lines meet: only at their ends, also at shared vertices (the default), "
        "or also at crossings.",
    )
    join_within: Rate | None = Field(
        None, description="Join a line that ends within this many metres of another line to it."
    )
    snap: Rate | None = Field(
        None, description="Join sites within this many metres of a line to it, each by a connector."
    )
    plant: Names = Field([], description="A node, or a table of nodes, that can feed the loads.")
    zones: Zones | None = Field(
        None, description="Whether routes may pass through zones. Default: not through centroids."
    )
    skip_unreachable: bool | None = Field(None, description="Leave out the demand that has no route.")
    capacities: bool | None = Field(
        None, description="Read the files' capacities, as hard limits on the flow in each direction."
    )
    capacity_scale: Factor | None = Field(
        None, description="Multiplies every capacity: 10 if they are per hour, and a day's demand takes ten."
    )
    budget: Rate | None = Field(
        None, description="The most that may be spent on building, in the unit of the build costs."
    )
    unserved_cost: Rate | None = Field(
        None, description="The cost of leaving one unit of demand unserved. Default: all must be served."
    )
    build_weight: Rate | None = Field(
        None, description="Multiplies the build cost in the total. 0 asks for the least travel in the budget."
    )
    currency: Label | None = Field(None, description="The sign or code of the money, as in £ or CHF.")
    cost_unit: Label | None = Field(None, description="What unit costs are in, as in min, or the currency.")
    amount_unit: Label | None = Field(None, description="What the demand is counted in, as in trips or MWh.")
    period: Period | None = Field(None, description="The time over which the demand occurs once.")
    build_cost_scale: Factor | None = Field(
        None, description="The money that a build cost of 1 stands for: 1e6 if they are in millions."
    )
    routing_value: Factor | None = Field(
        None, description="The money that a routing cost of 1 is worth, such as the value of a minute."
    )
    periods_per_year: Factor | None = Field(
        None, description="How many times a year the demand occurs: 365 for trips a day."
    )
    lifetime: Factor | None = Field(None, description="The years over which build costs are spread.")
    discount_rate: Annotated[Rate, BeforeValidator(as_fraction), AfterValidator(_fraction)] | None = Field(
        None, description="A year, over the lifetime: 3.5% or 0.035."
    )

    def chosen_columns(self) -> dict[Role, str]:
        return {**self.column, "unit_cost": self.cost_column} if self.cost_column else self.column


def flag_of(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def parse_settings(values: Mapping[str, Any]) -> ReadSettings:
    """Validate flags or form fields, or raise `InvalidFiles`."""
    try:
        return ReadSettings.model_validate(dict(values))
    except ValidationError as error:
        faults = faults_of(error, ReadSettings)
    raise InvalidFiles(
        FileFault(f.detail, setting=[*f.pointer.split("/"), ""][1] or None, code=f.code) for f in faults
    )
