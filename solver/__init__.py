"""Uncapacitated fixed-charge network design, with a proven gap.

The names exported here are the library's public surface; its modules are internal.
"""

from solver.evaluation import evaluate
from solver.model.faults import InvalidInstance
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.result import Evaluation, Progress, Result
from solver.solving import solve

__all__ = ["Evaluation", "Instance", "InvalidInstance", "Options", "Progress", "Result", "evaluate", "solve"]
