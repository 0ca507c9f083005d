"""The CVXPY examples run, and find what theory says."""

import runpy
from pathlib import Path

from pytest import approx

GALLERY = Path(__file__).resolve().parents[2] / "examples/cvxpy"


def run(name):
    return runpy.run_path(GALLERY / f"{name}.py")


def test_control():
    assert run("control")["gain"] == approx(1 / (0.2 * 0.99**0.5), rel=1e-5)


def test_quantum():
    assert run("quantum")["success"] == approx(2 / 3, abs=1e-6)


def test_power_flow():
    found = run("power_flow")
    assert found["mismatch"] < 1e-3
    assert 1.5 < found["p"].value.sum() < 1.6  # the load, and some losses


def test_graphical_lasso():
    assert run("graphical_lasso")["links"] == [[i, i + 1] for i in range(9)]


def test_portfolio():
    found = run("portfolio")
    assert 0 < found["risks"][0] < found["risks"][1] < found["risks"][2] < found["risks"][3]
    assert list(found["conflict"])[:2] == [found["budget"], found["goal"]]
