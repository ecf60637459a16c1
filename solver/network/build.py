"""From a document to a network, with the checks that span its parts."""

import math

import numpy as np

from solver.model.collector import collector_paused
from solver.model.document import Document
from solver.model.faults import MOST_FAULTS, Faults, quoted
from solver.network.arrays import Links, Network
from solver.network.capacities import limits_of
from solver.network.demands import read_demands
from solver.network.dtypes import Floats, Ints
from solver.network.links import read_links
from solver.network.nodes import read_nodes
from solver.network.reach import stranded_demands, without_a_route


@collector_paused()
def build_network(document: Document) -> Network:
    """Raise `InvalidInstance` unless every id is known, and every demand that must be served can be."""
    faults = Faults()
    nodes = read_nodes(document, faults)
    links = read_links(document, nodes, faults)
    demands, within_a_node = read_demands(document, nodes, links, faults)
    budget, weight = math.inf if document.budget is None else document.budget, document.costs.build_weight
    warnings, limit = _warnings(links, within_a_node), limits_of(links, demands, nodes.through)
    network = Network(nodes.ids, nodes.through, links, demands, budget, weight, warnings, limit)
    _report_stranded(document, network, stranded_demands(network, links.usable), faults)
    faults.raise_any()
    _warn_of_the_unreachable(network)
    return network


def _warnings(links: Links, demands_within_a_node: Floats) -> list[str]:
    warnings = []
    is_loop, is_paid = links.tail == links.head, ~links.forbidden & (links.required | (links.project >= 0))
    if loops := int((is_loop & ~is_paid).sum()):
        warnings.append(f"Ignored {loops} link{'s' * (loops > 1)} from a node to itself (self loop).")
    if loops := int((is_loop & is_paid).sum()):
        warnings.append(
            f"{loops} link{'s' * (loops > 1)} from a node to itself (self loop) can carry nothing, "
            "but will be paid for if required or in a project that is built."
        )
    if count := len(demands_within_a_node):
        amount = f"an amount of {demands_within_a_node.sum():,.10g}"
        warnings.append(f"Ignored {count} demand{'s' * (count > 1)} from a node to itself, {amount}.")
    return warnings


def _warn_of_the_unreachable(network: Network) -> None:
    """That is allowed, but it is often a gap in the data, which the unserved cost would hide."""
    demands = network.demands
    if len(rows := without_a_route(network, network.links.usable, np.isfinite(demands.unserved_cost))):
        origin, destination = (
            quoted(network.node_ids[ends[rows[0]]]) for ends in (demands.origin, demands.destination)
        )
        network.warnings.append(
            f"No route can serve {len(rows):,} demand{'s' * (len(rows) > 1)}, even with every link built: "
            f"{'the first is ' * (len(rows) > 1)}from {origin} to {destination}."
        )


def _report_stranded(document: Document, network: Network, stranded: Ints, faults: Faults) -> None:
    if not len(stranded):
        return
    demands = network.demands
    listed = enumerate(document.demands or ())
    rows = {(row.origin, row.destination): k for k, row in listed if row.amount and row.unserved_cost is None}
    for demand in stranded[:MOST_FAULTS]:
        pair = network.node_ids[demands.origin[demand]], network.node_ids[demands.destination[demand]]
        path: tuple[str | int, ...]
        if demands.amount[demand] == 0:
            path = ("connect_all",)
        elif pair in rows:
            path = ("demands", rows[pair])
        else:
            path = ("uniform_demand" if document.uniform_demand else "demand_matrix",)
        faults.add(
            f"no route leads from {pair[0]!r} to {pair[1]!r} even with every link built; "
            "add a link, or check one-way links, forbidden links and nodes closed to through traffic",
            *path,
            code="no_route",
        )
