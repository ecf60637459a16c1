"""Making a problem smaller, and its relaxation stronger, without changing its optimum."""

from solver.engine.presolve.reduction import Reduction, presolve, unreduced

__all__ = ["Reduction", "presolve", "unreduced"]
