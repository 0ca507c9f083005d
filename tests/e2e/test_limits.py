"""Small files that claim huge sizes are refused under a cap of 1 GiB, with the size they need."""

import gzip
import resource

import pytest
from programs import SYMCONE, assert_refused, run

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
