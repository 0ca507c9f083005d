"""Single models that once got a wrong answer, or none."""

import numpy as np
import pytest
from pytest import approx
from symcone import Cone, Problem, solve


@pytest.mark.parametrize("constant", [0, 1e6, 1e9])
def test_a_constant_in_the_objective_does_not_move_the_solution(constant):
    plane = [Cone("nonnegative", 2)]
    problem = Problem([2, 3], [[3, 1], [1, 2]], [-6, -4], plane, variable_cones=plane, c0=constant)
    result = solve(problem)
    assert result.status == "optimal"
    assert result.x == approx([1.6, 1.2], abs=1e-5)


def largest_ellipse(centre, half):
    """Maximise log det C over C and d, with ‖Ca‖ ≤ h - aᵀd for each side aᵀx ≤ h of a rectangle."""
    normals = np.vstack([np.eye(2), -np.eye(2)])
    heights = normals @ centre + np.r_[half, half]
    psd = Cone("psd", 2, logdet_weight=1)
    basis = np.array([psd.unpack(e) for e in np.eye(3)])
    rows, b = [np.eye(3, 5)], [np.zeros(3)]
    for a, h in zip(normals, heights, strict=True):
        rows += [np.r_[np.zeros(3), -a], np.c_[(basis @ a).T, np.zeros((2, 2))]]
        b += [[h], np.zeros(2)]
    cones = [psd] + [Cone("second_order", 3)] * 4
    return Problem(np.zeros(5), np.vstack(rows), np.concatenate(b), cones, maximize=True)


def test_an_ellipse_in_map_coordinates_is_about_as_easy_as_at_the_origin():
    near, far = (solve(largest_ellipse(at, [20, 35])) for at in ([0, 0], [430000, 5710000]))
    for result in (near, far):
        assert result.status == "optimal"
        assert result.primal_objective == approx(np.log(20 * 35), abs=1e-5)
    assert far.iterations <= 2 * near.iterations


def test_a_likelihood_with_too_few_samples_is_unbounded():
    """S v = 0 for v = (1, 1, -1), so X = I + t vvᵀ lowers trace(SX) - log det X without end."""
    samples = np.array([[1, 2, 3], [2, -1, 1]])
    S = samples.T @ samples
    psd = Cone("psd", 3, logdet_weight=1)
    result = solve(Problem(psd.pack(2 * S - np.diag(np.diag(S))), np.eye(6), np.zeros(6), [psd]))
    assert result.status == "dual_infeasible"
