"""The exact cost of a given design."""

import math
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
from pydantic import TypeAdapter

from solver.model.collector import collector_paused
from solver.model.result import DesignLink, Evaluation, figure
from solver.network import Network, build_network
from solver.network.bottleneck import describe_bottleneck
from solver.network.carriage import Carriage, carry
from solver.network.dtypes import Floats, Mask
from solver.network.flows.splitting import never
from solver.network.instance import Instance
from solver.network.paths import route_costs
from solver.network.reach import stranded_demands

Baseline = float | Literal["unknown"] | None

_DESIGN_LINKS = TypeAdapter(list[DesignLink])


def evaluate(instance: Instance, link_ids: Iterable[str | int]) -> Evaluation:
    """Price the design made of these links, the rest of their projects, and the existing and required ones.

    Raises `ValueError` if a link is unknown or forbidden, the design is over the budget, or a demand that
    must be served is left without a route, or without room.
    """
    network = build_network(instance)
    links, design = network.links, network.link_mask(link_ids, "link_ids")
    for link in np.flatnonzero(design & links.forbidden):
        cause = ", or its project is" if links.project[link] >= 0 else ""
        raise ValueError(f"link {links.ids[link]!r} is forbidden{cause}")
    if not network.affords(spent := math.fsum(links.build_cost[links.completed(design)])):
        raise ValueError(
            f"this design costs {figure(spent)} to build, over the budget of {figure(network.budget)}"
        )
    return price_design(network, design)


def price_design(
    network: Network,
    design: Mask,
    *,
    drop_idle: bool = False,
    baseline: Baseline = "unknown",
    should_stop: Callable[[], bool] = never,
) -> Evaluation:
    """Price the design, with its projects made whole and the fixed links added. The budget is not checked.

    With `drop_idle`, a link is left out unless it is fixed, or a route takes it or its project.
    A caller that has `baseline_cost(network)` already passes it as `baseline`.
    """
    links, design = network.links, network.links.completed(design)
    carriage = _carried(network, design, should_stop)
    while drop_idle and not np.array_equal(lean := links.completed(carriage.taken), design):
        design = lean
        if not network.has_capacities:
            break
        # Split flows may tie, and routes are listed from the links in the result.
        carriage = _carried(network, design, should_stop)
    return evaluation_of(network, design, carriage, baseline, should_stop)


def evaluation_of(
    network: Network,
    design: Mask,
    carriage: Carriage,
    baseline: Baseline,
    should_stop: Callable[[], bool] = never,
) -> Evaluation:
    links = network.links
    build_cost = math.fsum(links.build_cost[design])
    routing_cost, unserved_cost = float(np.sum(carriage.routing_cost)), float(np.sum(carriage.unserved_cost))
    cost = network.build_weight * build_cost + routing_cost + unserved_cost
    if np.array_equal(design, links.fixed):
        baseline = cost
    return Evaluation(
        cost=cost,
        build_cost=build_cost,
        routing_cost=routing_cost,
        unserved_cost=unserved_cost,
        unserved_amount=float(np.sum(carriage.unserved_amount)),
        baseline_cost=baseline_cost(network, should_stop) if baseline == "unknown" else baseline,
        links=_rows(network, design, carriage.flow),
    )


def baseline_cost(network: Network, should_stop: Callable[[], bool] = never) -> float | None:
    """The objective with only the existing and required links; None if that is infeasible."""
    links, demands = network.links, network.demands
    if len(stranded_demands(network, links.fixed)):
        return None
    building = network.build_weight * math.fsum(links.build_cost[links.required])
    if network.has_capacities:
        carriage = carry(network, links.fixed, should_stop)
        return None if carriage is None else building + carriage.cost
    unit_cost = np.minimum(route_costs(network, links.fixed), demands.unserved_cost)
    return building + float(np.sum(demands.amount * unit_cost))


def _carried(network: Network, design: Mask, should_stop: Callable[[], bool]) -> Carriage:
    if (carriage := carry(network, design, should_stop)) is not None:
        return carriage
    for demand in stranded_demands(network, design):
        origin, destination = (
            network.node_ids[end[demand]] for end in (network.demands.origin, network.demands.destination)
        )
        raise ValueError(f"this design has no route from {origin!r} to {destination!r}")
    raise ValueError(f"this design has too little capacity. {describe_bottleneck(network, design)}")


@collector_paused()
def _rows(network: Network, design: Mask, flow: Floats) -> list[DesignLink]:
    links, node_ids, chosen = network.links, network.node_ids, np.flatnonzero(design)
    project_ids = [*links.project_ids, None]
    columns = (links.tail, links.head, links.existing, *flow.T, links.project, links.capacity)
    rows = zip(chosen.tolist(), *(column[chosen].tolist() for column in columns), strict=True)
    return _DESIGN_LINKS.validate_python(
        {
            "id": links.ids[link],
            "from": node_ids[tail],
            "to": node_ids[head],
            "status": "existing" if exists else "built",
            "flow": forward,
            "reverse_flow": backward,
            "project": project_ids[project],
            "capacity": None if capacity == math.inf else capacity,
        }
        for link, tail, head, exists, forward, backward, project, capacity in rows
    )
