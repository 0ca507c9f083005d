"""Importing this module makes `problem.solve(solver="SYMCONE")` work in CVXPY."""

from dataclasses import replace
from typing import Any

import numpy as np

from . import _solve
from ._cvxpy import CvxpySolver
from ._numbers import Number
from ._result import Status

__all__ = ["CvxpySolver", "find_conflict"]


def find_conflict(problem: Any, **options: Number | None) -> dict[Any, list[tuple[int, ...]]]:
    """A small set of a CVXPY problem's constraints that conflict; empty if it is feasible.

    Each maps to the indices of its entries that take part. The attributes of variables and the
    domains of functions may take part too, and are not listed. Raises ValueError if the solve
    ends without an answer.
    """
    solver = CvxpySolver()
    data, chain, inverse_data = problem.get_problem_data(solver)
    conic = solver.to_problem(data)
    result = _solve.Solver(conic, **options).solve()
    if result.status in (Status.OPTIMAL, Status.DUAL_INFEASIBLE):
        return {}
    # CVXPY carries multipliers back to the constraints as they were written, and so these marks.
    marks = np.zeros(len(conic.b))
    for member in _solve.find_conflict(conic, result, **options).members:
        marks[member.first : member.first + member.count] = 1
    marked = replace(result, status=Status.OPTIMAL, primal_objective=0.0, y=marks, advice="")
    multipliers = chain.invert(marked, inverse_data).dual_vars
    found = {c: _marked_entries(c, multipliers.get(c.id, 0)) for c in problem.constraints}
    return {constraint: entries for constraint, entries in found.items() if entries}


def _marked_entries(constraint: Any, marks: Any) -> list[tuple[int, ...]]:
    marked = np.asarray(marks) != 0
    if marked.size == np.prod(constraint.shape):
        marked = marked.reshape(constraint.shape, order="F")
    else:  # a cone, which takes part as a whole
        marked = np.full(constraint.shape, marked.any())
    return [tuple(map(int, index)) for index in np.argwhere(marked)]
