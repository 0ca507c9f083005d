"""Limits on time, memory, address space, threads and disk. No time is judged here."""

import fcntl
import gzip
import json
import os
import random
import re
import resource
import struct
import subprocess
import sys

import pytest
from programs import (
    MAXCUT,
    MAXCUT_OPTIMUM,
    ROOT,
    SYMCONE,
    assert_optimal,
    assert_refused,
    output_of,
    run,
    solve,
)

# Small files that claim huge sizes are refused under a cap of 1 GiB, with the size they need.
CBF = "VER\n3\nOBJSENSE\nMIN\n"
HUGE = {
    "rows.dat-s": "1\n1\n-900000000\n1\n1 1 1 1 1\n",
    "rows.cbf": CBF + "VAR\n1 1\nF 1\nCON\n900000000 1\nL+ 900000000\n",
    "free-rows.cbf": CBF + "VAR\n1 1\nF 1\nCON\n900000000 1\nF 900000000\n",
}
UNTRUE = {
    "variables.dat-s": "2000000000\n1\n2\n",
    "blocks.dat-s": "1\n900000000\n2\n",
    "entries.cbf": CBF + "VAR\n1 1\nF 1\nCON\n1 1\nL+ 1\nACOORD\n4000000000\n0 0 1\n",
}


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    return run("env", "OMP_NUM_THREADS=1", SYMCONE, *arguments, preexec_fn=cap)


@pytest.mark.parametrize("command", ["solve", "info", "check"])
@pytest.mark.parametrize("name", HUGE)
def test_huge_problem_is_refused_before_allocating(tmp_path, name, command):
    (tmp_path / name).write_text(HUGE[name])
    (tmp_path / "x.json").write_text('{"x": [1]}')
    solution = [tmp_path / "x.json"] if command == "check" else []
    assert_refused(capped(command, tmp_path / name, *solution), "needs about", "GiB")


def test_solution_of_a_huge_problem_is_refused_before_allocating(tmp_path):
    (tmp_path / "p.dat-s").write_text(HUGE["rows.dat-s"])
    (tmp_path / "x.sol").write_text("1\n")
    assert_refused(
        capped("check", tmp_path / "p.dat-s", tmp_path / "x.sol"), "x.sol", "needs about", "GiB"
    )


@pytest.mark.parametrize(
    "cones",
    [
        "VAR\n900000000 1\nL+ 900000000\n",
        "VAR\n1 1\nF 1\nCON\n900000000 1\nQ 900000000\nACOORD\n1\n0 0 1\n",
    ],
)
def test_conversion_that_cannot_fit_is_refused_before_allocating(tmp_path, cones):
    (tmp_path / "p.cbf").write_text(CBF + cones)
    assert_refused(
        capped("convert", tmp_path / "p.cbf", tmp_path / "q.dat-s"), "q.dat-s", "needs about", "GiB"
    )
    assert not (tmp_path / "q.dat-s").exists()


@pytest.mark.parametrize("name", UNTRUE)
def test_header_that_claims_more_than_the_file_holds(tmp_path, name):
    (tmp_path / name).write_text(UNTRUE[name])
    assert_refused(capped("solve", tmp_path / name), name, "line", "expected")


@pytest.mark.parametrize("name", ["p.dat-s.gz", "p.cbf.gz", "p.mps.gz"])
def test_gzip_file_that_unpacks_to_more_than_the_cap(tmp_path, name):
    (tmp_path / name).write_bytes(gzip.compress(b" " * 2**22) * 1000)
    assert_refused(capped("solve", tmp_path / name), name, "unpack")


MIB = 2**20
NO_COUNT = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}


def under(limit, value, *arguments):
    def cap():
        resource.setrlimit(limit, (value, value))

    return run(SYMCONE, *arguments, preexec_fn=cap, env=NO_COUNT)


@pytest.fixture(scope="module")
def theta(tmp_path_factory):
    """Large enough for BLAS and its threads."""
    file = tmp_path_factory.mktemp("limits") / "theta.dat-s"
    output_of(sys.executable, ROOT / "bench/generate.py", "theta", 150, 4, "-o", file)
    return file


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_too_little_address_space_is_refused_and_a_little_more_is_enough(theta, limit):
    flags = ("solve", theta, "--max-iterations", 2, "--threads", 64)
    assert_refused(under(limit, 120 * MIB, "--version"), "ulimit")
    assert under(limit, 240 * MIB, "--version").returncode == 0
    assert_refused(under(limit, 240 * MIB, *flags), "ulimit")
    for mib in (400, 620, 1300):
        assert "iteration_limit" in under(limit, mib * MIB, *flags).stdout


def test_threads_that_cannot_start_are_done_without():
    # A thread's stack is as large as this limit, and no address space holds it.
    child = under(resource.RLIMIT_STACK, 2**47, "solve", MAXCUT, "--threads", 4, "--time-limit", 99)
    assert child.returncode == 0, child.stderr


@pytest.mark.parametrize("multiplier", ["full", "pattern"])
def test_a_stop_before_the_first_point_leaves_a_point_to_go_on_from(tmp_path, multiplier):
    file, saved = tmp_path / "p.dat-s", tmp_path / "x.json"
    output_of(sys.executable, ROOT / "bench/generate.py", "maxcut", 800, 8, "-o", file)
    flags = ("--solution", saved, "--multiplier", multiplier, "--engine", "interior-point")
    report = solve(file, "--time-limit", 0, *flags, code=1)
    assert (report["status"], report["dimacs"], report["iterations"]) == ("time_limit", None, 0)
    again = solve(file, "--initial", saved, "--max-iterations", 0, code=1)
    assert again["status"] == "iteration_limit"


def test_the_time_limit_ends_the_wait_for_input():
    reading, writing = os.pipe()
    child = run(SYMCONE, "solve", "-", "--time-limit", 0.5, "--json", "-", stdin=reading)
    os.close(reading)
    os.close(writing)
    assert (child.returncode, json.loads(child.stdout)["status"]) == (1, "time_limit")
    assert "being read" in child.stderr


def test_the_memory_limit_ends_an_endless_input():
    endless = "printf '1\\n1\\n2\\n1\\n'; exec yes 1 1 1 1 1"
    with subprocess.Popen(["sh", "-c", endless], stdout=subprocess.PIPE) as source:
        child = run(SYMCONE, "solve", "-", "--memory-limit", "40M", stdin=source.stdout)
        source.kill()
    assert_refused(child, "reading the file", "40 MiB", "--memory-limit")


def test_predictions_hold_for_small_blocks_and_cones():
    script = (sys.executable, ROOT / "bench/memory.py", "--symcone", SYMCONE)
    flags = ("--precision", "double", "--scale", 0.4, "--iterations", 1, "--threads", 1)
    assert output_of(*script, "tiny-blocks", "many-cones", *flags).count("holds") == 2


def test_a_checkpoint_that_cannot_be_written_is_one_warning(tmp_path):
    flags = ("--checkpoint", tmp_path / "state", "--quiet", "--json", "-")
    child = under(resource.RLIMIT_FSIZE, 100, "solve", MAXCUT, *flags)
    report = json.loads(child.stdout)
    assert_optimal(report, MAXCUT_OPTIMUM)
    assert child.returncode == 0
    assert child.stderr.count("warning: the checkpoint was not saved") == 1
    assert "File too large" in report["advice"]
    assert not list(tmp_path.iterdir())


def test_temporary_files_go_once_their_writer_has_died(tmp_path):
    for name in (".symcone-7-0", ".symcone-8-0", ".symcone-notes"):
        (tmp_path / name).write_text("part")
    with open(tmp_path / ".symcone-8-0") as being_written:
        fcntl.flock(being_written, fcntl.LOCK_EX)
        solve(MAXCUT, "--solution", tmp_path / "x.json")
    assert {file.name for file in tmp_path.iterdir()} == {
        ".symcone-8-0",
        ".symcone-notes",
        "x.json",
    }


def test_a_quadratic_constraint_whose_factor_cannot_fit_is_refused(tmp_path):
    n, rng = 6000, random.Random(1)
    pairs = {tuple(sorted(rng.sample(range(n), 2))) for _ in range(12 * n)}
    lines = ["NAME", "ROWS", " N cost", " L ball", "COLUMNS", *(f" x{j} cost 1" for j in range(n))]
    lines += ["RHS", " b ball 1", "QCMATRIX ball", *(f" x{j} x{j} 99" for j in range(n))]
    lines += [f" x{i} x{j} 1\n x{j} x{i} 1" for i, j in sorted(pairs)]
    (tmp_path / "p.mps").write_text("\n".join([*lines, "ENDATA\n"]))
    child = under(resource.RLIMIT_DATA, 260 * MIB, "info", tmp_path / "p.mps")
    assert_refused(child, "ball", "the factor", "needs about")


@pytest.mark.parametrize("place", [1, 3, 4])
def test_a_mat_file_that_claims_more_than_it_holds(tmp_path, place):
    """The places are those of the dimensions of b, of the structure K, and of its first field."""
    data = (ROOT / "tests/fuzz/seeds/sparse.mat").read_bytes()
    dimensions = struct.pack("<II", 5, 8)
    start = [found.end() for found in re.finditer(re.escape(dimensions), data)]
    at = [k for k in start if data[k - 24 : k - 16] == struct.pack("<II", 6, 8)][place]
    (tmp_path / "p.mat").write_bytes(data[:at] + struct.pack("<I", 10**8) + data[at + 4 :])
    child = capped("info", tmp_path / "p.mat")
    if "matio" in child.stderr:
        pytest.skip("built without matio")
    assert_refused(child, "the MAT-file is cut off or damaged")
