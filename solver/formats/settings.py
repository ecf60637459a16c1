"""What a user can tell the readers that the files do not."""

import codecs
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from solver.formats.report import FileFault, InvalidFiles
from solver.model.faults import quoted
from solver.model.fields import Name, Part, Quantity
from solver.model.messages import faults_of

Kind = Literal["nodes", "links", "demand"]
Directions = Literal["join", "one-way", "two-way"]
Coordinates = Literal["plane", "lonlat"]
Decimal = Literal["point", "comma"]
Role = Literal[
    "node_id", "x", "y", "lon", "lat", "through", "zone",
    "link_id", "from", "to", "build_cost", "unit_cost", "reverse_unit_cost", "length",
    "directed", "two_way", "status", "existing", "geometry",
    "origin", "destination", "amount",
]  # fmt: skip


def _pairs(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    for entry in map(str, value):
        if "=" not in entry:
            raise ValueError(f"takes what it is, `=` and its name in the file, not {quoted(entry)}")
    return {key.strip(): name.strip() for key, _, name in (str(entry).partition("=") for entry in value)}


def _text_encoding(name: str) -> str:
    try:
        if codecs.lookup(name).name not in ("punycode", "idna", "unicode-escape", "raw-unicode-escape"):
            "".encode(name)
            return name
    except (LookupError, ValueError):
        pass
    raise ValueError(f"must name an encoding, such as utf-8, cp1252 or cp932, not {quoted(name)}")


Rate = Annotated[Quantity, Field(strict=False)]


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
    column: Annotated[dict[Role, Name], BeforeValidator(_pairs)] = Field(
        {}, description="ROLE=NAME: which column holds what, as in amount=Tonnes. ROLE= uses none."
    )
    table: Annotated[dict[Kind, Name], BeforeValidator(_pairs)] = Field(
        {}, description="KIND=NAME: which file or sheet holds the nodes, links or demand. KIND= uses none."
    )
    directions: Directions | None = Field(
        None,
        description="join: opposite rows make one two-way link, and other rows are one-way. "
        "one-way or two-way: each row is such a link. Default: by format.",
    )
    coordinates: Coordinates | None = Field(
        None, description="What the coordinates are. Default: by column names and format."
    )
    uniform_demand: Rate | None = Field(
        None, description="This amount between every ordered pair of nodes, in place of a demand table."
    )
    encoding: Annotated[Name, AfterValidator(_text_encoding)] | None = Field(
        None, description="The code page of files that are not Unicode, as in cp932. Default: detected."
    )
    decimal: Decimal | None = Field(
        None, description="The decimal mark, where a number such as 1.250 leaves it in doubt."
    )

    def chosen_columns(self) -> dict[Role, str]:
        return {**self.column, "unit_cost": self.cost_column} if self.cost_column else self.column


def parse_settings(values: Mapping[str, Any]) -> ReadSettings:
    """Validate flags or form fields, or raise `InvalidFiles`."""
    try:
        return ReadSettings.model_validate(dict(values))
    except ValidationError as error:
        faults = faults_of(error, ReadSettings)
    raise InvalidFiles(FileFault(f.detail, setting=[*f.pointer.split("/"), ""][1] or None) for f in faults)
