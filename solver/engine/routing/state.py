"""A design with its shortest-path trees, and the scratch space for changing it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.kernels.heap import Heap, new_heap
from solver.engine.problem import Problem, demand_labels, terminals
from solver.network.dtypes import Floats, Ints, Mask

NO_DEMAND = -1
NO_PARENT = -1

# Places in `Routing.tally`.
STRANDED = 0
JOURNAL_SIZE = 1
EFFORT = 2
# Places in `Routing.money`.
BUDGET_MULTIPLIER = 0
SPENT = 1
ROUTING_CHANGE = 2


class Routing(NamedTuple):
    """Tree labels are flat arrays, indexed by group × nodes + node."""

    built: Mask
    """Per choice."""
    degree: Ints
    built_slots: Ints
    """The first `degree[n]` entries from `first_slot[n]` on are the built slots that leave node n."""
    distance: Floats
    parent: NDArray[np.int32]
    """The slot by which a node is reached."""
    demand: NDArray[np.int32]
    """The first of the group's demands that end at the node."""
    terminal: Mask
    """Per node: whether any demand starts or ends there."""
    journal_label: Ints
    journal_distance: Floats
    journal_parent: NDArray[np.int32]
    """The labels that the last change overwrote."""
    tally: Ints
    """Demands that lack the route they need; entries in the journal; and labels visited, for effort."""
    money: Floats
    """What moves count a unit of build cost as; the build cost; and what the last move did to the rest."""
    heap: Heap
    halt: Ints


def new_routing(problem: Problem, halt: Ints) -> Routing:
    nodes = len(problem.through)
    labels = len(problem.origin) * nodes
    demand = np.full(labels, NO_DEMAND, np.int32)
    ending, first = np.unique(demand_labels(problem), return_index=True)
    demand[ending] = first
    return Routing(
        built=np.zeros(len(problem.build_cost), np.bool_),
        degree=np.zeros(nodes, np.int64),
        built_slots=np.zeros(len(problem.ends), np.int64),
        distance=np.empty(labels),
        parent=np.empty(labels, np.int32),
        demand=demand,
        terminal=terminals(problem),
        journal_label=np.empty(labels, np.int64),
        journal_distance=np.empty(labels),
        journal_parent=np.empty(labels, np.int32),
        tally=np.zeros(3, np.int64),
        money=np.array([problem.build_weight, 0.0, 0.0]),
        heap=new_heap(nodes),
        halt=halt,
    )
