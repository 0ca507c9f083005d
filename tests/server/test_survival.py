"""An accepted job is never lost, and never done twice."""

import http.client
import json
import math
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import Client, add_user, iterations_in, processes_in, thaw_after, until
from programs import MAXCUT, MAXCUT_OPTIMUM


@pytest.mark.parametrize("victims", ["solve", "server work"])
def test_a_killed_job_resumes(server, slow, victims):
    job = server.submit(slow[0])
    server.freeze(job)
    for victim in victims.split():
        if victim == "server":
            server.stop()
        else:
            os.kill(server.process_of(job, victim), signal.SIGKILL)
    if "server" in victims:
        server.start()
    server.assert_solved(job, slow[1])
    server.assert_resumed(job)
    assert server.get(f"jobs/{job}")["starts"] == 2


def test_a_stopped_server_leaves_nothing_running_and_goes_on_later(server, slow):
    job = server.submit(slow[0])
    solver = server.freeze(job)
    server.process.terminate()
    thaw_after(signal.SIGTERM, solver)
    assert server.stop(how=0) == 0
    assert processes_in(server.data) == {}
    stray = server.data / "jobs" / ("0" * 16)
    stray.mkdir()
    server.start()
    server.assert_solved(job, slow[1])
    server.assert_resumed(job)
    assert not stray.exists()


def test_a_damaged_checkpoint_costs_only_time(server, slow):
    job = server.submit(slow[0])
    solver = server.freeze(job)
    (server.data / "jobs" / job / "checkpoint").write_text("damaged")
    os.kill(solver, signal.SIGKILL)
    server.assert_solved(job, slow[1])
    assert "starts afresh" in server.get(f"jobs/{job}/log")


def test_a_job_that_always_dies_is_given_up(server, slow):
    job = server.submit(slow[0])
    killed = set()

    def kill_until_ended():
        for process, words in processes_in(server.data).items():
            if words[1:2] == ["solve"] and process not in killed:
                killed.add(process)
                os.kill(process, signal.SIGKILL)
        return server.get(f"jobs/{job}")["ended"]

    until(kill_until_ended)
    assert "lost 5 times" in server.wait(job)["message"]
    server.assert_solved(server.submit(MAXCUT), MAXCUT_OPTIMUM)


def test_a_solver_that_overstays_is_killed(server, slow):
    job = server.submit(slow[0])
    solver = server.freeze(job)
    # The next start then has no time at all, the minute of grace included.
    task = server.data / "jobs" / job / "task.json"
    task.write_text(json.dumps(json.loads(task.read_text()) | {"seconds": -60}))
    os.kill(solver, signal.SIGKILL)
    assert "past its time limit" in server.wait(job)["message"]


def test_the_api_answers_while_solves_use_every_core(serve, slow):
    server = serve("--threads", len(os.sched_getaffinity(0)))
    jobs = [server.submit(slow[0]) for _ in range(20)]
    until(lambda: iterations_in(server.get(f"jobs/{jobs[1]}/log")))
    for _ in range(10):
        assert server.call("POST", f"jobs/{server.submit(MAXCUT)}/cancel")[1]["ended"]
    # All of that was done before the solves were.
    assert server.get(f"jobs/{jobs[-1]}")["ended"] is None


def test_200_jobs_from_20_clients_with_the_server_killed_twice(serve, tmp_path):
    tokens = [add_user(tmp_path / "data", f"user{k}") for k in range(20)]
    server = serve("--jobs", 4)
    accepted = []
    first_kill = threading.Event()

    def persist(client, *request, **query):
        def attempt():
            try:
                return client.call(*request, **query)
            except (OSError, http.client.HTTPException):
                return None

        status, answer = until(attempt)
        assert status in (200, 201), answer
        return answer

    def use(k):
        """Job n is to minimise x subject to [x n; n 2x] positive semidefinite."""
        client, jobs = Client(server.port, tokens[k]), {}
        for n in range(10 * k + 1, 10 * k + 11):
            if n % 10 == 0:
                first_kill.wait()
            problem = f"1\n1\n2\n1\n0 1 1 2 -{n}\n1 1 1 1 1\n1 1 2 2 2\n"
            jobs[persist(client, "POST", "jobs", problem, key=n)["id"]] = n / math.sqrt(2)
            accepted.append(n)
        return client, jobs

    def outcomes():
        return len(list(server.data.glob("jobs/*/outcome.json")))

    with ThreadPoolExecutor(20) as pool:
        users = pool.map(use, range(20))
        try:
            until(lambda: len(accepted) >= 60)
            server.stop()
        finally:
            first_kill.set()
        server.start()
        until(lambda: outcomes() >= 100)
        server.stop()
        assert outcomes() < 200
        server.start()
        users = list(users)

    for client, jobs in users:
        assert len(jobs) == 10
        assert sorted(job["id"] for job in client.get("jobs")["jobs"]) == sorted(jobs)
        for job, optimum in jobs.items():
            client.assert_solved(job, optimum)
            assert client.get(f"jobs/{job}/log").count("Nonzeros") == 1
    assert outcomes() == 200
