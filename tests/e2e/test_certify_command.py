"""`symcone certify`."""

import json
import re
from fractions import Fraction

import pytest
from exact_checker import check, read_sdpa
from programs import (
    CASES,
    EXAMPLES,
    MAXCUT,
    ROOT,
    SYMCONE,
    assert_refused,
    needs_wide,
    output_of,
    run,
)

SQRT2 = EXAMPLES / "sqrt2.dat-s"


def certify(*arguments, code=0):
    child = run(SYMCONE, "certify", *arguments, "--quiet", "--json", "-")
    assert child.returncode == code, child.stdout + child.stderr
    return json.loads(child.stdout)


def claims(report):
    bounds = {side: Fraction(report[side]) for side in ("lower", "upper") if report[side]}
    return bounds | {key: True for key in ("primal_infeasible", "dual_infeasible") if report[key]}


def bisection(path):
    """Halving a path of six vertices. The dual's J•Y = 0 leaves it no interior."""
    lines = ["7", "1", "6", "0 1 1 1 1 1 1"]
    for i in range(1, 7):
        lines += [f"0 1 {i} {i} {-0.25 if i in (1, 6) else -0.5}", f"{i + 1} 1 {i} {i} 1"]
        lines += [f"0 1 {i} {i + 1} 0.25"] * (i < 6) + [f"1 1 {i} {j} 1" for j in range(i, 7)]
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.skipif(not needs_wide.args[0], reason="built with wide precision")
def test_a_build_without_wide_precision_says_so():
    assert_refused(run(SYMCONE, "certify", SQRT2, "--quiet"), "SYMCONE_WIDE")


@needs_wide
@pytest.mark.parametrize("digits", [7, 14, 32, 400])
def test_a_smaller_tolerance_gives_tighter_bounds(digits):
    bounds = claims(certify(SQRT2, "--tol", f"1e-{digits}"))
    assert bounds["lower"] ** 2 < 2 < bounds["upper"] ** 2
    assert bounds["upper"] - bounds["lower"] < Fraction(100, 10**digits)


@needs_wide
@pytest.mark.parametrize("name", ["sqrt2", "maxcut", "theta", "infeasible", "bisection"])
def test_the_exact_checker_accepts_witnesses_and_rejects_altered_ones(name, tmp_path):
    path = bisection(tmp_path / "p.dat-s") if name == "bisection" else EXAMPLES / f"{name}.dat-s"
    data, saved = read_sdpa(path.read_text()), tmp_path / "witness.json"
    proved = claims(certify(path, "--witness", saved))
    assert len(proved) == (1 if name == "infeasible" else 2)
    text = saved.read_text()
    assert check(data, text) == claims(certify(path, "--check", saved)) == proved

    def moved(part, by):
        part["point"][0] = str(Fraction(part["point"][0]) + by)

    changes = {
        "primal_infeasible": [lambda part: moved(part, Fraction(1, 10**40))],
        "dual": [lambda part: moved(part, Fraction(1, 10**40)), lambda part: part["point"].pop()],
        "primal": [
            lambda part: part.update(
                point=[str(Fraction(v) - Fraction(1, 100)) for v in part["point"]]
            ),
            lambda part: part.update(
                objective_at_most=str(float(part["objective_at_most"]) - 1e-9)
            ),
        ],
    }
    for claim in json.loads(text).keys() & changes.keys():
        for change in changes[claim]:
            witness = json.loads(text)
            change(witness[claim])
            saved.write_text(json.dumps(witness))
            left = check(data, saved.read_text())
            assert len(left) == len(proved) - 1
            report = certify(path, "--check", saved, code=0 if left else 1)
            assert claims(report) == left
            assert "is rejected" in report["advice"]


@needs_wide
def test_a_side_without_an_interior_is_proved_on_its_face(tmp_path):
    saved = tmp_path / "witness.json"
    bounds = claims(certify(bisection(tmp_path / "p.dat-s"), "--witness", saved))
    assert 0 <= bounds["upper"] - bounds["lower"] < 1e-5
    assert len(json.loads(saved.read_text())["dual"]["null_vectors"]) == 1


@needs_wide
def test_a_side_without_a_rational_point_has_no_proof(tmp_path):
    """Both [x 2; 2 2x] and [2 x; x 1] are semidefinite only at x = √2."""
    path = tmp_path / "p.dat-s"
    blocks = "0 1 1 2 -2\n1 1 1 1 1\n1 1 2 2 2\n0 2 1 1 -2\n0 2 2 2 -1\n1 2 1 2 1\n"
    path.write_text("1\n2\n2 2\n1\n" + blocks)
    report = certify(path)
    assert report["upper"] is None
    assert "An upper bound has no proof" in report["advice"]
    assert 1.99 < Fraction(report["lower"]) ** 2 < 2


@needs_wide
@pytest.mark.parametrize(
    ("name", "flags"),
    [("s.sol", []), ("s.json", ["--engine", "low-rank", "--multiplier", "factor"])],
)
def test_a_saved_solution_needs_no_solve(name, flags, tmp_path):
    output_of(SYMCONE, "solve", MAXCUT, "--solution", tmp_path / name, *flags)
    report = certify(MAXCUT, tmp_path / name)
    lower, upper = ((8 * Fraction(report[side]) - 25) ** 2 for side in ("lower", "upper"))
    assert 124.999 < lower < 125 < upper < 125.001
    assert report["solve_seconds"] == 0


@needs_wide
def test_sums_that_a_file_implies_are_exact(tmp_path):
    """The far side of the range, 10¹⁵ + 1/16, is no double."""
    path = tmp_path / "p.mps"
    path.write_text(
        "NAME\nOBJSENSE\n MAX\nROWS\n N o\n G r\nCOLUMNS\n x o 1 r 1\n"
        "RHS\n b r 1e15 o 1e15\nRANGES\n g r 0.0625\nENDATA\n"
    )
    bounds = claims(certify(path, "--tol", "1e-20"))
    assert bounds["lower"] <= Fraction(1, 16) <= bounds["upper"]


@needs_wide
def test_a_number_that_the_reader_may_round_is_refused(tmp_path):
    path = tmp_path / "p.mps"
    path.write_text(
        "NAME\nROWS\n N o\n E r\nCOLUMNS\n x o 1 r 1\nRHS\n b r 1\nRANGES\n g r -1e-400\nENDATA\n"
    )
    child = run(SYMCONE, "certify", path)
    assert child.returncode == 2
    assert "as it is written" in child.stderr


@needs_wide
def test_refusals(tmp_path):
    def refused(*arguments):
        return run(SYMCONE, "certify", *arguments, "--quiet")

    assert_refused(refused(EXAMPLES / "design.dat-s", "--logdet", "1=1"), "log-det")
    assert_refused(refused(SQRT2, "--check", tmp_path / "absent"), "absent", "No such file")
    assert_refused(refused(SQRT2, "--check", SQRT2), "malformed")
    assert_refused(refused(SQRT2, "--check", "a", "--witness", "b"), "excludes")
    copy = tmp_path / "p.dat-s"
    copy.write_text(SQRT2.read_text())
    assert_refused(refused(copy, "--witness", copy), "same file")
    for name in ("vectorised-matrix.cbf", "ellipse.mps"):
        child = refused(CASES / "as-saved" / name)
        assert child.returncode == 2
        assert "as it is written" in child.stderr
    part = {"objective_at_most": "2", "null_vectors": []}
    for value in ("1/0", "1e999999999", "0x10", "1 2", 1.5):
        witness = {"format": "symcone-witness", "version": 1, "primal": part | {"point": [value]}}
        (tmp_path / "w.json").write_text(json.dumps(witness))
        assert_refused(refused(SQRT2, "--check", tmp_path / "w.json"), "w.json")


@needs_wide
def test_the_worked_proof_of_the_manual(tmp_path):
    page = (ROOT / "docs/certify.md").read_text()
    (tmp_path / "w.json").write_text(re.search(r"```json\n(.*?)```", page, re.S)[1])
    printed = output_of(SYMCONE, "certify", SQRT2, "--check", tmp_path / "w.json")
    lines = re.findall(r"^    ((?:Lower|Upper) bound .*\n)", page, re.M)
    assert len(lines) == 2
    assert "".join(lines) in printed
    (tmp_path / "examples").symlink_to(EXAMPLES)
    for command in re.findall(r"^    symcone (\w+ examples/.*?)(?:  .*)?$", page, re.M):
        output_of(SYMCONE, *command.split(), cwd=tmp_path)
