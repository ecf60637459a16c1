"""A feasible design that is cheap to build, whatever it costs to use."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from solver.network.arrays import Network
from solver.network.carriage import traffic_over
from solver.network.dtypes import Floats, Mask
from solver.network.flows.splitting import cheapest_split
from solver.network.reach import arcs_of, cheapest_graph, stranded_demands

# Past about this many arcs searched, each search joins several destinations and not only the nearest.
_EFFORT = 10_000_000
_SCALINGS = 4


def frugal_design(network: Network) -> Mask:
    """If no design has room for the demand, this only connects it."""
    connecting = _connecting_design(network)
    return _with_room(network, connecting) if network.has_capacities else connecting


def _with_room(network: Network, connecting: Mask) -> Mask:
    """Flows pay for each link by their share of its last load (slope scaling; Kim and Pardalos)."""
    links, demands, price = network.links, network.demands, prices(network)
    traffic, slot, _ = traffic_over(network, links.usable)
    traffic, link = traffic.needed(), slot // 2
    load = np.minimum(traffic.capacity, traffic.amount.sum() or 1)
    always, designs = connecting if (demands.amount == 0).any() else links.fixed, []
    for _ in range(_SCALINGS):
        split = cheapest_split(traffic._replace(unit_cost=(price[link] / load)[None]))
        if split.cost == np.inf:
            return connecting
        designs.append(links.completed(always | (np.bincount(link, split.load(), len(price)) > 0)))
        load = np.where(split.load() > 0, split.load(), load)
    return min(designs, key=lambda design: float(price[design].sum()))


def _connecting_design(network: Network) -> Mask:
    """Keep joining an origin to the destination that is cheapest to add (Takahashi and Matsuyama)."""
    links, demands, price = network.links, network.demands, prices(network)
    design, arcs = links.completed(links.usable & (price == 0)), arcs_of(network, links.usable)
    graph, kept = cheapest_graph(arcs.tail, arcs.head, price[arcs.slot // 2], arcs.vertices)
    link, pair = arcs.slot[kept] // 2, arcs.tail[kept] * arcs.vertices + arcs.head[kept]

    stranded = stranded_demands(network, design)
    at_once = 1 + len(np.unique(demands.destination[stranded])) * len(link) // _EFFORT
    origins, counts = np.unique(demands.origin[stranded], return_counts=True)
    for origin in origins[np.argsort(-counts, kind="stable")]:
        goals = demands.destination[stranded[demands.origin[stranded] == origin]]
        while len(goals):
            distance, previous = dijkstra(graph, indices=arcs.exit[origin], return_predecessors=True)
            goals = goals[np.argsort(distance[goals], kind="stable")]
            goals = goals[distance[goals] > 0]
            at, goals = goals[:at_once], goals[at_once:]
            while len(at := at[distance[at] > 0]):
                design[link[np.searchsorted(pair, previous[at] * np.int64(arcs.vertices) + at)]] = True
                at = previous[at]
            design = links.completed(design)
            graph.data[design[link]] = 0
    return design


def prices(network: Network) -> Floats:
    """What each link adds to the fixed ones. A project's links share its cost evenly."""
    links = network.links
    price = np.where(links.fixed, 0.0, links.build_cost)
    member = links.project >= 0
    total, sharing = np.bincount(links.project[member], price[member]), member & links.usable
    price[sharing] = (
        total[links.project[sharing]] / np.bincount(links.project[sharing])[links.project[sharing]]
    )
    return price
