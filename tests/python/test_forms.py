"""Whatever its wording, a CVXPY model reaches the engine in a cheap form, and keeps its answer."""

import runpy
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
import symcone.cvxpy
from pytest import approx

ROOT = Path(__file__).resolve().parents[2]
MODELS = runpy.run_path(ROOT / "bench/practice_models.py")["MODELS"]
PROBLEMS = runpy.run_path(ROOT / "bench/wordings.py")["PROBLEMS"]


def plan_of(problem, **options):
    data = problem.get_problem_data("SYMCONE")[0]
    return symcone.analyze(symcone.CvxpySolver.to_problem(data), **options)


def assert_agrees_with_clarabel(problem, duals=True):
    expected = problem.solve(solver=cp.CLARABEL)
    multipliers = [constraint.dual_value for constraint in problem.constraints]
    assert problem.solve(solver="SYMCONE") == approx(expected, rel=1e-5, abs=1e-5)
    assert problem.status == cp.OPTIMAL
    for constraint, multiplier in zip(problem.constraints, multipliers, strict=True):
        assert not duals or constraint.dual_value == approx(multiplier, rel=1e-2, abs=1e-2)


@pytest.mark.parametrize("name", MODELS)
def test_small_models_from_practice(name):
    n = {"d_optimal": 96, "max_entropy": 90, "lasso": 30, "markowitz": 30}.get(name, 10)
    assert_agrees_with_clarabel(MODELS[name](np.random.default_rng(1), n=n), duals=False)


@pytest.mark.parametrize("name", PROBLEMS)
def test_wordings_have_one_optimum_and_newton_systems_of_one_size(name):
    problems = PROBLEMS[name](np.random.default_rng(1), 12)
    values = [problem.solve(solver="SYMCONE") for problem in problems]
    assert values == approx([values[0]] * 3, rel=1e-5)
    orders = [plan_of(problem).newton_order for problem in problems]
    assert max(orders) <= 2 * min(orders)


@pytest.mark.parametrize("name", ["power_flow", "power_flow_real"])
def test_a_hermitian_variable_with_a_quadratic_cost_is_converted_to_cliques(name):
    plan = plan_of(MODELS[name](np.random.default_rng(1)))
    assert plan.method.structure == "conversion"
    assert "folded 1 real embedding" in plan.details[0]
    assert "took the dual form" in plan.details[0]


@pytest.mark.parametrize("is_complex", [False, True])
def test_log_det_leaves_a_block_of_its_own_order(is_complex):
    G = np.random.default_rng(1).normal(size=(2, 5, 9))
    G = G[0] + 1j * G[1] if is_complex else G[0]
    S = G @ G.conj().T
    X = cp.Variable((5, 5), **{"hermitian" if is_complex else "PSD": True})
    cost = cp.real(cp.trace(S @ X)) if is_complex else cp.trace(S @ X)
    problem = cp.Problem(cp.Minimize(cost - 3 * cp.log_det(X)))
    expected = 15 - 3 * np.linalg.slogdet(3 * np.linalg.inv(S))[1]
    assert problem.solve(solver="SYMCONE") == approx(expected, rel=1e-6)
    assert X.value == approx(3 * np.linalg.inv(S), abs=1e-3)
    assert "recognised 1 log-determinant" in plan_of(problem).details[0]


def test_logarithms_keep_the_multipliers_of_their_cones():
    x, t = cp.Variable(3), cp.Variable(3)
    cones = cp.ExpCone(2 * t + 1, np.array([1, 2, 3]), x + 1)
    problem = cp.Problem(cp.Maximize([1, 5, 2] @ t), [cones, cp.sum(x) <= 4])
    assert "recognised 3 logarithms" in plan_of(problem).details[0]
    problem.solve(solver=cp.CLARABEL)
    expected = problem.value, np.array(cones.dual_value)
    assert problem.solve(solver="SYMCONE") == approx(expected[0], abs=1e-5)
    assert problem.solver_stats.extra_stats.primal_objective == approx(-expected[0], abs=1e-5)
    assert np.array(cones.dual_value) == approx(expected[1], abs=1e-2)


def test_log_det_in_a_constraint_or_without_a_feasible_point():
    X = cp.Variable((3, 3), symmetric=True)
    assert_agrees_with_clarabel(cp.Problem(cp.Minimize(cp.trace(X)), [cp.log_det(X) >= 1]))
    problem = cp.Problem(cp.Maximize(cp.log_det(X)), [cp.trace(X) == -1])
    problem.solve(solver="SYMCONE")
    assert problem.status == cp.INFEASIBLE


def test_the_two_triangles_of_a_matrix_come_back_equal():
    S = np.array([[2, 1], [1, 3]])
    X, Y = cp.Variable((2, 2)), cp.Variable((2, 2), PSD=True)
    cp.Problem(cp.Minimize(cp.trace(S @ X) - cp.log_det(X))).solve(solver="SYMCONE")
    assert X.value == approx(np.linalg.inv(S), abs=1e-3)
    fixed = Y == S
    cp.Problem(cp.Minimize(cp.sum(Y)), [fixed]).solve(solver="SYMCONE")
    assert fixed.dual_value[0, 1] == fixed.dual_value[1, 0] == approx(-1, abs=1e-4)


def feasible_regions():
    x, X = cp.Variable(6), cp.Variable((6, 6), symmetric=True)
    sums = np.array([[1, 1, 2, 0, 0, 0], [0, 0, 1, 1, 1, 3]])
    yield [x >= 11.9, x <= 15.8]
    yield [x >= 1, x[0] + x[1] >= 5]
    yield [x >= 0, sums @ x == 1]
    yield [x >= 0, x[0] + x[1] - x[2] == 1]
    yield [x >= 0, cp.sum(x) <= 1, cp.norm(x[:2]) <= 3]
    yield [X >> 0, X[0, 0] + X[1, 1] == 1]
    yield [X >> 0, cp.diag(X) == 1, X[0, 1] >= 0.5]


@pytest.mark.parametrize("constraints", list(feasible_regions()))
def test_a_feasibility_problem_gets_an_interior_point(constraints):
    cp.Problem(cp.Minimize(0), constraints).solve(solver="SYMCONE")
    for constraint in constraints:
        if isinstance(constraint, cp.constraints.PSD):
            assert np.linalg.eigvalsh(constraint.expr.value)[0] > 1e-3
        elif isinstance(constraint, cp.constraints.Inequality):
            assert np.max(constraint.expr.value) < -1e-3


def test_bisection():
    x = cp.Variable()
    problem = cp.Problem(cp.Maximize(cp.ceil(x)), [x >= 11.9, x <= 15.8])
    assert problem.solve(solver="SYMCONE", qcp=True) == 16
