"""What people read of a result, and what they keep of a problem."""

import copy
import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import symcone
from symcone import Cone, Problem

ROOT = Path(__file__).resolve().parents[2]
DIET = symcone.read_problem(ROOT / "examples/diet.mps")
DISC = Problem([1, 1], [[0, 0], [1, 0], [0, 1]], [1, 0, 0], [Cone("second_order", 3)])


def test_a_pickled_problem_keeps_its_names_and_its_digits():
    exact = Problem([Fraction(1, 3)], [["0.1"]], [-1], [Cone("nonnegative", 1)], P=[[2]], c0="0.7")
    for problem in DIET, exact:
        texts = set()
        for same in problem, pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem):
            assert (same.constraint_names, same.c0) == (problem.constraint_names, problem.c0)
            assert pickle.dumps(same) == pickle.dumps(problem)
            texts.add(symcone.solve(same).exact(str).primal_objective)
        assert len(texts) == 1
    assert b"1/3" in pickle.dumps(exact)


def test_the_log_has_the_problem_and_the_final_errors(capsys):
    symcone.solve(DISC, verbose=True)
    log = capsys.readouterr().out
    assert log.startswith("Variables         2 free\nConstraints       1 second_order cone of")
    assert "DIMACS errors" in log and "Primal objective  -1.41421" in log


def test_a_result_prints_as_text_and_as_html():
    result = symcone.solve(DISC)
    for shown in result, result.exact(str), result.exact(Fraction), result.exact(Decimal):
        assert repr(shown).startswith("Status            optimal\nPrimal objective  -")
    page = dataclasses.replace(result, advice="<b>")._repr_html_()
    assert page.startswith("<table>") and "&lt;b&gt;" in page and "<b>" not in page


def test_a_result_plots_each_iteration():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    seen = []
    result = pickle.loads(pickle.dumps(symcone.solve(DISC, callback=seen.append)))
    gap = result.plot(figure.subplots()).lines[2]
    assert gap.get_label() == "Gap"
    assert gap.get_xydata().tolist() == [[now.number, abs(now.gap)] for now in seen]


def test_a_conflict_by_number(capsys):
    # x ≥ 0, with x₀ + x₁ ≤ 9, x₁ ≤ -1 and x₀ ≥ 1.
    signs = [Cone("nonnegative", 2)]
    rows = [[-1, -1], [0, -1], [1, 0]], [9, -1, -1], [Cone("nonnegative", 3)]
    problem = Problem([1, 1], *rows, variable_cones=signs)
    conflict = symcone.find_conflict(problem, symcone.solve(problem, verbose=True))
    assert conflict.irreducible
    assert conflict.members[1] == symcone.ConflictMember("variable 1 >= 0", True, 1, 1)
    assert "Conflict          row 1; variable 1 >= 0" in capsys.readouterr().out
    with pytest.raises(ValueError, match="no certificate"):
        symcone.find_conflict(DISC, symcone.solve(DISC))
