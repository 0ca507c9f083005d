"""--checkpoint: a solve that is ended in any way goes on as if it had not been."""

import fcntl
import json
import os
import random
import signal
import struct
import subprocess
import termios
import zlib

import pytest
from programs import (
    CASES,
    EXAMPLES,
    MAXCUT,
    PATIENCE,
    SYMCONE,
    assert_refused,
    iteration_numbers,
    needs_wide,
    output_of,
    run,
    solve,
    wait_until,
)

HEADER = len("symcone checkpoint\n")


def solve_in_legs(checkpoint, *arguments):
    """The report after one run for each iteration, on one thread and two in turn."""
    for limit in range(200):
        flags = ("--checkpoint", checkpoint, "--max-iterations", limit, "--threads", 1 + limit % 2)
        child = run(SYMCONE, "solve", *arguments, *flags, "--quiet", "--json", "-")
        assert child.returncode in (0, 1), child.stderr
        report = json.loads(child.stdout)
        if report["iterations"] < limit or child.returncode == 0:
            return report
    raise AssertionError("the solve never ended")


@pytest.mark.parametrize(
    "arguments",
    [
        (MAXCUT,),
        (MAXCUT, "--direction", "nt"),
        (MAXCUT, "--structure", "completion"),
        (MAXCUT, "--structure", "conversion"),
        (EXAMPLES / "theta.dat-s",),
        (EXAMPLES / "infeasible.dat-s",),
        (EXAMPLES / "diet.mps",),
        (EXAMPLES / "portfolio.qps",),
        (EXAMPLES / "distance.cbf",),
        (EXAMPLES / "design.dat-s", "--logdet", "1=1"),
        (CASES / "awkward/unattained.dat-s",),
        pytest.param((MAXCUT, "--precision", "dd", "--tol", "1e-20"), marks=needs_wide),
        pytest.param((MAXCUT, "--precision", "qd", "--tol", "1e-30"), marks=needs_wide),
        pytest.param((MAXCUT, "--precision", "333", "--tol", "1e-30"), marks=needs_wide),
        pytest.param((EXAMPLES / "sqrt2.dat-s", "--tol", "1e-50"), marks=needs_wide),
    ],
    ids=lambda arguments: " ".join(map(os.path.basename, arguments)),
)
def test_resuming_after_every_iteration_gives_the_same_answer(tmp_path, arguments):
    expected = solve(*arguments)
    report = solve_in_legs(tmp_path / "state", *arguments)
    if "--logdet" in arguments:  # its last step is a spare one, which a limit cuts off
        expected = solve(*arguments, "--max-iterations", expected["iterations"] - 1)
    for key in ("status", "iterations", "precision"):
        assert report[key] == expected[key]
    objectives = [each["primal_objective"] or 0 for each in (report, expected)]
    assert objectives[0] == pytest.approx(objectives[1], rel=1e-10)


@pytest.mark.parametrize(
    "precision", ["double", *(pytest.param(p, marks=needs_wide) for p in ("dd", "qd", "333"))]
)
def test_the_iterate_is_kept_exactly(tmp_path, precision):
    state, solution = tmp_path / "state", tmp_path / "x.sol"
    flags = ("--precision", precision, "--max-iterations", 3, "--solution", solution)
    runs = []
    for _ in range(2):
        solve(EXAMPLES / "theta.dat-s", *flags, "--checkpoint", state, code=1)
        runs.append((state.read_bytes(), solution.read_bytes()))
    assert runs[0] == runs[1]


def test_a_later_attempt_resumes_with_the_best_point_of_earlier_ones(tmp_path):
    arguments = (CASES / "awkward/unattained.dat-s", "--precision", "double", "--tol", "1e-12")
    first_attempt, again, _ = run(SYMCONE, "solve", *arguments).stdout.partition("starting again")
    assert again
    limit = iteration_numbers(first_attempt)[-1] + 1
    arguments += ("--checkpoint", tmp_path / "state", "--max-iterations", limit)
    stopped, resumed = (solve(*arguments, code=1) for _ in range(2))
    assert resumed["dimacs"] == stopped["dimacs"]
    assert max(map(abs, resumed["dimacs"])) < 1e-3
    log = run(SYMCONE, "solve", *arguments, "--max-iterations", 500).stdout
    assert iteration_numbers(log)[0] == limit
    assert "without facial reduction" not in log


def unread_bytes(pipe):
    return struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, b"0000"))[0]


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGKILL, -9), (signal.SIGTERM, 130)])
def test_a_signal_costs_no_finished_iteration(tmp_path, sent, code):
    command = [SYMCONE, "solve", MAXCUT, "--checkpoint", tmp_path / "state"]
    # The pipe has room for the log up to the middle of its fourth row, so the solve waits there.
    room = output_of(SYMCONE, "solve", MAXCUT).index("\n   3 ") + 10
    reader, writer = os.pipe()
    size = fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    os.write(writer, b"\n" * (size - room))
    with subprocess.Popen(command, stdout=writer) as child, open(reader) as log:
        os.close(writer)
        wait_until(lambda: unread_bytes(reader) > size - 20)
        child.send_signal(sent)
        if sent == signal.SIGKILL:
            child.wait(PATIENCE)
        last = iteration_numbers(log.read())[-1]
        assert child.wait(PATIENCE) == code
    resumed = output_of(*command)
    rows = iteration_numbers(resumed)
    assert "Resuming" in resumed
    assert 2 <= last <= rows[0] < rows[-1] == solve(MAXCUT)["iterations"]


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "state"
    solve(MAXCUT, "--checkpoint", path, "--max-iterations", 3, code=1)
    return path


def assert_left_alone(path, contents, arguments, *words):
    path.write_bytes(contents)
    assert_refused(run(SYMCONE, "solve", *arguments, "--checkpoint", path), path, *words)
    assert path.read_bytes() == contents
    assert list(path.parent.glob(".*")) == []


def test_a_damaged_checkpoint_is_refused(saved):
    good = saved.read_bytes()
    for at in range(HEADER + 4, len(good), 53):
        assert_left_alone(saved, good[:at], [MAXCUT], "damaged")
        flipped = good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]
        assert_left_alone(saved, flipped, [MAXCUT], "damaged")
    assert_left_alone(saved, good + b"\0", [MAXCUT], "damaged")


def test_a_foreign_checkpoint_is_refused(saved, tmp_path):
    good = saved.read_bytes()
    for other in (b"", MAXCUT.read_bytes()):
        assert_left_alone(saved, other, [MAXCUT], "not a symcone checkpoint")
    assert_left_alone(saved, good[:HEADER] + b"\x63" + good[HEADER + 1 :], [MAXCUT], "version 99")
    assert_left_alone(saved, good, [EXAMPLES / "theta.dat-s"], "another problem")
    assert_left_alone(saved, good, [MAXCUT, "--logdet", "1=1"], "another problem")
    assert_left_alone(saved, good, [MAXCUT, "--tol", "1e-5"], "--tol 1e-07")
    assert_left_alone(saved, good, [MAXCUT, "--direction", "nt"], "--direction auto")
    near = tmp_path / "near.dat-s"
    near.write_text(MAXCUT.read_text().replace("0.25", "0.25000000000000000000001", 1))
    assert_left_alone(saved, good, [near], "another problem")


def test_wrong_contents_under_a_right_checksum_give_no_wrong_answer(saved):
    good = saved.read_bytes()[:-8]
    optimum = solve(MAXCUT)["primal_objective"]
    rng = random.Random(1)
    for at in range(HEADER + 4, len(good), 7):
        body = good[:at] + rng.choice([b"\xff", b"\x7f", b"\x00"]) + good[at + 1 :]
        saved.write_bytes(body + struct.pack("<II", zlib.crc32(body), zlib.adler32(body)))
        child = run(SYMCONE, "solve", MAXCUT, "--checkpoint", saved, "-q", "--json", "-")
        assert child.returncode in (0, 1, 2)
        if child.returncode == 0:
            assert json.loads(child.stdout)["primal_objective"] == pytest.approx(optimum, rel=1e-6)


def test_an_unusable_path_is_refused_before_the_solve(tmp_path):
    for path in (tmp_path, tmp_path / "none/state", tmp_path / "state.gz", "/dev/null", "-"):
        assert_refused(run(SYMCONE, "solve", MAXCUT, "--checkpoint", path), path)
    both = tmp_path / "x.json"
    for flag in ("--solution", "--json"):
        assert_refused(run(SYMCONE, "solve", MAXCUT, "--checkpoint", both, flag, both), "same file")
    assert list(tmp_path.iterdir()) == []


def test_the_name_keeps_its_case_and_a_finished_solve_is_not_repeated(tmp_path):
    first = solve(MAXCUT, "--checkpoint", tmp_path / "State")
    log = output_of(SYMCONE, "solve", MAXCUT, "--checkpoint", tmp_path / "State")
    assert iteration_numbers(log) == [first["iterations"]]
    assert [path.name for path in tmp_path.iterdir()] == ["State"]
