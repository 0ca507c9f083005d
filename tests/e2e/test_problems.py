"""Problems with known outcomes: the examples, awkward files, and a quick part of SDPLIB."""

import gzip
import math
import os
import re
from decimal import Decimal, localcontext

import pytest
from programs import (
    BUILD,
    CASES,
    EXAMPLES,
    MAXCUT,
    MAXCUT_OPTIMUM,
    ROOT,
    SYMCONE,
    assert_optimal,
    assert_outcome,
    assert_refused,
    needs_wide,
    output_of,
    read_optima,
    run,
    solve,
)

OPTIMA = {
    "design.dat-s": math.log(27 / 4),
    "diet.mps": 34 / 5,
    "distance.cbf": 2 * math.sqrt(3),
    "geometric.cbf": 3 * 2 ** (1 / 3),
    "maxcut.dat-s": MAXCUT_OPTIMUM,
    "portfolio.qps": 4 / 7,
    "sqrt2.dat-s": math.sqrt(2),
    "theta.dat-s": math.sqrt(5),
}
PUBLIC = ROOT.parent / "shared/problems"
QUICK_SDPLIB = ["arch0", "control1", "control2", "infd1", "infp1", "mcp100", "theta1", "truss4"]


@pytest.mark.parametrize("name", OPTIMA)
def test_example_has_the_optimum_that_it_states(name):
    text = (EXAMPLES / name).read_text()
    assert float(re.search(r"Optimum: .* = (\S+)", text)[1]) == pytest.approx(OPTIMA[name])
    flags = re.findall(r"--logdet \d=\d", text)
    assert_optimal(solve(EXAMPLES / name, *" ".join(flags).split()), OPTIMA[name])


def test_every_example_is_tested():
    files = [path for path in EXAMPLES.iterdir() if path.is_file()]
    problems = {path.name for path in files if path.suffix not in (".cpp", ".txt")}
    assert problems == {*OPTIMA, "infeasible.dat-s"}


def test_infeasible_example_has_a_certificate_that_checks(tmp_path):
    problem, certificate = EXAMPLES / "infeasible.dat-s", tmp_path / "y.sol"
    assert solve(problem, "--solution", certificate)["status"] == "primal_infeasible"
    assert "primal_infeasible" in output_of(SYMCONE, "check", problem, certificate)


@needs_wide
def test_square_root_of_two_to_390_digits(tmp_path):
    problem, solution = EXAMPLES / "sqrt2.dat-s", tmp_path / "x.sol"
    log = output_of(SYMCONE, "solve", problem, "--tol", "1e-400", "--solution", solution)
    with localcontext(prec=500):
        for value in re.search(r"Primal objective +(\S+)", log)[1], solution.read_text().split()[0]:
            assert abs(Decimal(value) - Decimal(2).sqrt()) < Decimal("1e-390")
    assert re.search(r"DIMACS errors .* \d\.\de-4\d\d", log)
    assert "optimal" in output_of(SYMCONE, "check", problem, solution, "--tol", "1e-400")


def test_eigenvalue_program():
    status, value = output_of(BUILD / "bin/example_eigenvalue").split()
    assert (status, float(value)) == ("optimal", pytest.approx(2 + 2 * math.cos(math.pi / 10)))


def test_resume_program():
    stop, status, value = output_of(BUILD / "bin/example_resume", MAXCUT).split()[-3:]
    assert (stop, status, float(value)) == ("interrupted", "optimal", pytest.approx(MAXCUT_OPTIMUM))


@pytest.mark.parametrize(("name", "expected"), read_optima(CASES).items())
def test_case(name, expected):
    if expected == "refused":
        child = run(SYMCONE, "solve", CASES / name, "--quiet")
        assert_refused(child, CASES / name)
        assert child.stdout == ""
    else:
        assert_outcome(CASES / name, expected, tolerance=1e-5)


def test_hdf5_file_from_a_pipe_and_cut_off(tmp_path):
    whole = gzip.decompress((CASES / "as-saved/hdf5.mat.gz").read_bytes())
    env = os.environ | {"TMPDIR": str(tmp_path)}
    assert_optimal(solve("-", input=whole.decode("latin-1"), encoding="latin-1", env=env), 1)
    assert not list(tmp_path.iterdir())
    (tmp_path / "a.mat").write_bytes(whole[: len(whole) // 2])
    assert_refused(run(SYMCONE, "solve", tmp_path / "a.mat"), "cut off or damaged")


@pytest.mark.skipif(not PUBLIC.exists(), reason="../shared is absent")
@pytest.mark.parametrize("name", QUICK_SDPLIB)
def test_sdplib(name):
    file = f"sdplib/{name}.dat-s.gz"
    assert_outcome(PUBLIC / file, read_optima(PUBLIC)[file], tolerance=1e-5)
