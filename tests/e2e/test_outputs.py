"""Nothing is lost or damaged by a bad path, a full disk, a closed pipe or Ctrl-C."""

import fcntl
import json
import os
import resource
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from programs import CASES, MAXCUT, PATIENCE, SYMCONE, assert_refused, output_of, run, wait_until


@pytest.mark.parametrize("flag", ["--solution", "--json"])
def test_unwritable_output_is_reported_before_the_solve(tmp_path, flag):
    (tmp_path / "folder.json").mkdir()
    for path in (tmp_path / "absent/x.json", tmp_path / "folder.json"):
        child = run(SYMCONE, "solve", MAXCUT, flag, path)
        assert_refused(child, path)
        assert child.stdout == ""


def test_unknown_solution_format_is_reported_before_the_solve(tmp_path):
    child = run(SYMCONE, "solve", MAXCUT, "--solution", tmp_path / "x.txt")
    assert_refused(child, "x.txt")
    assert child.stdout == ""


@pytest.mark.parametrize(
    "arguments",
    [
        "solve p.dat-s --json ./p.dat-s",
        "solve - --json p.dat-s",
        "solve p.dat-s --solution link.sol",
        "solve p.dat-s --solution x.json --json ./x.json",
        "convert p.dat-s p.dat-s",
    ],
)
def test_output_never_replaces_an_input_or_another_output(tmp_path, arguments):
    problem = Path(shutil.copy(MAXCUT, tmp_path / "p.dat-s"))
    (tmp_path / "link.sol").symlink_to(problem)
    with open(problem) as stream:
        assert_refused(run(SYMCONE, *arguments.split(), cwd=tmp_path, stdin=stream), "same file")
    assert problem.read_bytes() == MAXCUT.read_bytes()


def no_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16))


@pytest.mark.parametrize("flag", ["--solution", "--json"])
@pytest.mark.parametrize(
    ("problem", "limit"), [(CASES / "bad/cut-off.dat-s", None), (MAXCUT, no_room)]
)
def test_failure_leaves_an_old_output_as_it_was(tmp_path, flag, problem, limit):
    old = tmp_path / "old.json"
    old.write_text("precious")
    assert_refused(run(SYMCONE, "solve", problem, flag, old, preexec_fn=limit))
    assert old.read_text() == "precious"
    assert list(tmp_path.iterdir()) == [old]


def test_full_standard_output_is_an_error():
    with open("/dev/full", "w") as full:
        child = run(SYMCONE, "solve", MAXCUT, "--quiet", "--json", "-", stdout=full)
    assert_refused(child, "standard output")


@pytest.mark.parametrize("saves", [False, True])
def test_closed_pipe_is_an_error_but_the_solution_is_saved(tmp_path, saves):
    reader, writer = os.pipe()
    os.close(reader)
    flags = ["--solution", tmp_path / "x.sol"] if saves else []
    assert_refused(run(SYMCONE, "solve", MAXCUT, *flags, stdout=writer), "standard output")
    os.close(writer)
    if saves:
        assert "optimal" in output_of(SYMCONE, "check", MAXCUT, tmp_path / "x.sol")


def catches_interrupt(child):
    status = Path(f"/proc/{child.pid}/status").read_text()
    return int(status.partition("SigCgt:")[2].split()[0], 16) >> (signal.SIGINT - 1) & 1


@contextmanager
def interrupted_solve(*flags):
    """A solve that got Ctrl-C while its log was stuck in a full pipe, and that pipe."""
    reader, writer = os.pipe()
    os.write(writer, b"\n" * fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ))
    child = subprocess.Popen([SYMCONE, "solve", MAXCUT, *flags], stdout=writer)
    os.close(writer)
    try:
        wait_until(lambda: catches_interrupt(child))
        child.send_signal(signal.SIGINT)
        wait_until(lambda: not catches_interrupt(child))
        with open(reader) as log:
            yield child, log
    finally:
        child.kill()
        child.wait()


def test_interrupt_writes_the_best_iterate(tmp_path):
    solution, report = tmp_path / "x.sol", tmp_path / "report.json"
    with interrupted_solve("--solution", solution, "--json", report) as (child, log):
        assert "interrupted" in log.read()
        assert child.wait(PATIENCE) == 130
    assert json.loads(report.read_text())["status"] == "interrupted"
    assert run(SYMCONE, "check", MAXCUT, solution).returncode == 1


def test_second_interrupt_ends_the_program_at_once(tmp_path):
    with interrupted_solve("--solution", tmp_path / "x.sol") as (child, _):
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == -signal.SIGINT
    assert list(tmp_path.iterdir()) == []
