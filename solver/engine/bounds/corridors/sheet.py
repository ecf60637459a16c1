"""A sheet: the blocks that one thread takes at a time, and their corridors as they change."""

from functools import partial

import numpy as np

from solver.engine.bounds.corridors.arrays import Blocks, Graphs, new_scratch
from solver.engine.bounds.corridors.dual_ascent import DualAscent, filled
from solver.engine.bounds.corridors.growth import Allowance, DrawingContext, redrawn
from solver.engine.problem import Problem
from solver.model.plan import ARC_BYTES, NODE_BYTES
from solver.network.dtypes import Ints

# How far a corridor reaches beyond the nodes whose multipliers have risen.
_HOPS = 3
# If the dual ascent reaches more nodes than fit, the first part of its rise is still a good start.
_SHARES_OF_THE_RISE = 1.0, 0.6, 0.3
# Corridors favour junctions, which have more arcs than the average node.
_SPARE_ARCS = 1.5


class Sheet:
    graphs: Graphs

    def __init__(self, blocks: Blocks, graphs: Graphs, demand: Ints | None = None) -> None:
        self.blocks, self.demand = blocks, demand
        """Per lane, or -1; None if the graphs are to stay as they are."""
        self._take(graphs)

    def draw_first(
        self, problem: Problem, context: DrawingContext, ascent: DualAscent, allowance: Allowance, halt: Ints
    ) -> None:
        demand, bare = self.demand, self.graphs
        if demand is None:
            return
        draw = partial(self._draw, problem, context, allowance, halt)
        for share in _SHARES_OF_THE_RISE:
            lowered = ascent._replace(height=share * ascent.height)
            self.graphs = filled(self.blocks, bare, demand, lowered, context.scale, len(problem.through))
            if draw(_HOPS) or draw(0):
                return
        # The destinations and the arcs into them are the least that makes a bound.
        least = Allowance(len(bare.node), int(np.diff(problem.first_slot)[bare.node].sum()))
        self.graphs = bare
        self._draw(problem, context, least, np.zeros_like(halt), 0)

    def draw_again(self, problem: Problem, context: DrawingContext, allowance: Allowance, halt: Ints) -> None:
        """Near the end of their allowance, corridors grow more slowly, and then not at all."""
        if self.demand is not None and not self._draw(problem, context, allowance, halt, _HOPS):
            self._draw(problem, context, allowance, halt, 1)

    def allowance_within(self, problem: Problem, bytes_per_block: float) -> Allowance:
        arcs_per_node = _SPARE_ARCS * max(np.isfinite(problem.unit_cost[0]).sum() / len(problem.through), 1)
        nodes = min(bytes_per_block / (NODE_BYTES + ARC_BYTES * arcs_per_node), len(problem.through) + 1)
        arcs = min((bytes_per_block - NODE_BYTES * nodes) / ARC_BYTES, len(problem.ends) + 1)
        return Allowance(*(int(self.blocks.first_block[-1] * each) for each in (nodes, arcs)))

    def _draw(
        self, problem: Problem, context: DrawingContext, allowance: Allowance, halt: Ints, hops: int
    ) -> bool:
        graphs = redrawn(problem, context, self.blocks, self.graphs, hops, allowance, halt)
        if graphs is not None:
            self._take(graphs)
        return graphs is not None

    def _take(self, graphs: Graphs) -> None:
        self.graphs, self.scratch = graphs, new_scratch(graphs)
