"""The layout in subgraphs, as the ascent sees it. Every step prices every choice."""

import numpy as np

from solver.engine.bounds.demands import AMOUNT_EXPONENT, softness_of
from solver.engine.bounds.dynamics import Dynamics
from solver.engine.bounds.fractional import WorkingSet
from solver.engine.bounds.layout import CALL_EFFORT
from solver.engine.bounds.scaling import HUGE, Scaling
from solver.engine.bounds.subgraphs.climbing import SubgraphDuals, climb, sweep
from solver.engine.bounds.subgraphs.extraction import SINK, Subgraphs
from solver.engine.kernels.team import Team
from solver.engine.problem import Problem, demand_labels, route_costs
from solver.network.dtypes import Floats, Ints, Singles

# Pricing an arc and sending flow over it take about as long as pricing this many vectors.
_EFFORT_PER_ARC = 2


class SubgraphFrame:
    """What the layouts of all threads have in common. It scales the graphs' costs in place."""

    def __init__(self, problem: Problem, graphs: Subgraphs, distance: Floats, scaling: Scaling) -> None:
        self.problem, self.graphs, self.scaling = problem, graphs, scaling
        per_unit = problem.amount / scaling.scale
        graphs.costs[:] *= np.repeat(per_unit, np.diff(graphs.first_arc))[:, None]
        np.multiply(graphs.cap, per_unit, out=graphs.cap, where=np.isfinite(graphs.cap))
        np.minimum(graphs.cap, HUGE, out=graphs.cap)

        route_cost = route_costs(problem, distance[demand_labels(problem)])
        self.constant, has_choice = float(route_cost.sum()), np.diff(graphs.first_arc) > 0
        own = softness_of(
            problem.amount[has_choice], 0 * route_cost[has_choice], scaling, self.constant, AMOUNT_EXPONENT
        )
        self.share, self.coldest = np.zeros(len(per_unit)), own.coldest
        self.share[has_choice] = own.share


class SubgraphLayout:
    dynamics = Dynamics(friction=0.03, braking=0.04, drift=0.055)

    def __init__(self, frame: SubgraphFrame, halt: Ints) -> None:
        self._frame, self._graphs, self.scaling = frame, frame.graphs, frame.scaling
        self.effort, self.spare_choices = 0, len(frame.problem.build_cost)
        first_node = frame.graphs.first_node
        self.duals = SubgraphDuals(
            constant=frame.constant / frame.scaling.scale,
            multipliers=np.zeros(first_node[-1]),
            velocity=np.zeros(first_node[-1]),
            softness=np.ones(len(frame.share)),
            last_arc=frame.graphs.first_arc[:-1].copy(),
            choices=np.zeros((self.spare_choices, 4)),
            nodes=np.zeros((np.diff(first_node).max(initial=0), 2)),
            arcs_priced=np.zeros(1, np.int64),
            halt=halt,
        )

    def saved(self) -> Singles:
        return self.duals.multipliers.astype(np.float32)

    def restore(self, multipliers: Singles) -> None:
        duals, sinks = self.duals, self._graphs.first_node[:-1] + SINK
        duals.multipliers[:], duals.velocity[:], duals.last_arc[:] = (
            multipliers,
            0,
            self._graphs.first_arc[:-1],
        )
        duals.multipliers[sinks] = np.minimum(multipliers[sinks], self._graphs.cap)  # They were rounded.

    def set_temperature(self, temperature: float) -> float:
        temperature = max(temperature, self._frame.coldest)
        self.duals.softness[:] = self._frame.share * temperature + 1e-25
        return temperature

    def prepare(self, work: WorkingSet, team: Team) -> float:
        return self.price(work, team)

    def climb(self, work: WorkingSet, steps_taken: int, trace: Floats, team: Team) -> None:
        climb(self._graphs, self.duals, work, self.dynamics.after(steps_taken), trace)
        self._count_effort(len(trace) * len(work.choice))

    def price(self, work: WorkingSet, team: Team) -> float:
        span = sweep(self._graphs, self.duals, work, self.dynamics, False)[0]
        self._count_effort(len(work.choice))
        return span

    def _count_effort(self, choices: int) -> None:
        self.effort += _EFFORT_PER_ARC * (int(self.duals.arcs_priced[0]) + choices) + CALL_EFFORT
        self.duals.arcs_priced[0] = 0
