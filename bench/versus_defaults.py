#!/usr/bin/env python3
"""Time symcone on CVXPY models from practice, beside the faster of Clarabel and SCS.

Every solver is asked for 1e-7, in a process of its own. CVXPY's compilation is not timed. A model
with parameters is solved 100 times as they drift. A run without an optimum counts as the limit.
With --wordings, symcone alone solves five problems in three wordings each.
"""

import argparse
import math
import multiprocessing
import sys
import time
import warnings
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from practice_models import MODELS
from runs import Run
from wordings import PROBLEMS, WORDINGS

sys.path.append(str(Path(__file__).resolve().parent.parent / "build/release/python"))

import symcone.cvxpy  # noqa: E402, F401

TOLERANCE = 1e-7
OPTIONS: dict[str, dict[str, float]] = {
    "SYMCONE": {},
    "CLARABEL": dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), TOLERANCE),
    "SCS": dict.fromkeys(("eps_abs", "eps_rel"), TOLERANCE),
}
AGREEMENT = 1e-4  # of two objectives
RESOLVES, DRIFT = 100, 0.05


def timed_solve(problem: Any, solver: str, seed: int, parent: Connection) -> None:
    warnings.simplefilter("ignore")
    options, random = OPTIONS[solver], np.random.default_rng(seed)
    data, chain, inverse_data = problem.get_problem_data(solver, solver_opts=dict(options))
    parent.send(None)
    start = time.perf_counter()
    if parameters := problem.parameters():
        for _ in range(RESOLVES):
            for parameter in parameters:
                parameter.value = random.normal(parameter.value, DRIFT)
            problem.solve(solver=solver, **options)
    else:
        answer = chain.solve_via_data(problem, data, solver_opts=dict(options))
        problem.unpack_results(answer, chain, inverse_data)
    seconds = time.perf_counter() - start
    parent.send(Run(problem.status, seconds, problem.solver_stats.num_iters, problem.value))


def run(problem: Any, solver: str, arguments: argparse.Namespace) -> Run:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    work = problem, solver, arguments.seed, sender
    child = multiprocessing.get_context("fork").Process(target=timed_solve, args=work)
    child.start()
    sender.close()
    try:
        receiver.recv()  # it is compiled
        outcome: Run = receiver.recv() if receiver.poll(arguments.limit) else Run("time_limit")
    except EOFError:
        outcome = Run("failed")
    child.kill()
    child.join()
    return outcome if outcome.solved else Run(outcome.status, arguments.limit)


def agree(one: Run, other: Run) -> bool:
    return math.isclose(one.objective, other.objective, rel_tol=AGREEMENT, abs_tol=AGREEMENT)


def race(arguments: argparse.Namespace) -> bool:
    ratios, solved = [], 0
    for name in arguments.names or MODELS:
        problem = MODELS[name](np.random.default_rng(arguments.seed))
        ours, *peers = runs = [run(problem, solver, arguments) for solver in OPTIONS]
        for solver, outcome in zip(OPTIONS, runs, strict=True):
            print(name, solver, outcome, sep="\t", flush=True)
        witnesses = [agree(ours, peer) for peer in peers if peer.solved]
        solved += ours.solved and (any(witnesses) or not witnesses)
        ratios.append(min(peer.seconds for peer in peers) / ours.seconds)
    mean = geometric_mean(ratios)
    print(f"# solved {solved} of {len(ratios)}; speed-up {mean:.2f}, at least {min(ratios):.2f}")
    return solved == len(ratios)


def compare_wordings(arguments: argparse.Namespace) -> bool:
    consistent = True
    for name in arguments.names or PROBLEMS:
        problems = PROBLEMS[name](np.random.default_rng(arguments.seed))
        runs = [run(problem, "SYMCONE", arguments) for problem in problems]
        for wording, outcome in zip(WORDINGS, runs, strict=True):
            print(name, wording, outcome, sep="\t")
        seconds = [outcome.seconds for outcome in runs]
        print(f"# {name}: the slowest takes {max(seconds) / min(seconds):.2f} times the fastest")
        consistent = consistent and all(agree(outcome, runs[0]) for outcome in runs)
    return consistent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the models to run; all by default")
    parser.add_argument("--wordings", action="store_true")
    parser.add_argument("--limit", type=float, default=15, help="seconds for each run")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    known = PROBLEMS if arguments.wordings else MODELS
    if unknown := [name for name in arguments.names if name not in known]:
        parser.error(f"found {unknown[0]}; expected one of {', '.join(known)}")
    print("model\trun\tstatus\tseconds\titerations\tobjective", flush=True)
    sys.exit(0 if (compare_wordings if arguments.wordings else race)(arguments) else 1)


if __name__ == "__main__":
    main()
