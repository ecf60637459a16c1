"""The most that a job adds to the store between being accepted and ending, apart from its history."""

from solver.network import Network

# The record, its copies in `status` events, and the result's own figures.
_FOR_A_JOB, _COPIES_OF_WARNINGS = 12_000, 8
# Two flows and a capacity that do not compress, and what is left of the keys around them.
_FOR_A_LINK = 48
# In the result, in the saved design, and in a sweep's outcome or a scenario's changes.
_COPIES_OF_AN_ID = 3


def bytes_to_reserve(network: Network) -> int:
    """As if every link were built. Names count at their whole length, which covers the allocator's waste."""
    links, node_bytes = network.links, [len(node.encode()) for node in network.node_ids]
    ends = sum(node_bytes[node] for end in (links.tail, links.head) for node in end.tolist())
    projects = sum(len(links.project_ids[k].encode()) for k in links.project[links.project >= 0].tolist())
    return (
        _FOR_A_JOB
        + _COPIES_OF_WARNINGS * len("".join(network.warnings).encode())
        + _FOR_A_LINK * len(links.ids)
        + _COPIES_OF_AN_ID * len("".join(links.ids).encode())
        + ends
        + projects
    )
