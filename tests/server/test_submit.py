"""`symcone submit` ends like a local solve."""

import json
import math
import os
import signal
import subprocess

from harness import add_user, iterations_in, thaw_after
from programs import (
    CASES,
    EXAMPLES,
    MAXCUT,
    MAXCUT_OPTIMUM,
    PATIENCE,
    SYMCONE,
    assert_optimal,
    assert_refused,
    output_of,
    run,
)


def submit(server, *arguments, **options):
    return run(SYMCONE, "submit", "--server", server.url, *arguments, **options)


def follow(server, job):
    command = [SYMCONE, "submit", "--server", server.url, "--fetch", job]
    client = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    next(line for line in client.stdout if iterations_in(line))
    return client


def test_the_log_and_files_are_those_of_a_local_solve(server, tmp_path):
    here, there = tmp_path / "here.sol", tmp_path / "there.sol"
    local = output_of(SYMCONE, "solve", MAXCUT, "--threads", 1, "--solution", here)
    child = submit(server, MAXCUT, "--threads", 1, "--solution", there, "--json", "-", "-v")
    assert child.returncode == 0
    assert_optimal(json.loads(child.stdout), MAXCUT_OPTIMUM)
    assert iterations_in(child.stderr) == iterations_in(local)
    assert "GFlop/s" in child.stderr
    assert there.read_text() == here.read_text()

    flags = ["--initial", here, "--max-iterations", 0, "-q", "--json", "-"]
    local, child = run(SYMCONE, "solve", MAXCUT, *flags), submit(server, MAXCUT, *flags)
    assert child.returncode == local.returncode
    assert json.loads(child.stdout)["dimacs"] == json.loads(local.stdout)["dimacs"]


def test_standard_input_and_weights(server):
    design = (EXAMPLES / "design.dat-s").read_text()
    child = submit(server, "--logdet", "1=1", "-", "-q", "--json", "-", input=design)
    assert_optimal(json.loads(child.stdout), math.log(27 / 4))
    assert child.stderr == ""


def test_exit_codes_and_messages(serve, tmp_path, slow):
    server = serve("--max-upload", "1M")
    assert submit(server, MAXCUT, "--max-iterations", 1).returncode == 1
    bad = "not-a-number.dat-s"
    local = run(SYMCONE, "solve", bad, cwd=CASES / "bad")
    assert_refused(submit(server, bad, cwd=CASES / "bad"), local.stderr)
    assert_refused(submit(server, MAXCUT, "--tol", 2), "tol")
    assert_refused(submit(server, slow[0]), "at most 1 MiB")
    assert_refused(submit(server, tmp_path / "absent"), "absent")
    assert_refused(submit(server, MAXCUT, "--solution", tmp_path / "no/x.sol"), "cannot write")
    assert_refused(submit(server), "FILE")
    assert_refused(submit(server, "--fetch", "0" * 16, "--tol", 0.1), "--fetch takes no")
    assert len(server.get("jobs")["jobs"]) == 2
    server.stop()
    assert_refused(submit(server, MAXCUT), "cannot reach")


def test_detach_and_fetch_with_a_token(server, tmp_path):
    env = os.environ | {"SYMCONE_TOKEN": add_user(server.data, "first")}
    assert_refused(submit(server, MAXCUT), "SYMCONE_TOKEN")
    job = submit(server, MAXCUT, "--detach", env=env).stdout.strip()
    assert_refused(
        submit(server, "--fetch", job, "--solution", tmp_path / "x.sol", env=env), "json"
    )
    child = submit(server, "--fetch", job, "--solution", tmp_path / "x.json", env=env)
    assert child.returncode == 0
    assert "optimal" in output_of(SYMCONE, "check", MAXCUT, tmp_path / "x.json")


def test_the_log_is_live_and_outlasts_the_server(server, slow):
    job = server.submit(slow[0])
    solver = server.freeze(job)
    client = follow(server, job)
    server.stop()
    os.kill(solver, signal.SIGCONT)
    server.start()
    assert "optimal" in client.communicate(timeout=PATIENCE)[0]
    assert client.returncode == 0
    assert server.get(f"jobs/{job}")["starts"] == 1


def test_ctrl_c_cancels_the_job(server, slow):
    job = server.submit(slow[0])
    solver = server.freeze(job)
    client = follow(server, job)
    client.send_signal(signal.SIGINT)
    thaw_after(signal.SIGINT, solver)
    assert "interrupted" in client.communicate(timeout=PATIENCE)[0]
    assert client.returncode == 130
