"""The shape of an instance document. Checks that span its parts are in `solver.network`."""

from typing import Annotated, Literal

from pydantic import Field

from solver.model.fields import Batched, Flag, Id, Metadata, Name, Number, Part, Quantity
from solver.model.options import Options

Position = Annotated[list[Number], Field(min_length=2, max_length=3)]
Status = Literal["candidate", "existing", "required", "forbidden"]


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
        1.0, description="Multiplies the build cost in the objective, but not against the budget."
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


class Document(Part):
    name: Name | None = None
    nodes: Annotated[list[Node], Batched] | None = Field(
        None, description="Default: the nodes that the links name."
    )
    links: Annotated[list[Link], Batched] | None = Field(None, description="Default: every pair of nodes.")
    costs: Costs = Costs()
    budget: Quantity | None = Field(None, description="The most that may be spent on building.")
    demands: Annotated[list[Demand], Batched] | None = None
    demand_matrix: DemandMatrix | None = None
    uniform_demand: Quantity | None = Field(None, description="This amount for every ordered pair.")
    connect_all: Flag = Field(False, description="Every node must also be reachable from the first.")
    crs: Annotated[str, Field(strict=True, max_length=10_000)] | None = Field(
        None, description="The coordinate system of `x` and `y`, as in EPSG:27700. Only exports use it."
    )
    metadata: Metadata | None = None
    options: Options = Options()

    def node_ids(self) -> list[str]:
        if self.nodes is not None:
            return [node.id for node in self.nodes]
        return list(dict.fromkeys(end for link in self.links or () for end in (link.from_, link.to)))
