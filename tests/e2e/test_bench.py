"""The race reads each real solver's figures. No time is judged here."""

import gzip
import math
import shutil
import sys

import pytest
from programs import EXAMPLES, ROOT, SYMCONE, output_of, solve

SOLVERS = ["symcone", "sdpa", "csdp", "dsdp"]

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["sdpa", "csdp", "dsdp5"])), reason="a peer is not installed"
)


def race(*files):
    """The script's output, and the iterations and error of each row."""
    printed = output_of(sys.executable, ROOT / "bench/versus_sdp.py", "--symcone", SYMCONE, *files)
    rows = [line.split("\t") for line in printed.splitlines()[1:] if not line.startswith("#")]
    assert [row[1] for row in rows] == SOLVERS
    return printed, {row[1]: (int(row[4]), float(row[5])) for row in rows}


def test_every_solver_solves_a_gzipped_file(tmp_path):
    packed = tmp_path / "maxcut.dat-s.gz"
    text = output_of(sys.executable, ROOT / "bench/generate.py", "maxcut-grid", 4, 5)
    packed.write_bytes(gzip.compress(text.encode()))
    _, figures = race(packed)
    for iterations, error in figures.values():
        assert 3 <= iterations <= 50
        assert 0 < error <= 1e-6
    report = solve(packed)
    worst = pytest.approx(max(map(abs, report["dimacs"])), rel=1e-3)
    assert figures["symcone"] == (report["iterations"], worst)


def test_an_infeasible_problem_and_a_missing_file_do_not_count(tmp_path):
    printed, figures = race(tmp_path / "absent.dat-s", EXAMPLES / "infeasible.dat-s")
    assert "absent.dat-s is left out" in printed
    assert "speed-up" not in printed
    assert figures["symcone"][1] == math.inf
    assert all(error > 1e-6 for _, error in figures.values())
