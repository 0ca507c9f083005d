"""CVXPY's own solver tests, and what they leave out."""

import copy
import dataclasses
import pickle

import cvxpy as cp
import numpy as np
import pytest
import symcone.cvxpy
from cvxpy.tests import solver_test_helpers as helpers
from pytest import approx

SOLVER = symcone.CvxpySolver()
# Integer variables; a test that imports another solver, and is
# below without it; and two that ask whether a solver takes bounds apart from its constraints.
LEFT_OUT = ("_mi_", "lp_7", "bound_attr")
STANDARD_TESTS = [
    pytest.param(getattr(suite, name), id=name)
    for suite in (
        helpers.StandardTestLPs,
        helpers.StandardTestQPs,
        helpers.StandardTestSOCPs,
        helpers.StandardTestSDPs,
        helpers.StandardTestECPs,
        helpers.StandardTestPCPs,
        helpers.StandardTestMixedCPs,
        helpers.StandardTestInfeasibleProblems,
    )
    for name in vars(suite)
    if name.startswith("test_") and not any(word in name for word in LEFT_OUT)
]


@pytest.mark.parametrize("standard_test", STANDARD_TESTS)
def test_standard(standard_test):
    standard_test(solver=SOLVER)


def test_the_standard_ill_posed_program():
    standard = helpers.lp_7()
    standard.solve(SOLVER)
    standard.verify_objective(places=4)


def test_quadratic_objective_bounds_and_statistics():
    x = cp.Variable(2, bounds=[0, 5])
    limit = x <= [1, np.inf]
    problem = cp.Problem(cp.Maximize(7 - cp.sum_squares(x - [3, -1])), [limit])
    assert problem.solve(solver=SOLVER, use_quad_obj=True) == approx(2, abs=1e-5)
    assert limit.dual_value == approx([4, 0], abs=1e-4)
    assert SOLVER.to_problem(problem.get_problem_data(SOLVER)[0]).P.nnz > 0
    stats = problem.solver_stats
    assert (stats.solver_name, stats.extra_stats.status) == ("SYMCONE", "optimal")
    assert stats.num_iters > 0 and stats.solve_time > stats.setup_time > 0
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=SOLVER, max_iterations=1)
    assert problem.status == cp.USER_LIMIT


def test_hermitian_variable():
    matrix = np.array([[1, 2 - 1j], [2 + 1j, -3]])
    X = cp.Variable((2, 2), hermitian=True)
    problem = cp.Problem(cp.Maximize(cp.real(cp.trace(matrix @ X))), [X >> 0, cp.trace(X) == 1])
    assert problem.solve(solver=SOLVER) == approx(2, abs=1e-5)


@pytest.mark.parametrize("attribute", ["PSD", "symmetric"])
def test_a_psd_variable_leaves_a_newton_system_of_its_equalities(attribute):
    n = 60
    C = np.random.default_rng(1).normal(size=(n, n))
    C += C.T
    X = cp.Variable((n, n), **{attribute: True})
    constraints = [cp.diag(X) == 1] + ([X >> 0] if attribute == "symmetric" else [])
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(C, X))), constraints)
    plan = symcone.analyze(SOLVER.to_problem(problem.get_problem_data(SOLVER)[0]))
    assert plan.newton_order <= n + 1
    value = problem.solve(solver=SOLVER)
    multipliers = constraints[0].dual_value
    assert value == approx(-multipliers.sum(), rel=1e-6)
    if attribute == "symmetric":
        assert constraints[1].dual_value == approx(C + np.diag(multipliers), abs=1e-5)


def test_the_solver_is_told_the_constant_of_the_objective():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x + 1000), [x >= 2])
    assert problem.solve(solver=SOLVER) == approx(1002)
    assert problem.solution.opt_val == approx(1002)
    assert problem.solver_stats.extra_stats.primal_objective == approx(1002)
    assert SOLVER.to_problem(problem.get_problem_data(SOLVER)[0]).c0 == 0


def test_a_doubtful_objective_stays_optimal_with_a_warning(monkeypatch):
    def doubtful(*arguments, **options):
        return dataclasses.replace(symcone.solve(*arguments, **options), advice="May be off.")

    monkeypatch.setattr("symcone._cvxpy.solve", doubtful)
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 2])
    with pytest.warns(UserWarning, match="May be off") as caught:
        problem.solve(solver=SOLVER)
    assert (problem.status, caught[0].filename) == (cp.OPTIMAL, __file__)


def test_the_name_and_a_perspective():
    x, s = cp.Variable(), cp.Variable(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.perspective(cp.square(x), s)), [x >= 3, s <= 2])
    assert problem.solve(solver=SOLVER) == approx(4.5, abs=1e-5)
    assert problem.solve(solver="symcone") == approx(4.5, abs=1e-5)
    assert "SYMCONE" in cp.installed_solvers()


@pytest.mark.parametrize("is_parametrised", [False, True])
def test_a_matrix_is_semidefinite_within_rounding_and_no_further(is_parametrised):
    v = cp.Variable(2)
    at = cp.Parameter(2, value=[1, 2]) if is_parametrised else [1, 2]

    def least(matrix):
        return cp.Problem(cp.Minimize(cp.quad_form(v, matrix)), [v == at]).solve(solver=SOLVER)

    assert least(np.diag([-1e-11, 10])) == approx(40)
    assert least(np.diag([-9e-11, 1e-6])) == approx(4e-6, rel=1e-3)
    with pytest.raises(cp.SolverError, match="nonconvex"):
        least(cp.psd_wrap(np.diag([-1, 10])))


def test_a_failure_is_a_solver_error_with_its_cause(monkeypatch):
    x = cp.Variable(3)
    problem = cp.Problem(cp.Minimize(cp.norm(x - 1) + cp.sum(x) / 9))
    with pytest.raises(cp.SolverError, match="memory"):
        problem.solve(solver=SOLVER, memory_limit=1)
    with pytest.raises(ValueError, match="invalid literal") as raised:
        problem.solve(solver=SOLVER, callback=lambda _: int("the caller's own"))
    assert not isinstance(raised.value, cp.SolverError)

    def stalled(*arguments, **options):
        result = symcone.solve(*arguments, **options)
        return dataclasses.replace(result, status=symcone.Status.STALLED, advice="Rescale.")

    monkeypatch.setattr("symcone._cvxpy.solve", stalled)
    with pytest.raises(cp.SolverError, match="Rescale"):
        problem.solve(solver=SOLVER)


def test_a_conflict_in_the_terms_of_the_model():
    X, ceiling = cp.Variable((3, 3), symmetric=True), np.full((3, 3), 9)
    ceiling[2, 1] = -2
    idle, psd, unit, low = cp.sum(X) <= 50, X >> 0, cp.diag(X) == 1, ceiling >= X
    found = symcone.cvxpy.find_conflict(cp.Problem(cp.Minimize(X[0, 0]), [idle, psd, unit, low]))
    assert list(found) == [psd, unit, low]
    assert (found[unit], found[low]) == ([(1,), (2,)], [(2, 1)])
    assert symcone.cvxpy.find_conflict(cp.Problem(cp.Minimize(0), [psd, unit])) == {}


@pytest.fixture
def built(monkeypatch):
    """The Solvers that CVXPY has made."""
    solvers = []

    def record(*arguments, **options):
        solvers.append(symcone.Solver(*arguments, **options))
        return solvers[-1]

    monkeypatch.setattr("symcone._cvxpy.Solver", record)
    return solvers


def parametrised():
    """Its parameters reach c, c0, A, b and P."""
    x, weight = cp.Variable(3), cp.Parameter(nonneg=True, value=1)
    cost, row, cap = (cp.Parameter(3, value=np.ones(3)) for _ in range(3))
    objective = weight * cp.sum_squares(x) + cost @ (x + 1)
    return cp.Problem(cp.Minimize(objective), [row @ x >= 1, x <= cap, cp.norm(x) <= 9])


@pytest.mark.filterwarnings("error")
def test_new_parameters_update_one_solver(built):
    problem, random = parametrised(), np.random.default_rng(1)
    statuses = set()
    for _ in range(30):
        for parameter in problem.parameters():
            if random.random() < 0.5:
                parameter.value = random.choice([0, 0.3, 0.8, 2], parameter.shape)
        value = problem.solve(solver=symcone.CvxpySolver())
        reference = cp.Problem(problem.objective, problem.constraints)
        assert value == approx(reference.solve(solver=cp.CLARABEL), abs=1e-5)
        statuses.add(problem.status)
    assert statuses == {cp.OPTIMAL, cp.INFEASIBLE}
    assert len(built) == 1


def test_other_options_or_no_warm_start_make_a_new_solver(built):
    problem = parametrised()
    for options, count in (
        ({}, 1),
        ({"warm_start": False}, 2),
        ({"tol": 1e-8}, 3),
        ({"tol": 1e-8}, 3),
    ):
        assert problem.solve(solver=SOLVER, **options) == approx(13 / 3)
        assert len(built) == count
    with pytest.raises(ValueError, match="unknown option"):
        problem.solve(solver=SOLVER, tolerance=1)
    assert problem.solve(solver=SOLVER, initial=problem.solver_stats.extra_stats) == approx(13 / 3)


def test_a_solved_model_can_be_pickled_and_copied(built):
    problem = parametrised()
    problem.solve(solver=SOLVER)
    assert pickle.loads(pickle.dumps(problem)).solve(solver=SOLVER) == approx(13 / 3)
    assert len(built) == 2
    # CVXPY itself cannot compile a deep copy of a solved model, whatever the solver.
    assert copy.deepcopy(problem).value == problem.value
