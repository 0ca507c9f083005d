"""The generated relaxations have known values, and show the reductions that they are there for."""

import math
import sys

import pytest
from programs import ROOT, SYMCONE, output_of, solve


@pytest.fixture
def generated(tmp_path):
    def generate(*words):
        path = tmp_path / "generated.dat-s"
        output_of(sys.executable, ROOT / "bench/generate.py", *words, "-o", path)
        return path

    return generate


@pytest.mark.parametrize(("bits", "distance", "bound"), [(7, 3, 16), (6, 4, 4), (5, 2, 16)])
def test_a_code_bound_becomes_delsartes_linear_program(generated, bits, distance, bound):
    path = generated("code", bits, distance)
    assert "blocks of order up to 1\n" in output_of(SYMCONE, "info", path)
    assert "symmetry" not in output_of(SYMCONE, "info", path, "--symmetry", "off")
    assert solve(path)["primal_objective"] == pytest.approx(bound, rel=1e-6)


@pytest.mark.parametrize(("settings", "level"), [(2, 3), (3, 2), (5, 2)])
def test_the_npa_bound_is_tsirelsons(generated, settings, level):
    path = generated("npa", settings, level)
    assert "Permutation symmetry" in output_of(SYMCONE, "info", path)
    bound = 2 * settings * math.cos(math.pi / (2 * settings))
    assert solve(path)["primal_objective"] == pytest.approx(-bound, rel=1e-6)


def test_lasserres_bounds_rise_and_need_only_double(generated):
    reports = [solve(generated("lasserre", 3, order)) for order in (2, 4)]
    assert [report["precision"] for report in reports] == ["double"] * 2
    assert reports[1]["method"]["formulation"] == "embedding"
    assert reports[0]["primal_objective"] <= reports[1]["primal_objective"] + 1e-6
