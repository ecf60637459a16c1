"""Costing a run's design afresh, on the user's own links, apart from the kernels and presolve."""

from solver.engine.ledger import Ledger
from solver.engine.presolve import Reduction
from solver.engine.problem import Design
from solver.model.plan import MOST_FLOWS_UNWATCHED
from solver.model.result import Evaluation
from solver.network import Network
from solver.network.carriage import Stopped
from solver.network.evaluation import Baseline, price_design
from solver.run.reporter import network_design


class FinalCosting:
    """That is usually done once, at the end. But a large linear programme would then outlast the time limit
    or a cancel, so there it is done for each design before it counts.
    """

    def __init__(self, network: Network, reduction: Reduction, ledger: Ledger, baseline: Baseline) -> None:
        self._network, self._reduction, self._ledger, self._baseline = network, reduction, ledger, baseline
        self._priced: Evaluation | None = None
        flows = len(network.demands.amount) * len(network.links.ids)
        if network.has_capacities and flows > MOST_FLOWS_UNWATCHED:
            ledger.admits = self._is_priced_in_time

    def of_the_best(self) -> Evaluation:
        design = network_design(self._network, self._reduction, self._ledger.best)
        return self._priced or price_design(self._network, design, drop_idle=True, baseline=self._baseline)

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
