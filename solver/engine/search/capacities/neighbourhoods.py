"""Which choices of a design to decide again."""

import numpy as np

from solver.engine.problem import Problem
from solver.engine.search.capacities.splitter import Costed
from solver.network.dtypes import Mask


def around_nodes(problem: Problem, share: float, random: np.random.Generator) -> Mask:
    """About this share of the choices: those at some nodes."""
    near = random.random(len(problem.through)) < share / 2
    freed = np.zeros(len(problem.build_cost), np.bool_)
    freed[problem.choice[np.flatnonzero(near[problem.ends]) // 2]] = True
    return freed


def along_routes(costed: Costed, share: float, random: np.random.Generator) -> Mask:
    """About this share of the design's choices: those used by some demands whose ways meet."""
    (demand, choice), freed = costed.uses, np.zeros_like(costed.design.built)
    wanted, is_left = share * len(np.unique(choice)), np.ones(len(demand), np.bool_)
    while np.count_nonzero(freed) < wanted:
        meeting = np.flatnonzero(is_left & freed[choice])
        taken = demand == demand[random.choice(meeting if len(meeting) else np.flatnonzero(is_left))]
        freed[choice[taken]], is_left[taken] = True, False
    return freed
