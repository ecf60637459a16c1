"""Fixed-charge network design, with a proven gap.

The names exported here are the library's public surface; its modules are internal.
"""

from solver.analysis.appraisal import Appraisal
from solver.analysis.frontier import Frontier
from solver.formats.library import appraise, export, read_files
from solver.formats.reading import Reading
from solver.model.faults import InvalidInstance
from solver.model.options import Options
from solver.model.result import Evaluation, NoDesign, Progress, Result
from solver.network.evaluation import evaluate
from solver.network.instance import Instance
from solver.solving import solve, sweep

__all__ = [
    "Appraisal",
    "Evaluation",
    "Frontier",
    "Instance",
    "InvalidInstance",
    "NoDesign",
    "Options",
    "Progress",
    "Reading",
    "Result",
    "appraise",
    "evaluate",
    "export",
    "read_files",
    "solve",
    "sweep",
]
