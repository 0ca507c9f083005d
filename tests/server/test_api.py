"""The routes, and what they say of bad input."""

import gzip
import json
import math
import os
import signal
import sys
from pathlib import Path

import jsonschema
import openapi_spec_validator
import pytest
from harness import iterations_in, thaw_after, until
from programs import CASES, EXAMPLES, MAXCUT, MAXCUT_OPTIMUM, run


def test_a_job_from_upload_to_deletion_follows_the_description(server):
    description = server.get("openapi.json")
    openapi_spec_validator.validate(description)
    job = server.submit(MAXCUT, tol="1e-8")
    server.assert_solved(job, MAXCUT_OPTIMUM)
    for path, methods in description["paths"].items():
        if "get" in methods:
            answer = server.get(path[1:].format(id=job))
            content = methods["get"]["responses"]["200"]["content"].get("application/json", {})
            schema = content.get("schema", {}) | {"components": description["components"]}
            jsonschema.validate(answer, schema)

    assert [(j["id"], j["name"], j["options"]) for j in server.get("jobs")["jobs"]] == [
        (job, "maxcut.dat-s", {"tol": "1e-8"})
    ]
    log = server.get(f"jobs/{job}/log")
    assert iterations_in(log)[-1] == server.get(f"jobs/{job}/report")["iterations"]
    assert server.get(f"jobs/{job}/log", **{"from": 10}) == log[10:]
    assert server.get(f"jobs/{job}/log", **{"from": 10**9}) == ""
    (block,) = server.get(f"jobs/{job}/structure")["constraint_cones"]["first"]
    assert block["pattern"] == ["11001", "11100", "01110", "00111", "10011"]

    assert server.call("DELETE", f"jobs/{job}")[0] == 204
    server.assert_refuses(404, "no such job", "GET", f"jobs/{job}")
    assert list((server.data / "jobs").iterdir()) == []


def test_formats_and_weights(server):
    packed = gzip.compress((EXAMPLES / "diet.mps").read_bytes())
    server.assert_solved(server.submit(packed, name="DIET.MPS.GZ"), 6.8)
    server.assert_solved(server.submit((EXAMPLES / "distance.cbf").read_bytes()), math.sqrt(12))
    server.assert_solved(server.submit(EXAMPLES / "design.dat-s", logdet="1=1"), math.log(27 / 4))


def test_a_bad_file_fails_with_its_name_and_line(server):
    job = server.wait(server.submit(CASES / "bad/not-a-number.dat-s"))
    assert (job["state"], job["exit_code"], job["status"]) == ("failed", 2, None)
    assert job["message"].startswith("symcone: not-a-number.dat-s, line 6:")
    server.assert_refuses(404, "no solution", "GET", f"jobs/{job['id']}/solution")


@pytest.mark.parametrize("name", ["../../up.dat-s", "$(touch made); 'a\".x y", "--help", "é" * 99])
def test_a_name_is_only_text(server, name):
    job = server.submit(MAXCUT, name=name)
    server.assert_solved(job, MAXCUT_OPTIMUM)
    assert server.get(f"jobs/{job}")["name"] == name
    stems = {path.stem for path in server.data.parent.rglob("*")} - {job, "data", "jobs"}
    known = {"problem", "task", "structure", "log", "report", "solution", "outcome", "lock"}
    assert stems <= known | {"symcone"}


def test_bad_parameters_are_refused(serve):
    server = serve("--threads", 2, "--time-limit", 100, "--memory-limit", "1G")
    for name, value, words in [
        *(
            (flag, "x.json", "unknown option")
            for flag in ["solution", "json", "initial", "checkpoint"]
        ),
        ("tol", "1e-7 --json x", "option tol"),
        ("tol", "1e-7\0", "plain text"),
        ("name", "n" * 256, "255"),
        ("solution_format", "../x", "json, sol or mat"),
        ("initial_bytes", 10**6, "more than the upload"),
        ("threads", 3, "at most 2"),
        ("time_limit", 101, "at most 100 seconds"),
        ("memory_limit", "2G", "at most 1 GiB"),
        ("ranks", 2, "at most 1"),
    ]:
        server.assert_refuses(400, words, "POST", "jobs", MAXCUT.read_bytes(), **{name: value})
    assert server.get("jobs")["jobs"] == []


def test_a_key_makes_a_submission_safe_to_repeat(server):
    job = server.submit(MAXCUT, key="once")
    status, again = server.call("POST", "jobs", MAXCUT.read_bytes(), key="once")
    assert (status, again["id"]) == (200, job)
    assert len(server.get("jobs")["jobs"]) == 1


def test_cancelling_and_the_length_of_the_queue(serve, slow):
    server = serve("--jobs", 1, "--max-queue", 3)
    running = server.submit(slow[0])
    solver = server.freeze(running)
    first, second = server.submit(MAXCUT), server.submit(MAXCUT)
    assert server.get(f"jobs/{second}")["ahead"] == 1
    server.assert_refuses(429, "queue is full", "POST", "jobs", b"1")
    server.assert_refuses(409, "cancel it first", "DELETE", f"jobs/{running}")
    assert server.call("POST", f"jobs/{first}/cancel")[1]["state"] == "cancelled"
    server.call("POST", f"jobs/{running}/cancel")
    thaw_after(signal.SIGINT, solver)
    job = server.wait(running)
    assert (job["state"], job["status"], job["exit_code"]) == ("cancelled", "interrupted", 130)
    assert len(server.get(f"jobs/{running}/solution")["x"]) == 601
    server.assert_solved(second, MAXCUT_OPTIMUM)
    assert server.get(f"jobs/{first}")["starts"] == 0


def test_limits_of_size_and_rate(serve):
    server = serve("--max-upload", "4K", "--max-unpacked", "8K", "--max-rate", 1)
    server.assert_refuses(413, "at most 4 KiB", "POST", "jobs", b" " * 4097)
    server.assert_refuses(413, "at most 4 KiB", "POST", "jobs", check=4097)
    # Nothing of this body is ever sent, so the answer cannot have waited for it.
    server.assert_refuses(413, "1 TiB", "POST", "jobs", headers={"Content-Length": 2**40})
    assert server.call("POST", "jobs", check=4096)[0] == 204
    job = server.submit(gzip.compress(MAXCUT.read_bytes() + b"\n" * 8192))
    server.assert_refuses(429, "a minute", "POST", "jobs", b"1")
    assert "unpacks to over 8 KiB" in server.wait(job)["message"]


def test_limits_of_a_running_job(serve, slow):
    server = serve("--threads", 1, "--memory-limit", "1G", "--quota", "1G")
    job = server.submit(slow[0])
    solver = Path(f"/proc/{server.freeze(job)}")
    assert os.getpriority(os.PRIO_PROCESS, int(solver.name)) >= 10
    lines = (solver / "limits").read_text().splitlines()
    limits = {line[:26].strip(): line[26:].split() for line in lines}
    assert int(limits["Max data size"][1]) == 2**30 + 2 * 288 * 2**20
    assert int(limits["Max file size"][1]) == 2**30
    assert len(list((solver / "task").iterdir())) == 2  # one solves, one watches the memory
    assert "memory" in server.wait(server.submit(slow[0], memory_limit="1M"))["message"]
    job = server.wait(server.submit(MAXCUT, time_limit=0))
    assert (job["state"], job["status"], job["exit_code"]) == ("done", "time_limit", 1)


def test_the_quota_counts_results_and_is_freed_by_deletion(serve):
    server = serve("--quota", "64K")
    job = server.wait(server.submit(MAXCUT))
    assert server.get("server")["used_bytes"] == job["bytes"] > MAXCUT.stat().st_size
    server.assert_refuses(507, "quota of 64 KiB", "POST", "jobs", check=2**16 - job["bytes"] + 1)
    server.call("DELETE", f"jobs/{job['id']}")
    assert server.call("POST", "jobs", check=2**16)[0] == 204


def with_own_mounts(script, folder):
    """Words that run a command after `script`, whose mounts only that command sees."""
    launcher = ["unshare", "--mount", "sh", "-c", f'{script} && exec "$@"', folder]
    if run(*launcher, "true").returncode != 0:
        pytest.skip("needs the right to mount a file system")
    return launcher


def test_the_default_limits_heed_a_cgroup_with_colons(serve, tmp_path):
    group = tmp_path / "groups/pods.slice:runtime:1"
    group.mkdir(parents=True)
    (group / "memory.max").write_text(str(2**30))
    (group / "cpu.max").write_text("50000 100000\n")
    (tmp_path / "cgroup").write_text(f"0::/{group.name}\n")
    script = 'mount --bind "$0/groups" /sys/fs/cgroup && mount --bind "$0/cgroup" /proc/$$/cgroup'
    server = serve("--jobs", 1, launcher=with_own_mounts(script, tmp_path))
    server.assert_refuses(400, "768 MiB", "POST", "jobs", check=1, memory_limit="1G")
    server.assert_refuses(400, "at most 1", "POST", "jobs", check=1, threads=2)


def test_an_upload_to_a_full_disk_says_so(serve, tmp_path):
    (tmp_path / "data").mkdir()
    small_disk = with_own_mounts('mount -t tmpfs -o size=16M none "$0"', tmp_path / "data")
    server = serve(launcher=small_disk)
    server.assert_refuses(507, "disk is full", "POST", "jobs", check=2**25)
    data = Path(f"/proc/{server.process.pid}/root{server.data}")

    def filled_meanwhile():
        yield bytes(2**20)
        until(lambda: list((data / "jobs").iterdir()))
        (data / "other").write_bytes(bytes(2**23))
        yield bytes(13 * 2**20)

    length = {"Content-Length": str(14 * 2**20)}
    server.assert_refuses(507, "disk is full", "POST", "jobs", filled_meanwhile(), length)
    assert not list((data / "jobs").iterdir())
    server.assert_solved(server.submit(MAXCUT), MAXCUT_OPTIMUM)


def test_an_ended_job_is_announced_and_later_removed(serve, tmp_path):
    program, record = tmp_path / "tell; me", tmp_path / "record"
    program.write_text(
        f"#!{sys.executable}\nimport json, sys\n"
        f"json.dump([sys.argv[1:], json.load(sys.stdin)], open({str(record)!r}, 'w'))\n"
    )
    program.chmod(0o700)
    server = serve("--notify", program, "--keep-days", 1e-6)
    job = server.submit(MAXCUT, name="`name`")
    until(lambda: not (server.data / "jobs" / job).exists())
    assert server.get("jobs")["jobs"] == []
    arguments, told = json.loads(record.read_text())
    assert (arguments, told["name"]) == (["local", job, "optimal"], "`name`")
