"""Exponential and power cones, from Python."""

from fractions import Fraction

import numpy as np
import pytest
import symcone
from pytest import approx
from symcone import Cone, Problem


@pytest.mark.parametrize(
    ("cone", "first_two", "sign", "third"),
    [
        (Cone("exponential", 3), [3, 2], 1, 2 * np.exp(1.5)),
        (Cone("dual_exponential", 3), [-2, 3], 1, 2 * np.exp(-2.5)),
        (Cone("power", 3, exponent=Fraction(1, 3)), [8, 27], -1, 18),
        (Cone("dual_power", 3, exponent=0.25), [4, 0.75], -1, 2),
    ],
)
def test_the_third_coordinate_reaches_the_boundary(cone, first_two, sign, third):
    on_rows = Problem([sign], A=[[0], [0], [1]], b=[*first_two, 0], cones=[cone])
    on_variables = Problem(
        [0, 0, sign], A=-np.eye(2, 3), b=first_two, cones=[Cone("zero", 2)], variable_cones=[cone]
    )
    for problem in (on_rows, on_variables):
        assert symcone.solve(problem).x[-1] == approx(third, rel=1e-6)
    assert on_rows.cones[0].kind == cone.kind
    assert Fraction(on_rows.cones[0].exponent) == cone.exponent


def test_a_solver_follows_new_data():
    def logarithm_of(value):
        return [0, 1, value]

    cones = [Cone("exponential", 3)]
    solver = symcone.Solver(Problem([-1], A=[[1], [0], [0]], b=logarithm_of(1), cones=cones))
    for value in (2, 2.1, 500, 1e-3):
        solver.update(b=logarithm_of(value))
        assert solver.solve().x[0] == approx(np.log(value), abs=1e-4)


@pytest.mark.parametrize(
    ("cone", "words"),
    [
        (Cone("power", 3), "between 0 and 1"),
        (Cone("dual_power", 3, exponent=1), "between 0 and 1"),
        (Cone("exponential", 3, exponent=0.5), "has an exponent"),
        (Cone("exponential", 6), "expected 3"),
    ],
)
def test_a_bad_cone_is_refused(cone, words):
    with pytest.raises(ValueError, match=words):
        symcone.solve(Problem(np.zeros(cone.size), variable_cones=[cone]))
