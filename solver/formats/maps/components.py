"""The parts of a network that are joined, whichever way their links run."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from solver.formats.tables.link import DraftLink
from solver.network.dtypes import Ints, Mask
from solver.network.reach import bare_graph


class Components:
    def __init__(self, links: Sequence[DraftLink]) -> None:
        nodes = [node for link in links for node in (link.tail, link.head)]
        self.index = {node: number for number, node in enumerate(dict.fromkeys(nodes))}
        self.ends: Ints = np.fromiter(map(self.index.__getitem__, nodes), np.int64, len(nodes)).reshape(-1, 2)
        graph = bare_graph(self.ends[:, 0], self.ends[:, 1], len(self.index))
        self.of_node: Ints = connected_components(graph, directed=False)[1]
        self.of_link: Ints = self.of_node[self.ends[:, 0]]

    def dead_ends(self) -> Mask:
        """The nodes that have only one neighbour."""
        return np.asarray(neighbour_counts(self.ends[:, 0], self.ends[:, 1], len(self.index)) == 1)


def neighbour_counts(one: Ints, other: Ints, count: int) -> Ints:
    """How many other places each is joined to, by these pairs."""
    one, other = one[one != other], other[one != other]
    graph = bare_graph(np.concatenate([one, other]), np.concatenate([other, one]), count)
    return np.asarray(np.diff(graph.indptr))
