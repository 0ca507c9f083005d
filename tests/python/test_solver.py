"""Solver, and what a result says of its objective and its method."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
import symcone
from programs import ROOT, output_of
from pytest import approx
from scipy import sparse
from symcone import Check, Cone, Method, Problem, Solver, Status

PLANE = [Cone("nonnegative", 2)]


def diet():
    """Its optimum is 6.8, at (1.6, 1.2)."""
    return Problem([2, 3], [[3, 1], [1, 2]], [-6, -4], PLANE, variable_cones=PLANE)


class RandomData:
    """Problems around a point inside the cones. The first rows hold x in a box."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.n = n = int(self.random.integers(3, 8))
        self.cones = [Cone("nonnegative", 2 * n), Cone("zero", 1), Cone("nonnegative", 3)]
        self.inside = [*np.full(2 * n, 2), 0, 1, 1, 1]
        if seed % 2:
            self.cones += [Cone("second_order", 3), Cone("psd", 2)]
            self.inside += [3, 1, 1, 2, 1, 2]
        self.point = self.random.integers(-3, 4, n)
        self.pattern = self.random.random((len(self.inside) - 2 * n, n)) < 0.6
        self.parts = {}
        for name in ("A", "c", "P", "c0"):
            self.change(name)

    def change(self, what):
        """Returns the parts that have changed."""
        random, n = self.random, self.n
        if what == "c":
            new = {"c": random.normal(size=n)}
        elif what == "c0":
            new = {"c0": random.normal()}
        elif what == "P":
            factor = random.integers(-2, 3, (random.integers(3), n))
            new = {"P": sparse.csr_array(factor.T @ factor)}
        elif what in ("A", "pattern"):
            if what == "pattern":
                self.pattern = random.random(self.pattern.shape) < 0.6
            rows = self.pattern * random.choice([-3, -2, -1, 1, 2, 3], self.pattern.shape)
            A = np.vstack([np.eye(n), -np.eye(n), rows])
            new = {"A": sparse.csc_array(A), "b": self.inside - A @ self.point}
        else:
            b = np.multiply(self.inside, random.choice([1, 2])) - self.parts["A"] @ self.point
            k = random.integers(n)
            if what != "b":
                b[k] = -self.point[k] - (what == "infeasible")
                b[n + k] = self.point[k]
            new = {"b": b}
        self.parts |= new
        return new

    def problem(self):
        return Problem(cones=self.cones, **self.parts)


@pytest.mark.parametrize("seed", range(12))
def test_after_any_updates_it_agrees_with_a_fresh_solve(seed):
    data = RandomData(seed)
    solver = Solver(data.problem())
    changes = ["c", "c0", "P", "A", "pattern", "b", "fixed", "infeasible"]
    statuses = set()
    for what in data.random.permutation(3 * changes):
        solver.update(**data.change(what))
        result, fresh = solver.solve(), symcone.solve(data.problem())
        assert result.status == fresh.status == symcone.check(data.problem(), result).status, what
        objective = fresh.primal_objective or 0
        assert (result.primal_objective or 0) == approx(objective, rel=1e-5, abs=1e-5), what
        statuses.add(result.status)
    assert statuses == {"optimal", "primal_infeasible"}


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ({"b": [1, 2, 3]}, "b has 3 entries"),
        ({"b": np.eye(2)}, "b has shape"),
        ({"A": np.eye(3)}, "A has shape"),
        ({"P": [[1, 1], [0, 1]]}, "not symmetric"),
        ({"b": [np.nan, 1]}, "of b is nan"),
        ({"A": sparse.csr_array([[np.inf, 0], [0, 1]])}, "of A is inf"),
        ({"P": [[1, 0], [np.nan, 1]]}, "of P is nan"),
        ({"c0": np.nan}, "c0 is nan"),
        ({"b": ["one", 1]}, "one"),
    ],
)
def test_a_bad_update_changes_nothing(bad, words):
    solver = Solver(diet())
    solver.solve()
    with pytest.raises(ValueError, match=words):
        solver.update(c=[5, 5], **bad)
    assert solver.solve().primal_objective == approx(6.8)


def test_a_concave_objective_is_refused_and_the_solver_goes_on():
    solver = Solver(diet())
    with pytest.raises(ValueError, match="convex|semidefinite"):
        solver.update(P=-np.eye(2))
        solver.solve()
    solver.update(P={})
    assert solver.solve().primal_objective == approx(6.8)


def test_it_holds_a_copy_and_takes_exact_numbers():
    problem = diet()
    solver = Solver(problem)
    solver.update(c=["0.1", Fraction(1, 3)], A={(0, 0): 3, (1, 0): 1}, c0="1/2")
    assert solver.solve().primal_objective == approx(0.9)
    assert (solver.problem.c.tolist(), problem.c.tolist()) == ([0.1, 1 / 3], [2, 3])


def test_callbacks(capsys):
    solver = Solver(diet())
    assert solver.solve(callback=lambda now: False).status == "interrupted"
    with pytest.raises(ZeroDivisionError):
        solver.solve(callback=lambda now: 1 / 0)
    for again in (solver.solve, lambda: solver.update(c=[1, 1])):
        with pytest.raises(ValueError, match="its own solve"):
            solver.solve(callback=lambda now, again=again: again())
    assert solver.solve(verbose=True).primal_objective == approx(6.8)
    assert "optimal after" in capsys.readouterr().out


def test_threads_take_turns():
    solver = Solver(diet(), threads=1)

    def work(scale):
        solver.update(c=[2 * scale, 3 * scale])
        return solver.solve(callback=lambda now: True).x

    with ThreadPoolExecutor(2) as pool:
        for x in pool.map(work, range(1, 100)):
            assert x == approx([1.6, 1.2], abs=1e-5)


def test_the_objective_error_and_the_method_are_reported():
    result = symcone.solve(diet())
    check = symcone.check(diet(), result)
    for verdict in (result, check):
        assert 0 <= verdict.objective_error < 1e-5
        assert verdict.advice == ""
    assert result.exact(Fraction).objective_error == result.objective_error
    assert result.method.engine == symcone.analyze(diet()).method.engine == "interior-point"
    for formulation in ("infeasible-start", "embedding"):
        assert symcone.solve(diet(), formulation=formulation).method.formulation == formulation
    infeasible = Problem([0], [[1], [-1]], [-1, 0], PLANE)
    assert symcone.solve(infeasible).objective_error is None


def test_advice_names_options_as_keywords():
    advice = symcone.solve(diet(), max_iterations=1).advice
    assert "max_iterations=" in advice and "--" not in advice


def test_constructors_and_pickles_of_the_first_release_still_work():
    assert Method("hkm", "dense", "dense Cholesky").engine == ""
    assert Check(Status.OPTIMAL, 1, 1, (0,) * 6).objective_error is None
    # A pickle holds the attributes that its release had.
    result = symcone.solve(diet())
    del vars(result)["objective_error"], result._fields["objective_error"]
    del vars(result.method)["engine"], vars(result.method)["formulation"]
    old = pickle.loads(pickle.dumps(result)).exact(Fraction)
    assert (old.objective_error, old.method.engine) == (None, "")
    assert float(old.primal_objective) == approx(6.8)


def test_the_benchmark_of_updates_agrees_with_its_peer():
    flags = ("--size", 64, "--steps", 5)
    table = output_of(sys.executable, ROOT / "bench/versus_updates.py", *flags)
    assert table.count("Clarabel update") == 2
