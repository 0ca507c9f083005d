"""The low-rank engine and its factor on the command line."""

import json
import sys

import pytest
from programs import EXAMPLES, MAXCUT, ROOT, SYMCONE, assert_refused, output_of, run, solve


@pytest.fixture
def grid(tmp_path):
    path = tmp_path / "grid.dat-s"
    output_of(sys.executable, ROOT / "bench/generate.py", "maxcut-grid", 50, 60, "-o", path)
    return path


def test_a_factor_fits_where_the_matrix_does_not(grid, tmp_path):
    saved = tmp_path / "cut.json"
    flags = ["--memory-limit", "60M", "--solution", saved]
    assert_refused(run(SYMCONE, "solve", grid, *flags), "--multiplier factor")
    cold = solve(grid, *flags, "--multiplier", "factor")
    assert cold["method"]["engine"] == "low-rank"
    solution = json.loads(saved.read_text())
    (factor,) = solution["low_rank"]
    assert (solution["version"], len(factor["real"])) == (3, 3000 * factor["rank"])
    assert "optimal" in output_of(SYMCONE, "check", grid, saved, "--memory-limit", "60M")
    assert solve(grid, "--initial", saved)["iterations"] < cold["iterations"] / 2


def test_info_says_why(grid):
    assert "The low-rank engine goes first" in output_of(SYMCONE, "info", grid)
    assert "Not the low-rank engine" in output_of(SYMCONE, "info", grid, "--tol", "1e-12")


def test_a_problem_that_does_not_fit_is_refused():
    child = run(SYMCONE, "solve", EXAMPLES / "portfolio.qps", "--engine", "low-rank")
    assert_refused(child, "low-rank engine", "quadratic")


@pytest.mark.parametrize(
    ("factors", "cause"),
    [
        ([1], "a list of factors"),
        ([{"cone": 0, "rank": 1.5}], "a whole number"),
        ([{"cone": 0, "rank": 1, "real": [[1]]}], "a list of factors"),
        ([{"cone": 1, "rank": 1, "real": [1] * 5}], "matrix constraint cones"),
        ([{"cone": 0, "rank": 2, "real": [1] * 5}], "5 rows"),
    ],
)
def test_a_bad_factor_is_refused(tmp_path, factors, cause):
    path = tmp_path / "bad.json"
    path.write_text(json.dumps({"version": 3, "x": [1] * 5, "low_rank": factors}))
    assert_refused(run(SYMCONE, "check", MAXCUT, path), cause)
