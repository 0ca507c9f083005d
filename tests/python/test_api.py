"""The Python package, as a user calls it."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import symcone
from pytest import approx
from scipy import sparse
from symcone import Cone, Problem, Solution, Status

EXAMPLES = Path(__file__).parents[2] / "examples"
wide = pytest.mark.skipif(os.environ.get("SYMCONE_HAS_MPFR") == "0", reason="built without MPFR")


def eigenvalue_problem(n=4, kind="psd"):
    """Minimise t with tI - M in the cone. Also returns M."""
    random = np.random.default_rng(1)
    matrix = random.normal(size=(n, n))
    if kind == "hermitian_psd":
        matrix = matrix + 1j * random.normal(size=(n, n))
    matrix = matrix + matrix.conj().T
    cone = Cone(kind, n)
    return Problem([1], cone.pack(np.eye(n))[:, None], -cone.pack(matrix), [cone]), matrix


@pytest.mark.parametrize("kind", ["psd", "hermitian_psd"])
def test_largest_eigenvalue_and_its_eigenvector(kind):
    problem, matrix = eigenvalue_problem(kind=kind)
    values, vectors = np.linalg.eigh(matrix)
    result = symcone.solve(problem)
    assert result.status == Status.OPTIMAL == "optimal"
    assert [result.primal_objective, result.dual_objective] == approx([values[-1]] * 2, abs=1e-5)
    assert max(map(abs, result.dimacs)) <= 1e-7
    projector = np.outer(vectors[:, -1], vectors[:, -1].conj())
    assert problem.cones[0].unpack(result.y) == approx(projector, abs=1e-4)
    assert symcone.check(problem, Solution(x=result.x, y=result.y)).status == "optimal"
    assert symcone.check(problem, Solution(x=result.x + 1, y=result.y)).status == "stalled"
    assert pickle.loads(pickle.dumps(result)).x == result.x


@pytest.mark.parametrize(
    "A", [[[1, 1]], np.ones((1, 2), "f4"), sparse.csr_matrix([[1, 1]]), {(0, 0): "1", (0, 1): 1}]
)
def test_quadratic_program_from_every_kind_of_matrix(A):
    problem = Problem([0, 0], A, [-1], [Cone("zero", 1)], P=[[2, 1], [1, 4]], c0=3)
    result = symcone.solve(problem)
    assert result.x == approx([0.75, 0.25], abs=1e-6)
    assert result.y == approx([1.75], abs=1e-6)
    assert result.primal_objective == approx(3.875)
    assert problem.P.toarray().tolist() == [[2, 1], [1, 4]]


def test_variable_cones_maximum_and_log_det():
    ball = [Cone("second_order", 3)]
    problem = Problem([0, 3, 4], [[1, 0, 0]], [-1], [Cone("zero", 1)], variable_cones=ball)
    assert symcone.solve(problem).x == approx([1, -0.6, -0.8], abs=1e-5)
    problem = Problem([-1], variable_cones=[Cone("nonnegative", 1, 2)], maximize=True)
    assert symcone.solve(problem).primal_objective == approx(2 * np.log(2) - 2, abs=1e-6)


def test_files(tmp_path):
    problem = symcone.read_problem(EXAMPLES / "maxcut.dat-s")
    symcone.write_problem(tmp_path / "copy.dat-s", problem)
    copy = symcone.read_problem(str(tmp_path / "copy.dat-s"))
    rebuilt = Problem(copy.c, copy.A, copy.b, copy.cones)
    assert symcone.solve(rebuilt).x == approx(symcone.solve(problem).x, abs=1e-5)
    result = symcone.solve(symcone.read_problem(EXAMPLES / "infeasible.dat-s"))
    assert (result.status, result.primal_objective) == ("primal_infeasible", None)


def test_callback_log_and_warm_start(capsys):
    problem, _ = eigenvalue_problem()
    cold, seen = symcone.solve(problem), []
    assert capsys.readouterr().out == ""
    stopped = symcone.solve(problem, callback=lambda now: now.number < cold.iterations - 2)
    assert stopped.status == "interrupted"
    warm = symcone.solve(problem, initial=stopped, callback=seen.append, verbose=True)
    assert warm.status == "optimal"
    assert warm.iterations < cold.iterations
    assert seen[-1].primal_objective == approx(warm.primal_objective, abs=1e-4)
    assert "optimal after" in capsys.readouterr().out
    with pytest.raises(ZeroDivisionError):
        symcone.solve(problem, callback=lambda now: 1 / 0)


def test_every_option_is_a_keyword():
    problem, _ = eigenvalue_problem()
    defaults = {option.name: option.default for option in symcone.option_table()}
    assert symcone.solve(problem, **defaults).status == "optimal"
    result = symcone.solve(problem, max_iterations=1, direction="nt", presolve=False)
    assert (result.status, result.iterations) == ("iteration_limit", 1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Problem([1], [[1, 2]], [0], [Cone("zero", 1)]), "A has shape"),
        (lambda: Problem([1], [[1]], [0, 0], [Cone("zero", 1)]), "b has 2 entries"),
        (lambda: Problem([1], {(1, 0): 1}, [0], [Cone("zero", 1)]), "A has the key"),
        (lambda: Problem([1, 1], P=[[1, 1], [0, 1]]), "not symmetric"),
        (lambda: Problem([1j]), "real number"),
        (lambda: Problem(["one"]), "one"),
        (lambda: Problem([1], cones=["zero"]), "symcone.Cone"),
        (lambda: Cone("copositive", 3), "copositive"),
        (lambda: symcone.solve(Problem([np.nan])), "finite"),
        (lambda: symcone.solve(Problem([1], P=[[-1]])), "convex|semidefinite"),
        (lambda: symcone.solve(Problem([1]), tolerance=1), "unknown option"),
        (lambda: symcone.solve(Problem([1]), initial=Solution(x=[1, 2])), "2 entries"),
        (lambda: symcone.read_problem(EXAMPLES / "absent.dat-s"), "absent"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_another_thread_runs_and_its_ctrl_c_stops_the_solve():
    """With no switch of threads forced, the sender runs only if the solver releases the GIL."""
    problem, _ = eigenvalue_problem(1000)
    go = threading.Event()
    sender = threading.Thread(target=lambda: go.wait() and os.kill(os.getpid(), signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        sender.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            symcone.solve(problem, callback=lambda now: go.set())
        assert "_core.solve" in "".join(str(entry.statement) for entry in caught.traceback)
    finally:
        sys.setswitchinterval(interval)
        signal.signal(signal.SIGINT, handler)
        sender.join()


def solve_on_two_threads():
    return symcone.solve(eigenvalue_problem(200)[0], threads=2, max_iterations=2).x


def test_a_forked_child_solves_after_its_parent():
    expected = solve_on_two_threads()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve_on_two_threads).get(timeout=120) == expected


def test_cvxpy_is_imported_only_when_asked_for():
    script = "import sys; from symcone import *; sys.exit('cvxpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_exact_data_reach_the_library(tmp_path):
    c = [Decimal("0.12345678901234567890123"), "0.70000000000000000000001", 10**30 + 1]
    problem = Problem(c, np.eye(3), None, [Cone("nonnegative", 3)])
    assert Problem([Fraction(1, 3), "1/7"]).c.tolist() == [1 / 3, 1 / 7]
    symcone.write_problem(tmp_path / "exact.dat-s", problem)
    words = (tmp_path / "exact.dat-s").read_text().split()
    assert set(map(Fraction, c)) <= {Fraction(word) for word in words if word[0].isdigit()}
    result = symcone.solve(eigenvalue_problem()[0])
    assert result.exact(Fraction).x[0] == Fraction(result.x[0])
    assert float(result.exact(str).primal_objective) == result.primal_objective


@wide
def test_high_precision():
    """The least x with [x, 1/3; 1/3, x/10] PSD is sqrt(10)/3."""
    cone = Cone("psd", 2)
    problem = Problem([1], [[1], [0], [Decimal("0.1")]], [0, Fraction(1, 3), 0], [cone])
    result = symcone.solve(problem, precision=256, tol="1e-50")
    assert (result.status, result.x.dtype) == ("optimal", float)
    with localcontext(prec=70):
        assert abs(result.exact(Decimal).primal_objective - Decimal(10).sqrt() / 3) < 1e-48
    assert abs(cone.unpack(result.exact(Fraction).s)[1, 0] - Fraction(1, 3)) < 1e-48
    assert symcone.check(problem, result, tol="1e-49").status == "optimal"


def test_a_huge_block_can_stay_on_its_pattern():
    n = 4000  # max-cut on a path, whose relaxation cuts every edge
    diagonal = np.arange(n) * (np.arange(n) + 3) // 2
    size = n * (n + 1) // 2
    a = sparse.coo_array((np.ones(n), (diagonal, np.arange(n))), shape=(size, n))
    b = np.zeros(size)
    b[diagonal[1:] - 1] = 1
    problem = Problem(c=np.ones(n), A=a, b=b, cones=[Cone("psd", n)])
    result = symcone.solve(problem, multiplier="pattern")
    assert result.status == Status.OPTIMAL
    assert result.primal_objective == approx(2 * (n - 1), rel=1e-6)
    assert len(result.rows) == len(result.y) == len(result.factor) < size / 10
    assert result.y[np.isin(result.rows, diagonal[1:] - 1)] == approx(-1, abs=1e-3)
    assert symcone.check(problem, result).status == Status.OPTIMAL
