"""Proved bounds, against exact optima and against a checker that shares no code with symcone.

For a long run: SYMCONE_TRIALS=10000 pytest -s tests/python/test_certify.py -k never_false
"""

import json
import os
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
import symcone
from exact_checker import Data, check
from planted_exactly import as_problem, planted
from programs import CASES, EXAMPLES, needs_wide
from symcone import Cone, Problem, Solution

pytestmark = needs_wide
FIRST_SEED = int(os.environ.get("SYMCONE_SEED", "0"))
TRIALS = int(os.environ.get("SYMCONE_TRIALS", "150"))


def claims(proof):
    """In the checker's terms."""
    bounds = {"lower": proof.lower, "upper": proof.upper}
    rays = [name for name in ("primal_infeasible", "dual_infeasible") if getattr(proof, name)]
    proved = {name: Fraction(bound) for name, bound in bounds.items() if bound is not None}
    return proved | dict.fromkeys(rays, True)


def handed_in(case, kind, rng):
    def disturbed(vector):
        size = Fraction(10) ** -rng.choice((2, 6, 10, 15, 30))
        return [v + size * rng.randint(-9, 9) * (abs(v) or 1) for v in vector]

    def wrong(vector):
        return [rng.gauss(0, 10) * rng.choice((0, 1, 1, 1)) for _ in vector]

    change = {"exact": list, "disturbed": disturbed, "wrong": wrong}.get(kind)
    return change and Solution(x=change(case.x), y=change(case.y))


def test_a_bound_is_never_false():
    tally = Counter()
    for seed in range(FIRST_SEED, FIRST_SEED + TRIALS):
        case, rng = planted(seed), random.Random(-seed)
        kind = ("none", "none", "exact", "disturbed", "disturbed", "wrong")[seed % 6]
        proof = symcone.certify(case.problem, handed_in(case, kind, rng), threads=1)
        proved = claims(proof)
        assert proved.keys() <= {"lower", "upper"}, seed
        lower, upper = (proved.get(side, case.optimum) for side in ("lower", "upper"))
        assert lower <= case.optimum <= upper, seed
        assert check(case.data, proof.witness) == proved, seed
        assert len(proved) == 2 or "has no proof" in proof.advice, seed
        narrow = len(proved) == 2 and upper - lower <= (1 + abs(case.optimum)) / 10**5
        assert narrow or kind != "exact", seed
        tally[kind, "narrow" if narrow else f"{len(proved)} bounds"] += 1
    print(*sorted(tally.items()), sep="\n")
    assert tally["none", "narrow"] >= 0.8 * TRIALS / 3


@pytest.mark.parametrize("seed", range(40))
def test_both_checkers_agree_on_altered_witnesses(seed):
    """The planted points are on the boundary, so the least change can make them infeasible."""
    case, rng = planted(seed), random.Random(seed)
    problem = case.problem
    text = symcone.certify(problem, Solution(x=case.x, y=case.y)).witness
    assert len(claims(symcone.check_witness(problem, text))) == 2
    for _ in range(10):
        witness = json.loads(text)
        part = witness[rng.choice(("primal", "dual"))]
        at = rng.randrange(len(part["point"]))
        change = rng.choice((1, -1)) * Fraction(10) ** -rng.choice((0, 8, 17, 40))
        part["point"][at] = str(Fraction(part["point"][at]) + change)
        part["objective_at_most"] = "1e99"
        altered = json.dumps(witness)
        assert claims(symcone.check_witness(problem, altered)) == check(case.data, altered)


def test_a_float_and_a_decimal_are_different_problems():
    """x ≥ 1/10 and x ≤ top."""

    def proof(top):
        return symcone.certify(Problem([1], [[1], [-1]], ["-0.1", top], [Cone("nonnegative", 2)]))

    assert proof("0.1").upper == Decimal("0.1")
    assert proof(0.1).upper >= Decimal("0.1")
    assert proof("0.0999999999999999999999999").upper is None


def test_a_barely_nonconvex_objective_has_no_lower_bound():
    almost = "1.00000000000000000001"
    proof = symcone.certify(Problem([0, 0], P=[[1, almost], [almost, 1]]))
    assert proof.lower is None
    assert "convex" in proof.advice
    assert symcone.certify(Problem([0, 0], P=[[1, 1], [1, 1]])).lower == 0


@pytest.mark.parametrize("given", [False, True])
def test_infeasibility(given):
    third = Fraction(1, 3)
    cones = [("second_order", 2), ("zero", 1)]
    empty = Data(cones, [("free", 1)], {(1, 0): 1, (2, 0): third}, [1, 0, -1], [1])
    a = {(0, 0): third, (0, 1): -1}
    endless = Data([("zero", 1)], [("nonnegative", 3)], a, [1], [1, 0, 0], {(2, 2): -1}, 0, True)
    for data, status in (empty, "primal_infeasible"), (endless, "dual_infeasible"):
        problem = as_problem(data)
        proof = symcone.certify(problem, symcone.solve(problem) if given else None)
        assert claims(proof) == check(data, proof.witness) == {status: True}
        assert (proof.solve_seconds == 0) == given


@pytest.mark.parametrize(
    ("kind", "ray"), [("second_order", [5, 3, 4]), ("rotated_second_order", [0, 1, 0])]
)
def test_a_second_order_cone_that_is_cut_to_a_ray(kind, ray):
    """An equality with the opposite ray as its normal leaves x = t × ray, and another fixes t."""
    normal = [5, -3, -4] if kind == "second_order" else [1, 0, 0]
    rows = [[*normal, 0], [0, 3, 0, 1]]
    cones = [Cone(kind, 3), Cone("nonnegative", 1)]
    problem = Problem([0, -1, 0, 0], rows, [0, -1], [Cone("zero", 2)], variable_cones=cones)
    proof = symcone.certify(problem)
    assert Fraction(proof.lower) <= Fraction(-1, 3) <= Fraction(proof.upper) < -0.3333
    x = [Fraction(value) for value in json.loads(proof.witness)["primal"]["point"]]
    assert [value * ray[1] for value in x[:3]] == [value * x[1] for value in ray]


def test_a_good_solution_needs_no_solve():
    problem = symcone.read_problem(EXAMPLES / "theta.dat-s")
    proof = symcone.certify(problem, symcone.solve(problem), callback=pytest.fail)
    assert proof.lower**2 < 5 < proof.upper**2
    assert proof.upper - proof.lower < 1e-5


def test_a_callback_can_stop_it():
    proof = symcone.certify(
        symcone.read_problem(EXAMPLES / "theta.dat-s"), callback=lambda _: False
    )
    assert claims(proof) == {}
    assert "interrupted" in proof.advice


@pytest.mark.parametrize(
    ("cone", "name"),
    [
        (Cone("exponential", 3), "exponential"),
        (Cone("dual_power", 3, exponent=0.5), "dual_power"),
        (Cone("nonnegative", 3, logdet_weight=1), "log-det"),
    ],
)
def test_other_cones_are_refused_by_name(cone, name):
    with pytest.raises(ValueError, match=name):
        symcone.certify(Problem([1, 1, 1], variable_cones=[cone]))


def test_a_file_that_was_rounded_is_refused():
    with pytest.warns(UserWarning, match="double precision"):
        problem = symcone.read_problem(CASES / "as-saved/vectorised-matrix.cbf")
    with pytest.raises(ValueError, match="as it is written"):
        symcone.certify(problem)
