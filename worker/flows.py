"""With capacities, costing a design is a linear programme. A job keeps its answers for its exports."""

from solver.model.result import Result
from solver.network import build_network
from solver.network.carriage import traffic_over
from solver.network.flows.memory import write_splits
from solver.network.instance import Instance


def flows_of(instance: Instance, result: Result) -> bytes:
    """Over the result's design, and over the networks that it is compared with. Nothing is solved here."""
    if all(link.capacity is None for link in result.links):
        return b""
    network = build_network(instance)
    designs = network.link_mask(link.id for link in result.links), network.links.fixed, network.links.existing
    return write_splits(traffic_over(network, design).traffic for design in designs)
