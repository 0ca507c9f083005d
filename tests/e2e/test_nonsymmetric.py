"""Exponential and power cones through the program: files, digits, certificates and checkpoints."""

import json
import math
from decimal import Decimal, localcontext

import pytest
from programs import (
    EXAMPLES,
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

GEOMETRIC = EXAMPLES / "geometric.cbf"
PUBLIC = ROOT.parent / "shared/problems"


def with_one_unknown(path, cone, values, *, on_rows, weights=(), sense="MAX"):
    """A vector in the cone, with these values but for the one that is None: the objective."""
    n, unknown = len(values), values.index(None)
    known = [(i, value) for i, value in enumerate(values) if value is not None]
    lines = ["VER", 3]
    if weights:
        section = "POW*CONES" if cone.endswith("*") else "POWCONES"
        lines += [section, f"2 {len(weights) + 1}", 1, 1, len(weights), *weights]
    lines += ["OBJSENSE", sense]
    if on_rows:
        lines += ["VAR", "1 1", "F 1", "CON", f"{n} 1", f"{cone} {n}", "OBJACOORD", 1, "0 1"]
        lines += ["ACOORD", 1, f"{unknown} 0 1", "BCOORD", n - 1, *(f"{i} {v}" for i, v in known)]
    else:
        lines += ["VAR", f"{n} 1", f"{cone} {n}", "CON", f"{n - 1} 1", f"L= {n - 1}"]
        lines += ["OBJACOORD", 1, f"{unknown} 1"]
        lines += ["ACOORD", n - 1, *(f"{k} {i} 1" for k, (i, _) in enumerate(known))]
        lines += ["BCOORD", n - 1, *(f"{k} {-v}" for k, (_, v) in enumerate(known))]
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def mean(values, weights, dual=False):
    shares = [w / sum(weights) for w in weights]
    return math.prod((v / w if dual else v) ** w for v, w in zip(values, shares, strict=True))


@pytest.mark.parametrize("on_rows", [False, True])
@pytest.mark.parametrize(
    ("cone", "weights", "values", "optimum"),
    [
        ("EXP", (), [7, 2, None], 2 * math.log(3.5)),
        ("EXP*", (), [0.1, 3, None], -0.0),
        ("EXP*", (), [0.1, -3, None], None),
        ("@1:POW", (1, 2), [2, 5, None], mean([2, 5], [1, 2])),
        ("@1:POW*", (0.3, 0.7), [2, 5, None], mean([2, 5], [3, 7], True)),
        ("@1:POW", (1, 2, 3, 4, 5), [2, 5, 3, 1, 4, None], mean([2, 5, 3, 1, 4], range(1, 6))),
        ("@1:POW*", (3, 1, 2), [2, 5, 3, None], mean([2, 5, 3], [3, 1, 2], True)),
        ("@1:POW", (3, 1), [2, 5, 1, None], math.sqrt(mean([2, 5], [3, 1]) ** 2 - 1)),
        ("@1:POW*", (4,), [5, 3, None], 4),
    ],
)
def test_each_cone_of_cbf_is_read_and_written(tmp_path, cone, weights, values, optimum, on_rows):
    path = with_one_unknown(tmp_path / "a.cbf", cone, values, on_rows=on_rows, weights=weights)
    solution, copy = tmp_path / "a.json", tmp_path / "b.cbf"
    output_of(SYMCONE, "convert", path, copy)
    for file in (copy, path):
        report = solve(file, "--solution", solution)
        assert report["status"] in output_of(SYMCONE, "check", file, solution)
        if optimum is None:
            assert report["status"] == "primal_infeasible"
            continue
        assert_optimal(report, optimum)
        expected = [optimum] if on_rows else [*values[:-1], optimum]
        x = json.loads(solution.read_text())["x"]
        assert x[: len(expected)] == pytest.approx(expected, abs=1e-5)


def test_the_dual_exponential_cone_on_its_curved_boundary(tmp_path):
    path = with_one_unknown(tmp_path / "a.cbf", "EXP*", [None, 3, -2], on_rows=True, sense="MIN")
    assert_optimal(solve(path), 2 * math.exp(-1.5 - 1))


def test_a_power_cone_without_a_tail_is_an_orthant(tmp_path):
    path = with_one_unknown(
        tmp_path / "a.cbf", "@1:POW", [2, None], on_rows=True, weights=(1, 1), sense="MIN"
    )
    assert_optimal(solve(path), 0)


@needs_wide
def test_fifty_digits_of_a_geometric_program_and_of_a_converted_power_cone(tmp_path):
    power = with_one_unknown(
        tmp_path / "a.cbf", "@1:POW", [27 * 2, 27, None], on_rows=False, weights=(1, 2)
    )
    output_of(SYMCONE, "convert", power, tmp_path / "b.cbf")
    for path, factor in ((GEOMETRIC, 3), (tmp_path / "b.cbf", 27)):
        text = output_of(SYMCONE, "solve", path, "--tol", "1e-52", "--quiet", "--json", "-")
        report = json.loads(text, parse_float=Decimal)
        assert report["status"] == "optimal"
        with localcontext() as context:
            context.prec = 80
            ratio = Decimal(report["primal_objective"]) / (factor * 2 ** (Decimal(1) / 3))
            assert abs(ratio - 1) < Decimal("1e-50")


def test_other_formats_refuse_the_cone_and_name_cbf(tmp_path):
    assert_refused(run(SYMCONE, "convert", GEOMETRIC, tmp_path / "a.dat-s"), "exponential", "CBF")


def test_a_solution_names_the_exponent(tmp_path):
    path = with_one_unknown(
        tmp_path / "a.cbf", "@1:POW", [2, 5, None], on_rows=True, weights=(1, 3)
    )
    solve(path, "--solution", tmp_path / "a.json")
    cones = json.loads((tmp_path / "a.json").read_text())["constraint_cones"]
    assert cones == [{"kind": "power", "size": 3, "exponent": 0.25}]


def test_a_checkpoint_resumes_exactly_and_knows_its_exponent(tmp_path):
    def power(name, weights):
        return with_one_unknown(
            tmp_path / name, "@1:POW", [2, 5, None], on_rows=True, weights=weights
        )

    for path in (GEOMETRIC, power("a.cbf", (1, 3))):
        flags = ("--checkpoint", tmp_path / f"{path.stem}.checkpoint")
        assert solve(path, *flags, "--max-iterations", 2, code=1)["status"] == "iteration_limit"
        if path != GEOMETRIC:
            assert_refused(run(SYMCONE, "solve", power("b.cbf", (1, 4)), *flags), "problem")
        assert solve(path, *flags)["dimacs"] == solve(path)["dimacs"]


@pytest.mark.skipif(not (PUBLIC / "exp-pow").is_dir(), reason="the public problems are not there")
@pytest.mark.parametrize(
    "name",
    ["beck752", "gp_dave_1", "HMCR-n100-m400", "varun", pytest.param("isil01", marks=needs_wide)],
)
def test_public_problem(name):
    file = f"exp-pow/{name}.cbf.gz"
    assert_outcome(PUBLIC / file, read_optima(PUBLIC)[file], 1e-5)
