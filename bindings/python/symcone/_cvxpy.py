"""symcone as a solver for CVXPY."""

import warnings
from collections.abc import Iterator
from math import isfinite
from traceback import walk_tb
from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.constraints import SOC, ExpCone, NonNeg, PowCone3D, SvecPSD, Zero
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import defines
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from cvxpy.utilities.psd_utils import TriangleKind
from scipy import sparse

from ._cone import Cone
from ._numbers import is_sparse
from ._problem import Problem
from ._result import Result, Status
from ._solve import Solver, option_texts, solve

STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.PRIMAL_INFEASIBLE: settings.INFEASIBLE,
    Status.DUAL_INFEASIBLE: settings.UNBOUNDED,
    Status.NEAR_OPTIMAL: settings.OPTIMAL_INACCURATE,
    Status.ITERATION_LIMIT: settings.USER_LIMIT,
    Status.TIME_LIMIT: settings.USER_LIMIT,
    Status.INTERRUPTED: settings.USER_LIMIT,
}
HAS_PARAMETERS = "has_parameters"
CALLER_OF_SOLVE = 6  # frames from invert(), through CVXPY's, to the user's
# CVXPY takes a matrix for semidefinite down to the eigenvalue -EIGVAL_TOL, or on the user's word.
# Such a P gets the least shift that makes it so: up to these multiples of that, or of its entries.
MOST_ABSOLUTE_SHIFT = 100 * settings.EIGVAL_TOL
LEAST_RELATIVE_SHIFT, MOST_RELATIVE_SHIFT = 1e-13, 1e-7


class Refusal(SolverError, ValueError):
    """CVXPY's callers expect the one, and symcone's the other."""


class CvxpySolver(ConicSolver):
    """For `problem.solve(solver=symcone.CvxpySolver(), ...)`, with the keywords of `solve`."""

    SUPPORTED_CONSTRAINTS = [Zero, NonNeg, SOC, SvecPSD, ExpCone, PowCone3D]
    EXP_CONE_ORDER = [0, 1, 2]
    # CVXPY's matrices and their multipliers then have symcone's own coordinates.
    PSD_TRIANGLE_KIND = TriangleKind.UPPER
    PSD_SQRT2_SCALING = False

    def name(self) -> str:
        return "SYMCONE"

    def import_solver(self) -> None:
        """It is imported already."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Any) -> str:
        return "@misc{symcone, title = {symcone: a solver for conic programs}}"

    # CVXPY compiles a model anew, and forgets the kept Solver, when the solver object differs.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(type(self))

    @staticmethod
    def to_problem(data: dict[str, Any]) -> Problem:
        """The Problem for the data of CVXPY's `get_problem_data`, less the constant term."""
        return Problem(cones=_cones(data), **_arguments(_parts(data) | {"c0": 0}))

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        data[HAS_PARAMETERS] = bool(problem.parameters)
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> Result[float]:
        for convex in _with_rising_shifts(data):
            try:
                return self._solve(convex, warm_start, verbose, solver_opts, solver_cache)
            except ValueError as error:
                if solver_opts.get("callback") and _passed_through_callback(error):
                    raise
                refusal = error
                if "nonconvex" not in str(error):
                    break
        raise Refusal(f"Solver '{self.name()}' refused the problem: {refusal}") from refusal

    def _solve(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any,
    ) -> Result[float]:
        # CVXPY reads use_quad_obj itself, and leaves it among the options.
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        callback, initial = options.pop("callback", None), options.pop("initial", None)
        # A Solver holds its factors, which is a waste of memory if the data cannot change.
        if solver_cache is None or initial is not None or not data.get(HAS_PARAMETERS):
            problem = Problem(cones=_cones(data), **_arguments(_parts(data)))
            return solve(problem, initial=initial, callback=callback, verbose=verbose, **options)
        if not warm_start or self.name() not in solver_cache:
            solver_cache[self.name()] = _KeptSolver()
        solver: Solver = solver_cache[self.name()].for_data(data, options)
        return solver.solve(callback=callback, verbose=verbose)

    def invert(self, solution: Result[float], inverse_data: Any) -> Any:
        if solution.status == Status.STALLED:
            raise SolverError(f"Solver '{self.name()}' failed: {solution.advice}")
        status = STATUSES[solution.status]
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.SETUP_TIME: solution.setup_seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = get_dual_values(solution.y, extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, statistics, duals)
        if status == settings.OPTIMAL and solution.advice:
            warnings.warn(f"symcone: {solution.advice}", stacklevel=CALLER_OF_SOLVE)
        constant = inverse_data[settings.OFFSET]  # in the solver's objective if it is finite
        value = solution.primal_objective if isfinite(constant) else constant
        return Solution(status, value, {inverse_data[self.VAR_ID]: solution.x}, duals, statistics)


class _KeptSolver:
    """What a CVXPY problem keeps between solves. A pickle or a copy of it starts afresh."""

    def __init__(self) -> None:
        self._solver: Solver | None = None
        self._setup: object = None
        self._parts: dict[str, Any] = {}

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _KeptSolver, ()

    def for_data(self, data: dict[str, Any], options: dict[str, Any]) -> Solver:
        parts, sizes = _parts(data), data[ConicSolver.DIMS]
        shape = len(parts["c"]), sizes.zero, sizes.nonneg, list(sizes.soc), list(sizes.psd)
        setup = shape, sizes.exp, list(sizes.p3d), list(parts), option_texts(options)
        if self._solver is None or setup != self._setup:
            self._solver = Solver(Problem(cones=_cones(data), **_arguments(parts)), **options)
        else:
            changed = {name: v for name, v in parts.items() if not _same(v, self._parts[name])}
            self._solver.update(**_arguments(changed))
        self._setup, self._parts = setup, parts
        return self._solver


def _cones(data: dict[str, Any]) -> list[Cone]:
    sizes = data[ConicSolver.DIMS]
    cones = [Cone("zero", sizes.zero), Cone("nonnegative", sizes.nonneg)]
    cones += [Cone("second_order", n) for n in sizes.soc]
    cones += [Cone("psd", n) for n in sizes.psd]
    cones += [Cone("exponential", 3)] * sizes.exp
    cones += [Cone("power", 3, exponent=float(a)) for a in sizes.p3d]
    return [cone for cone in cones if cone.size > 0]


def _passed_through_callback(error: Exception) -> bool:
    return any(frame.f_code.co_name == "watch" for frame, _ in walk_tb(error.__traceback__))


def _with_rising_shifts(data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield data
    magnitudes = abs(sparse.csc_array(data[settings.P]))
    involved = sparse.diags_array(1.0 * (magnitudes.sum(axis=0) + magnitudes.sum(axis=1) > 0))
    shift = LEAST_RELATIVE_SHIFT * magnitudes.max()
    while 0 < shift <= max(MOST_ABSOLUTE_SHIFT, MOST_RELATIVE_SHIFT * magnitudes.max()):
        yield data | {settings.P: sparse.csc_array(data[settings.P] + shift * involved)}
        shift *= 10


def _parts(data: dict[str, Any]) -> dict[str, Any]:
    """The values of the problem, with CVXPY's A and P. CVXPY makes them anew for each solve."""
    sizes, A, b = data[ConicSolver.DIMS], data[settings.A], np.array(data[settings.B], ndmin=1)

    # An inequality with an infinite bound becomes 1 ≥ 0.
    idle = b == np.inf
    idle[: sizes.zero] = idle[sizes.zero + sizes.nonneg :] = False
    if idle.any():
        A, b = sparse.diags_array(1.0 - idle) @ A, np.where(idle, 1.0, b)

    constant = float(data.get(settings.OFFSET, 0))
    parts = {"c": data[settings.C], "A": A, "b": b, "c0": constant if isfinite(constant) else 0.0}
    return parts if data.get(settings.P) is None else parts | {"P": data[settings.P]}


def _arguments(parts: dict[str, Any]) -> dict[str, Any]:
    """CVXPY's slack is b - Ax, and its P need not be symmetric."""
    arguments = dict(parts)
    if "A" in parts:
        arguments["A"] = -parts["A"]
    if "P" in parts:
        arguments["P"] = (parts["P"] + parts["P"].T) / 2
    return arguments


def _same(new: Any, old: Any) -> bool:
    if not is_sparse(new):
        return np.array_equal(new, old)
    return new.format == old.format == "csc" and all(
        np.array_equal(getattr(new, name), getattr(old, name))
        for name in ("data", "indices", "indptr")
    )


def _register(solver: CvxpySolver) -> None:
    """CVXPY looks a solver up by name even when it is given the object, as for a perspective."""
    defines.SOLVER_MAP_CONIC[solver.name()] = solver
    for names in defines.CONIC_SOLVERS, defines.INSTALLED_SOLVERS, defines.INSTALLED_CONIC_SOLVERS:
        if solver.name() not in names:
            names.append(solver.name())


_register(CvxpySolver())
