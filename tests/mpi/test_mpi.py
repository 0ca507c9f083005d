"""symcone-mpi under Open MPI: its answers, its limits, its failures and its checkpoints."""

import json
import os
import re
import resource
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from programs import (
    BUILD,
    CASES,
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

PROGRAM = BUILD / "bin/symcone-mpi"
MPIRUN = [
    *("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--quiet"),
    *("--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "mpi_yield_when_idle", "1"),
    *("--mca", "odls_base_sigkill_timeout", "0", "-x", "OMP_WAIT_POLICY=passive"),
]
SMALL_MESSAGES = os.environ | {"SYMCONE_MPI_MESSAGE_BYTES": "200"}


def on(ranks, *arguments):
    return [str(word) for word in (*MPIRUN, "-np", ranks, PROGRAM, *arguments)]


def solve_on(ranks, *arguments, code=0, **options):
    child = run(*on(ranks, "solve", *arguments, "--quiet", "--json", "-"), **options)
    assert (child.returncode, child.stderr) == (code, "")
    return json.loads(child.stdout)


def assert_same_answer(report, serial, tolerance=1e-6):
    assert report["status"] == serial["status"]
    assert abs(report["iterations"] - serial["iterations"]) <= 1
    assert report["method"]["structure"] == serial["method"]["structure"]
    for key in ("primal_objective", "dual_objective"):
        assert (report[key] or 0) == pytest.approx(serial[key] or 0, rel=tolerance)


@pytest.mark.parametrize(
    ("name", "solver", "ranks"),
    [
        *(
            (name, solver, ranks)
            for name, solver in (
                ("dense", "ScaLAPACK"),
                ("equalities", "ScaLAPACK"),
                ("completion", "ScaLAPACK"),
                ("infeasible", "ScaLAPACK"),
                ("sparse", "MUMPS"),
            )
            for ranks in (1, 2, 3, 4)
        ),
        ("definite", "MUMPS", 3),
        ("curved", "MUMPS", 2),
        ("conversion", "MUMPS", 2),
        ("nt", "ScaLAPACK", 4),
    ],
)
def test_ranks_give_the_serial_answer(problems, name, solver, ranks):
    report = solve_on(ranks, *problems[name])
    assert_same_answer(report, solve(*problems[name]))
    assert re.fullmatch(f"{solver} .* on {ranks} ranks?", report["method"]["linear_solver"])
    if name in ("completion", "conversion"):
        assert report["method"]["structure"] == name


def test_the_equalities_reach_the_newton_system(problems):
    assert "order 220 by ScaLAPACK" in output_of(*on(2, "info", *problems["equalities"]))


def test_messages_in_many_parts_change_no_digit(problems):
    whole = solve_on(4, *problems["equalities"])
    assert solve_on(4, *problems["equalities"], env=SMALL_MESSAGES)["dimacs"] == whole["dimacs"]


def test_several_rounds_of_panels_on_ranks_with_other_thread_counts(problems):
    arguments = ("solve", *problems["tall"], "--max-iterations", 1)
    other = (":", "-np", 1, "env", "OMP_NUM_THREADS=2", PROGRAM)
    pair, square = run(*on(1, *arguments), *other), run(*on(4, *arguments))
    objectives = [re.findall(r"objective +(\S+)", child.stdout) for child in (pair, square)]
    assert len(objectives[0]) == 2
    assert list(map(float, objectives[0])) == pytest.approx(list(map(float, objectives[1])))


@needs_wide
@pytest.mark.parametrize("name", ["dense", "equalities", "completion", "infeasible", "sparse"])
def test_the_embedding_gives_the_serial_answer(problems, name):
    arguments = (*problems[name], "--formulation", "embedding")
    report = solve_on(2, *arguments)
    assert report["method"]["formulation"] == "embedding"
    assert_same_answer(report, solve(*arguments))


@pytest.mark.parametrize(
    ("name", "precision"),
    [("dense", "dd"), ("sparse", "qd"), ("small", "300"), ("completion", "auto")],
)
def test_high_precision(problems, name, precision):
    arguments = (*problems[name], "--precision", precision, "--tol", "1e-18")
    report = solve_on(3, *arguments, env=SMALL_MESSAGES if name == "dense" else None)
    assert report["status"] == "optimal"
    assert report["method"]["linear_solver"].endswith("formed on 3 ranks")
    assert_same_answer(report, solve(*arguments), 1e-15)


def test_one_rank_reads_the_input_and_writes_the_log(tmp_path):
    solution = tmp_path / "x.sol"
    log = output_of(*on(3, "solve", "-", "--solution", solution), input=MAXCUT.read_text())
    assert iteration_numbers(log) == list(range(solve(MAXCUT)["iterations"] + 1))
    output_of(SYMCONE, "check", MAXCUT, solution)


def test_more_ranks_fit_what_one_cannot(problems):
    def predicted(ranks):
        plan = output_of(*on(ranks, "info", *problems["large"]))
        return float(re.search(r"([\d.]+) MiB per rank", plan)[1])

    one, four = predicted(1), predicted(4)
    assert four < 0.8 * one
    flags = ("--memory-limit", f"{(one + four) / 2}M", "--max-iterations", 0)
    assert_refused(run(*on(1, "solve", *problems["large"], *flags)), "memory")
    assert solve_on(4, *problems["large"], *flags, code=1)["status"] == "iteration_limit"


def test_the_time_limit_ends_all_ranks(problems):
    assert solve_on(3, *problems["tall"], "--time-limit", 0.02, code=1)["status"] == "time_limit"


@pytest.mark.parametrize(
    ("arguments", "word"),
    [([CASES / "bad/not-a-number.dat-s"], "line"), ([MAXCUT, "--tolerance"], "symcone-mpi solve")],
)
def test_bad_input_gives_one_message(arguments, word):
    assert_refused(run(*on(3, "solve", *arguments)), word)


def ranks_of(launcher):
    """The process of each rank that our mpirun has started so far."""
    found = {}
    for pid in Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split():
        environment = Path(f"/proc/{pid}/environ").read_bytes()
        if rank := re.search(rb"OMPI_COMM_WORLD_RANK=(\d+)", environment):
            found[int(rank[1])] = int(pid)
    return found


@contextmanager
def held_at_its_input(tmp_path, ranks, *flags):
    """mpirun, its ranks, and the pipe from which the leader is waiting to read the problem."""
    pipe = tmp_path / "problem.dat-s"
    os.mkfifo(pipe)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(on(ranks, "solve", pipe, *flags), **streams) as launcher:
        try:
            with open(pipe, "w") as problem:
                yield launcher, ranks_of(launcher), problem
        finally:
            launcher.terminate()


def finish(launcher):
    output, errors = launcher.communicate(timeout=PATIENCE)
    return subprocess.CompletedProcess(launcher.args, launcher.returncode, output, errors)


def status_field(pid, name):
    return Path(f"/proc/{pid}/status").read_text().partition(f"{name}:")[2].split()[0]


def test_a_rank_that_runs_out_of_memory_ends_all_with_one_message(problems, tmp_path):
    with held_at_its_input(tmp_path, 3) as (launcher, ranks, problem):
        room = 1024 * int(status_field(ranks[2], "VmSize")) + 2**20
        resource.prlimit(ranks[2], resource.RLIMIT_AS, (room, room))
        with problem:
            problem.write(problems["large"][0].read_text())
        assert_refused(finish(launcher), "rank 2 ran out of memory")


def test_sigterm_on_any_rank_stops_all(problems, tmp_path):
    state = tmp_path / "state"
    with held_at_its_input(tmp_path, 2, "--checkpoint", state) as (launcher, ranks, problem):
        wait_until(lambda: int(status_field(ranks[1], "SigCgt"), 16) >> (signal.SIGTERM - 1) & 1)
        os.kill(ranks[1], signal.SIGTERM)
        with problem:
            problem.write(problems["dense"][0].read_text())
        stopped = finish(launcher)
    assert stopped.returncode == 130
    assert "interrupted" in stopped.stdout
    assert "Resuming" in output_of(SYMCONE, "solve", *problems["dense"], "--checkpoint", state)


@pytest.mark.parametrize("victim", [0, 1])
def test_a_killed_run_resumes_on_another_number_of_ranks(problems, tmp_path, victim):
    flags = ("--checkpoint", tmp_path / "state")
    with held_at_its_input(tmp_path, 2, *flags) as (launcher, ranks, problem):
        with problem:
            problem.write(problems["slow"][0].read_text())
        while iteration_numbers(launcher.stdout.readline()) != [2]:
            assert launcher.poll() is None
        os.kill(ranks[victim], signal.SIGKILL)
        last = max([2, *iteration_numbers(launcher.stdout.read())])
        assert launcher.wait(PATIENCE) != 0
    log = output_of(*on(3, "solve", *problems["slow"], *flags))
    assert last <= iteration_numbers(log)[0] < iteration_numbers(log)[-1]
    assert "optimal" in log


def test_a_serial_checkpoint_resumes_on_ranks_and_a_damaged_one_is_refused(problems, tmp_path):
    state = tmp_path / "state"
    arguments = (*problems["completion"], "--checkpoint", state)
    solve(*arguments, "--max-iterations", 4, code=1)
    assert_same_answer(solve_on(4, *arguments), solve(*problems["completion"]))
    damaged = state.read_bytes()[:-1]
    state.write_bytes(damaged)
    assert_refused(run(*on(2, "solve", *arguments)), "damaged")
    assert state.read_bytes() == damaged


def test_the_low_rank_engine_runs_on_one_rank():
    report = solve_on(2, MAXCUT, "--engine", "low-rank")
    assert (report["status"], report["method"]["engine"]) == ("optimal", "low-rank")
    assert report["primal_objective"] == pytest.approx(solve(MAXCUT)["primal_objective"])
