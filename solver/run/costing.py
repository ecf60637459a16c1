"""Costing a run's design afresh, on the user's own links, apart from the kernels and presolve."""

import numpy as np

from solver.engine.ledger import Ledger
from solver.engine.presolve import Reduction
from solver.engine.problem import Design
from solver.model.plan import MOST_FLOWS_UNWATCHED
from solver.model.result import Evaluation
from solver.network import Network
from solver.network.carriage import Stopped
from solver.network.evaluation import Baseline, evaluation_of, price_design
from solver.network.rationing import ration
from solver.run.reporter import network_design

_RATIONED = (
    "The run was stopped before it had found the cheapest flows over the existing links. The flows in this "
    "result fit the capacities, but the same links could carry the demand for less: allow more time."
)


class FinalCosting:
    """That is usually done once, at the end. But a large linear programme would then outlast the time limit
    or a cancel, so there it is done for each design before it counts.
    """

    def __init__(self, network: Network, reduction: Reduction, ledger: Ledger, baseline: Baseline) -> None:
        self._network, self._reduction, self._ledger, self._baseline = network, reduction, ledger, baseline
        self._priced: Evaluation | None = None
        self.warnings: list[str] = []
        flows = len(network.demands.amount) * len(network.links.ids)
        if network.has_capacities and flows > MOST_FLOWS_UNWATCHED:
            ledger.admits = self._is_priced_in_time

    def of_the_best(self) -> Evaluation:
        design = network_design(self._network, self._reduction, self._ledger.best)
        return self._priced or price_design(self._network, design, drop_idle=True, baseline=self._baseline)

    def settle_for_nothing_new(self) -> bool:
        """If all demand is optional, building nothing is a design, though its flows may not be the best."""
        network, reduction = self._network, self._reduction
        if np.isinf(network.demands.unserved_cost).any() or reduction.problem.budget < 0:
            return False
        self._priced = evaluation_of(network, network.links.fixed, ration(network, network.links.fixed), None)
        self._ledger.admits, self.warnings = lambda _: True, [_RATIONED]
        return self._ledger.offer(
            Design(self._priced.cost - reduction.fixed_cost, reduction.problem.build_cost == 0)
        )

    def _is_priced_in_time(self, design: Design) -> bool:
        try:
            self._priced = price_design(
                self._network,
                network_design(self._network, self._reduction, design),
                drop_idle=True,
                baseline=self._baseline,
                should_stop=self._ledger.is_halted,
            )
        except Stopped:
            return False
        self._baseline = self._priced.baseline_cost
        return True
