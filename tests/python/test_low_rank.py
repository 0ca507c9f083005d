"""The low-rank engine's factor, as a user gets it and gives it back."""

import numpy as np
import pytest
import symcone
from pytest import approx
from scipy import sparse
from symcone import Cone, Problem, Solution, Status


def ring(n, kind):
    """Minimise the sum of the real parts of Y[i, i + 1] and Y[0, n - 1], with a unit diagonal."""
    size = n * n if kind == "hermitian_psd" else n * (n + 1) // 2
    diagonal = np.array([j * (j + 3) // 2 for j in range(n)])
    b = np.zeros(size)
    b[[*(diagonal[1:] - 1), diagonal[-2] + 1]] = 0.5
    a = sparse.csc_array((np.ones(n), (diagonal, np.arange(n))), shape=(size, n))
    return Problem(c=np.ones(n), A=a, b=b, cones=[Cone(kind, n)])


@pytest.mark.parametrize("kind", ["psd", "hermitian_psd"])
def test_the_factor_is_the_solution(kind):
    n = 101
    problem = ring(n, kind)
    result = symcone.solve(problem, engine="low-rank", multiplier="factor")
    assert (result.status, result.method.engine) == (Status.OPTIMAL, "low-rank")
    r = result.low_rank[0]
    assert np.iscomplexobj(r) == (kind == "hermitian_psd")
    y = r @ r.conj().T
    assert np.diag(y) == approx(1)
    assert np.diag(y, 1).real == approx(-np.cos(np.pi / n), abs=1e-5)
    assert len(result.y) == len(result.rows) < 4 * n

    assert symcone.check(problem, result).status == Status.OPTIMAL
    assert symcone.check(problem, Solution(x=result.x, low_rank={0: r})).status == Status.OPTIMAL
    assert (
        symcone.check(problem, Solution(x=result.x, low_rank={0: 2 * r})).status != Status.OPTIMAL
    )
    with pytest.raises(ValueError, match="101 rows"):
        symcone.check(problem, Solution(x=result.x, low_rank={0: r[1:]}))


def test_by_default_there_is_no_factor():
    result = symcone.solve(ring(101, "psd"), engine="low-rank")
    assert (result.low_rank, len(result.rows), len(result.y)) == ({}, 0, 101 * 51)
