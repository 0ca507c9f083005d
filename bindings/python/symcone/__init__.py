"""A solver for semidefinite and other conic programs. For CVXPY, import symcone.cvxpy."""

import os
from typing import TYPE_CHECKING

from . import _core
from ._certify import Proof, certify, check_witness
from ._cone import Cone
from ._problem import Problem, read_problem, write_problem
from ._result import (
    Check,
    Conflict,
    ConflictMember,
    Iteration,
    Method,
    Plan,
    Result,
    Solution,
    Status,
)
from ._solve import Option, Solver, analyze, check, find_conflict, option_table, solve

if TYPE_CHECKING:
    from ._cvxpy import CvxpySolver as CvxpySolver

__version__ = _core.version()

# Without CvxpySolver, which `from symcone import *` would need CVXPY for.
__all__ = [
    "Check",
    "Cone",
    "Conflict",
    "ConflictMember",
    "Iteration",
    "Method",
    "Option",
    "Plan",
    "Problem",
    "Proof",
    "Result",
    "Solution",
    "Solver",
    "Status",
    "analyze",
    "certify",
    "check",
    "check_witness",
    "find_conflict",
    "option_table",
    "read_problem",
    "solve",
    "write_problem",
]

# A forked child would wait for ever on OpenMP threads that it did not inherit.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_core.release_threads)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name != "CvxpySolver":
            raise AttributeError(f"module 'symcone' has no attribute {name!r}")
        from ._cvxpy import CvxpySolver

        return CvxpySolver
