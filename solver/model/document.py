"""The shape of an instance document. Checks that span its parts are in `solver.network`."""

from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator, model_validator

from solver.model.fields import Batched, Flag, Id, Metadata, Name, Number, Part, Quantity
from solver.model.options import Options
from solver.model.units import Units, with_units_of_metadata

Position = Annotated[list[Number], Field(min_length=2, max_length=3)]
Status = Literal["candidate", "existing", "required", "forbidden"]
MOST_NOTED = 100


class Node(Part):
    """A place, with plane coordinates, geographic ones or none."""

    id: Id
    x: Number | None = None
    y: Number | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    through: Flag = Field(True, description="False: routes may start or end here, but not pass.")
    metadata: Metadata | None = None


class Link(Part):
    """A link that could be built."""

    id: Id | None = Field(None, description="Default: the link's position, from 1.")
    from_: Id = Field(alias="from")
    to: Id
    build_cost: Quantity | None = None
    unit_cost: Quantity | None = Field(None, description="Cost per unit of demand carried.")
    reverse_unit_cost: Quantity | None = Field(None, description="Default: `unit_cost`.")
    capacity: Quantity | None = Field(None, description="The most flow in each direction. Default: no limit.")
    soft_capacity: Quantity | None = Field(
        None, description="A capacity that limits nothing. A result says where its flows pass it."
    )
    directed: Flag = False
    status: Status = Field(
        "candidate", description="`existing` is free; `required` is always built, and paid for."
    )
    project: Id | None = Field(None, description="Links that share it are built together or not at all.")
    length: Quantity | None = Field(None, description="Default: the distance between its ends.")
    geometry: Annotated[list[Position], Field(min_length=2), Batched] | None = None
    metadata: Metadata | None = None


class Costs(Part):
    """Rates for the links that lack a cost, and what weighs against the cost of routing."""

    build_per_length: Quantity | None = None
    unit_per_length: Quantity = 1.0
    build_weight: Quantity = Field(
        1.0,
        description="Multiplies the build cost in the objective, but not against the budget. "
        "Default: what `units` give, or else 1.",
    )
    unserved_cost: Quantity | None = Field(
        None, description="The cost of leaving one unit of any demand unserved. Default: all must be served."
    )


class Demand(Part):
    """An amount to carry from one node to another."""

    origin: Id
    destination: Id
    amount: Quantity
    unit_costs: Annotated[dict[Id, Quantity], Batched] | None = Field(
        None, description="This demand's own unit costs, by link id, in both directions."
    )
    unserved_cost: Quantity | None = Field(
        None, description="The cost of leaving one unit unserved. Default: `costs.unserved_cost`."
    )


class DemandMatrix(Part):
    """Amounts with one row per origin and one column per destination."""

    amounts: Annotated[list[Annotated[list[Quantity], Batched]], Batched]
    nodes: Annotated[list[Id], Batched] | None = Field(
        None, description="Row and column labels. Default: the node order."
    )


class Provenance(Part):
    """Where an instance came from. Only reports use it."""

    files: Annotated[list[Name], Field(max_length=MOST_NOTED)] = Field(
        [], description="Those it was read from."
    )
    changes: Annotated[list[Name], Field(max_length=MOST_NOTED)] = Field(
        [], description="What scenarios have changed since, in words, oldest first."
    )
    warnings: Annotated[list[Name], Field(max_length=MOST_NOTED)] = Field(
        [], description="What was ignored or had to be guessed when the files were read."
    )
    unused_columns: Annotated[list[Name], Field(max_length=MOST_NOTED)] = Field(
        [], description="For each table that has some, its name and theirs."
    )


class Document(Part):
    name: Name | None = None
    nodes: Annotated[list[Node], Batched] | None = Field(
        None, description="Default: the nodes that the links name."
    )
    links: Annotated[list[Link], Batched] | None = Field(None, description="Default: every pair of nodes.")
    units: Units = Units()
    costs: Costs = Field(Costs(), validate_default=True)
    budget: Quantity | None = Field(None, description="The most that may be spent on building.")
    demands: Annotated[list[Demand], Batched] | None = None
    demand_matrix: DemandMatrix | None = None
    uniform_demand: Quantity | None = Field(None, description="This amount for every ordered pair.")
    connect_all: Flag = Field(False, description="Every node must also be reachable from the first.")
    crs: Annotated[str, Field(strict=True, max_length=10_000)] | None = Field(
        None, description="The coordinate system of `x` and `y`, as in EPSG:27700. Only exports use it."
    )
    metadata: Metadata | None = None
    provenance: Provenance = Provenance()
    options: Options = Options()

    @model_validator(mode="before")
    @classmethod
    def _upgraded(cls, value: Any) -> Any:
        return with_units_of_metadata(value) if isinstance(value, dict) else value

    @field_validator("costs")
    @classmethod
    def _weighed_by_units(cls, costs: Costs, info: ValidationInfo) -> Costs:
        units = info.data.get("units")
        if units and units.weighs and "build_weight" not in costs.model_fields_set:
            return costs.model_copy(update={"build_weight": units.weight})
        return costs

    @property
    def has_own_weight(self) -> bool:
        """True if the user stated the build weight, which then came neither from the units nor by default."""
        weight, units = self.costs.build_weight, self.units
        is_of_units = units.gave(weight) and (units.weighs or weight != 1)
        return "build_weight" in self.costs.model_fields_set and not is_of_units

    @property
    def adds_unlike_units(self) -> bool:
        """True if the total adds build costs, as money, to routing costs that were given no value."""
        units = self.units
        is_unlike = units.unit_cost is not None and not units.routing_is_money and not units.routing_value
        return is_unlike and not self.has_own_weight

    def node_ids(self) -> list[str]:
        if self.nodes is not None:
            return [node.id for node in self.nodes]
        return list(dict.fromkeys(end for link in self.links or () for end in (link.from_, link.to)))
