"""A server on loopback, a client of it, and the processes of its jobs."""

import contextlib
import http.client
import json
import math
import os
import random
import re
import signal
import subprocess
import time
from pathlib import Path
from urllib.parse import urlencode

from programs import PATIENCE, SYMCONE, assert_optimal, output_of


def until(condition):
    """The first true value of condition()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def circulant_cut(n):
    """The max-cut relaxation of a dense circulant graph. Its optimum is n/4 of the Laplacian's
    largest eigenvalue, since the graph looks the same from every vertex. One idle inequality,
    Y₁₂ ≤ 2, keeps it from the low-rank engine, which would be done too soon."""
    weights = random.Random(n).choices(range(1, 10), k=n)
    row = [weights[min(k, n - k)] for k in range(n)]
    lines = [f"{n + 1}\n2\n{n} -1", "1 " * n + "2", f"{n + 1} 1 1 2 0.5", f"{n + 1} 2 1 1 1"]
    for i in range(1, n + 1):
        lines += [f"{i} 1 {i} {i} 1", f"0 1 {i} {i} {sum(row[1:]) / 4}"]
        lines += [f"0 1 {i} {j} {-row[j - i] / 4}" for j in range(i + 1, n + 1)]
    largest = max(
        sum(w * (1 - math.cos(2 * math.pi * j * k / n)) for k, w in enumerate(row))
        for j in range(n)
    )
    return "\n".join(lines) + "\n", n * largest / 4


def iterations_in(log):
    return [int(number) for number in re.findall(r"^ *(\d+)(?: +\S+){8}$", log, re.M)]


def processes_in(folder):
    """The command of each process that works in a folder of this test's, by its id."""
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (process / "cwd").readlink().is_relative_to(folder):
                found[int(process.name)] = (process / "cmdline").read_text().split("\0")
    return found


def thaw_after(expected, solver):
    """Lets a halted solver go on once a signal waits for it."""
    status = Path(f"/proc/{solver}/status")
    until(lambda: int(re.search(r"ShdPnd:\s(\w+)", status.read_text())[1], 16) >> expected - 1 & 1)
    os.kill(solver, signal.SIGCONT)


def add_user(data, name):
    return output_of(SYMCONE, "serve", "--data", data, "--add-user", name).strip()


class Client:
    def __init__(self, port, token=None):
        self.port = port
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def call(self, method, path, body=None, headers=None, **query):
        """The status, and the answer: parsed if it is JSON."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE)) as to:
            target = f"/api/v1/{path}?{urlencode(query, doseq=True)}".rstrip("?")
            to.request(method, target, body, self.headers | (headers or {}))
            response = to.getresponse()
            text = response.read().decode(errors="replace")
        is_json = response.getheader("Content-Type") == "application/json"
        return response.status, json.loads(text) if is_json else text

    def get(self, path, **query):
        status, answer = self.call("GET", path, **query)
        assert status == 200, answer
        return answer

    def submit(self, problem, **query):
        if isinstance(problem, Path):
            problem, query = problem.read_bytes(), {"name": problem.name} | query
        status, job = self.call("POST", "jobs", problem, **query)
        assert status == 201, job
        return job["id"]

    def wait(self, job):
        until(lambda: self.get(f"jobs/{job}")["ended"])
        return self.get(f"jobs/{job}")

    def assert_solved(self, job, optimum):
        ended = self.wait(job)
        assert (ended["state"], ended["exit_code"]) == ("done", 0), ended
        assert_optimal(self.get(f"jobs/{job}/report"), optimum)

    def assert_refuses(self, status, words, method, path, *body, **query):
        found, answer = self.call(method, path, *body, **query)
        assert found == status, answer
        assert words in answer["error"]


class Server(Client):
    def __init__(self, data, flags, env=None, launcher=()):
        super().__init__(0)
        self.data, self.flags, self.env, self.launcher = data, flags, env, launcher

    def start(self):
        """On a free port the first time, and on the same one after that."""
        command = [SYMCONE, "serve", "--data", self.data, "--port", self.port, *self.flags]
        self.process = subprocess.Popen(
            list(map(str, [*self.launcher, *command])),
            stdout=subprocess.PIPE,
            text=True,
            env=self.env,
        )
        self.url = self.process.stdout.readline().split()[-1]
        self.port = int(self.url.rpartition(":")[2])

    def stop(self, how=signal.SIGKILL):
        self.process.send_signal(how)
        self.process.communicate(timeout=PATIENCE)
        return self.process.returncode

    def close(self):
        if self.process.returncode is None:
            self.stop()
        for process in processes_in(self.data):
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)

    def process_of(self, job, command):
        found = processes_in(self.data / "jobs" / job).items()
        return next(process for process, words in found if words[1:2] == [command])

    def freeze(self, job, iteration=2):
        """Halts a job's solver once it has passed an iteration, and returns its process id."""
        log = self.data / "jobs" / job / "log"
        until(lambda: log.exists() and iteration in iterations_in(log.read_text()))
        solver = self.process_of(job, "solve")
        os.kill(solver, signal.SIGSTOP)
        return solver

    def assert_resumed(self, job):
        """The iterations after an interruption go on from those before it."""
        before, after = map(iterations_in, self.get(f"jobs/{job}/log").split("was interrupted"))
        assert 0 < before[-1] - 1 <= after[0] <= before[-1] + 1
