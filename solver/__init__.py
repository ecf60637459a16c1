"""Uncapacitated fixed-charge network design, with a proven gap.

The names exported here are the library's public surface; its modules are internal.
"""

from solver.model.faults import InvalidInstance
from solver.model.options import Options
from solver.model.result import Evaluation, NoDesign, Progress, Result
from solver.network.evaluation import evaluate
from solver.network.instance import Instance
from solver.solving import solve

__all__ = [
    "Evaluation",
    "Instance",
    "InvalidInstance",
    "NoDesign",
    "Options",
    "Progress",
    "Result",
    "evaluate",
    "solve",
]
