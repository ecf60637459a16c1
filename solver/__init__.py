"""Fixed-charge network design, with a proven gap.

The names exported here are the library's public surface; its modules are internal.
"""

from solver.analysis.appraisal import Appraisal
from solver.analysis.failures import Failures
from solver.analysis.frontier import Frontier
from solver.analysis.sensitivity import Sensitivity
from solver.analysis.winners import Winners
from solver.formats.library import appraise, export, failures, read_files, summarise, what_if, winners
from solver.formats.reading import Reading
from solver.formats.writers.brief import Summary
from solver.model.faults import InvalidInstance
from solver.model.options import Options
from solver.model.result import Evaluation, NoDesign, Progress, Result
from solver.network.evaluation import evaluate
from solver.network.instance import Instance
from solver.solving import sensitivity, solve, sweep

__all__ = [
    "Appraisal",
    "Evaluation",
    "Failures",
    "Frontier",
    "Instance",
    "InvalidInstance",
    "NoDesign",
    "Options",
    "Progress",
    "Reading",
    "Result",
    "Sensitivity",
    "Summary",
    "Winners",
    "appraise",
    "evaluate",
    "export",
    "failures",
    "read_files",
    "sensitivity",
    "solve",
    "summarise",
    "sweep",
    "what_if",
    "winners",
]
