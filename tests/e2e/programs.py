"""Where the programs and problems are, and how the tests run them."""

import csv
import json
import math
import os
import re
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SYMCONE_BUILD", ROOT / "build/release"))
SYMCONE = BUILD / "bin/symcone"
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests/e2e/cases"
MAXCUT = EXAMPLES / "maxcut.dat-s"
MAXCUT_OPTIMUM = (25 + 5 * math.sqrt(5)) / 8
PATIENCE = 600  # seconds after which a program counts as hung

needs_wide = pytest.mark.skipif(
    os.environ.get("SYMCONE_HAS_MPFR") == "0", reason="built for double precision only"
)


def run(*command, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.run(
        [str(word) for word in command],
        text=True,
        errors="replace",
        timeout=PATIENCE,
        check=False,
        **(streams | options),
    )


def output_of(*command, **options):
    child = run(*command, **options)
    assert child.returncode == 0, child.stdout + child.stderr
    return child.stdout


def solve(*arguments, code=0, **options):
    """The report of `symcone solve`."""
    child = run(SYMCONE, "solve", *arguments, "--quiet", "--json", "-", **options)
    assert child.returncode == code, child.stdout + child.stderr
    return json.loads(child.stdout)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE / 10
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def iteration_numbers(log):
    return [int(number) for number in re.findall(r"^ *(\d+) +-?\d\.\d{8}e", log, re.M)]


def assert_optimal(report, optimum, tolerance=1e-6):
    assert report["status"] == "optimal"
    assert len(report["dimacs"]) == 6
    assert max(map(abs, report["dimacs"])) <= 1e-7
    for key in ("primal_objective", "dual_objective"):
        assert report[key] == pytest.approx(optimum, rel=tolerance, abs=tolerance)


def assert_refused(child, *words):
    """Exit code 2 and one line that holds every word."""
    assert child.returncode == 2, child.stderr
    assert len(child.stderr.splitlines()) == 1, child.stderr
    for word in words:
        assert str(word) in child.stderr


def read_optima(folder):
    with open(folder / "optima.tsv") as table:
        return {row["file"]: row["expected"] for row in csv.DictReader(table, delimiter="\t")}


def assert_outcome(path, expected, tolerance):
    """`expected` is an optimum, or statuses joined by |."""
    report = solve(path)
    if "infeasible" in expected:
        assert report["status"] in expected.split("|")
        assert report["primal_objective"] is None
    else:
        assert_optimal(report, float(expected), tolerance)
