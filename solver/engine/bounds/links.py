"""Links, packed for the kernels that stream through them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.bounds.scaling import Scaling, lowered_into_range
from solver.engine.problem import Problem
from solver.network.dtypes import Ints, Singles

ANYONE, NO_ONE = -1, -2


class LinkList(NamedTuple):
    """Some links, packed for streaming through. A link's place in the list is its position."""

    link: Ints
    ends: NDArray[np.uint32]
    gate: NDArray[np.int32]
    """Per slot: who may take it. ANYONE, NO_ONE, or only the demands from the node given."""
    unit_gain: Singles
    """[cost class, slot]: the unit cost, negated."""


def list_all_links(problem: Problem, scaling: Scaling) -> LinkList:
    gate = np.where(problem.through[problem.ends], ANYONE, problem.ends)
    return LinkList(
        link=np.arange(len(problem.choice)),
        ends=problem.ends.astype(np.uint32),
        gate=np.where(np.isinf(problem.unit_cost[0]), NO_ONE, gate).astype(np.int32),
        unit_gain=-lowered_into_range(problem.unit_cost * scaling.per_unit_cost),
    )


def sublist(every: LinkList, links: Ints) -> LinkList:
    def pick(per_slot: NDArray[Any]) -> NDArray[Any]:
        """Seen as 64-bit items, a link's two slots are copied as one."""
        return per_slot.view(np.int64).take(links, axis=-1).view(per_slot.dtype)

    return LinkList(links, pick(every.ends), pick(every.gate), pick(every.unit_gain))
