#!/usr/bin/env python3
"""Time symcone.Solver's update and solve beside a fresh solve and beside Clarabel's own update.

All three get the same data in turn and the same tolerance. A time is the mean over the steps, as
Python sees it. The first solve, and building the Problem for a fresh solve, are not counted.
"""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

sys.path.append(str(Path(__file__).resolve().parent.parent / "build/release/python"))

import symcone  # noqa: E402

AGREEMENT = 100  # tolerances by which two objectives may differ, relative to 1 + their size


@dataclass
class Program:
    """Minimise ½ xᵀPx + cᵀx, with Ax + b zero in its first rows and nonnegative in the others."""

    P: sparse.csc_array
    c: np.ndarray
    A: sparse.csc_array
    b: np.ndarray
    equalities: int
    advance: Callable[[np.ndarray], dict[str, Any]]  # the next c or b, from a solution

    def for_symcone(self) -> symcone.Problem:
        rest = len(self.b) - self.equalities
        cones = [symcone.Cone("zero", self.equalities), symcone.Cone("nonnegative", rest)]
        return symcone.Problem(self.c, self.A, self.b, cones, P=self.P)

    def for_clarabel(self, tolerance: float, threads: int) -> Any:
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, threads
        settings.presolve_enable = False  # its updates need that
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
        rest = len(self.b) - self.equalities
        cones = [clarabel.ZeroConeT(self.equalities), clarabel.NonnegativeConeT(rest)]
        upper, a = sparse.csc_matrix(sparse.triu(self.P)), sparse.csc_matrix(-self.A)
        return clarabel.DefaultSolver(upper, self.c, a, self.b, cones, settings)


def control(size: int, random: np.random.Generator) -> Program:
    """Predictive control of a chain of six masses on springs, by four bounded forces. The loop is
    closed: the first force is applied, a disturbance is added, and the state is the next b."""
    masses, inputs, dt = 6, 4, 0.2
    states = 2 * masses
    horizon = max(1, round(size / (states + inputs)))
    springs = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * np.eye(masses)
    eye = np.eye(masses)
    flow = np.block([[0 * eye, eye], [springs, 0.05 * springs]]) * dt / 2
    push = np.vstack([np.zeros((masses, inputs)), eye[:, [0, 2, 3, 5]]]) * dt
    backward = np.linalg.inv(np.eye(states) - flow)  # the trapezoidal rule
    a, b = backward @ (np.eye(states) + flow), backward @ push

    # The variables are the states x₁ … x_T, then the inputs u₀ … u_(T-1).
    n, now = horizon * (states + inputs), sparse.eye_array(horizon)
    evolve = sparse.kron(sparse.eye_array(horizon, k=-1), a) - sparse.eye_array(horizon * states)
    dynamics = sparse.hstack([evolve, sparse.kron(now, b)])
    rows = sparse.csc_array(sparse.vstack([dynamics, sparse.eye_array(n), -sparse.eye_array(n)]))
    rows.eliminate_zeros()
    limits = np.repeat([4, 0.5], [horizon * states, horizon * inputs])
    weights = np.repeat([1, 0.1], [horizon * states, horizon * inputs])

    def constants(state: np.ndarray) -> np.ndarray:
        return np.concatenate([a @ state, np.zeros((horizon - 1) * states), limits, limits])

    def advance(solution: np.ndarray) -> dict[str, Any]:
        return {"b": constants(solution[:states] + random.normal(0, 0.1, states))}

    p, start = sparse.diags_array(weights, format="csc"), random.uniform(-1, 1, states)
    return Program(p, np.zeros(n), rows, constants(start), horizon * states, advance)


def portfolio(assets: int, random: np.random.Generator) -> Program:
    """A long-only portfolio with a cap on each holding and a factor model of risk. The expected
    returns drift from step to step."""
    factors = max(1, assets // 25)
    loadings = random.normal(size=(factors, assets)) * (random.random((factors, assets)) < 0.5)
    variances = np.concatenate([random.uniform(0.1, 1, assets) * factors**0.5, np.ones(factors)])
    holdings = sparse.eye_array(assets, assets + factors)
    exposures = sparse.csr_array(np.hstack([loadings, -np.eye(factors)]))
    budget = sparse.csr_array(np.ones((1, assets))) @ holdings
    rows = sparse.csc_array(sparse.vstack([exposures, budget, holdings, -holdings]))
    b = np.concatenate([np.zeros(factors), [-1], np.zeros(assets), np.full(assets, 25 / assets)])
    returns = random.normal(size=assets)

    def advance(_: np.ndarray) -> dict[str, Any]:
        returns[:] = 0.98 * returns + 0.2 * random.normal(size=assets)
        return {"c": np.concatenate([-returns, np.zeros(factors)])}

    p = sparse.diags_array(2 * variances, format="csc")
    return Program(p, advance(returns)["c"], rows, b, factors + 1, advance)


def race(name: str, program: Program, arguments: argparse.Namespace) -> bool:
    """Prints a row per contestant. False unless all solved every step and agreed."""
    options = {"tol": arguments.tol, "threads": arguments.threads}
    ours = symcone.Solver(program.for_symcone(), **options)
    theirs = program.for_clarabel(arguments.tol, arguments.threads)
    theirs.solve()
    updated = ours.solve()
    rows: list[Any] = []
    solved = True
    for _ in range(arguments.steps):
        new = program.advance(updated.x)
        vars(program).update(new)
        problem = program.for_symcone()
        # Clarabel reads a list faster than an array.
        renamed = {{"c": "q"}.get(part, part): values.tolist() for part, values in new.items()}
        clock = [time.perf_counter()]
        ours.update(**new)
        updated = ours.solve()
        clock.append(time.perf_counter())
        fresh = symcone.solve(problem, **options)
        clock.append(time.perf_counter())
        theirs.update(**renamed)
        peer = theirs.solve()
        clock.append(time.perf_counter())
        solved &= updated.status == fresh.status == "optimal" and str(peer.status) == "Solved"
        objectives = np.array(
            [updated.primal_objective, fresh.primal_objective, peer.obj_val], float
        )
        apart = abs(objectives - objectives[0]) / (1 + abs(objectives[0]))
        rows.append(
            [np.diff(clock), [updated.iterations, fresh.iterations, peer.iterations], apart]
        )

    seconds, iterations, _ = np.mean(rows, axis=0)
    apart = np.max(rows, axis=0)[2]
    for k, who in enumerate(["symcone update", "symcone fresh", "Clarabel update"]):
        print(
            f"{name:10}{len(program.c):10} {who:16}{1000 * seconds[k]:9.3f}{iterations[k]:11.1f}"
            f"{seconds[k] / seconds[0]:7.2f}{apart[k]:9.1e}"
        )
    if not solved:
        print(f"{name}: some solve was not optimal")
    return solved and bool(apart.max() <= AGREEMENT * arguments.tol)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=500, help="variables, or assets")
    parser.add_argument("--steps", type=int, default=200)
    parser.add_argument("--tol", type=float, default=1e-7)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(f"{'problem':10} variables {'solver':16}{'ms':>9} iterations  ratio    apart")
    verdicts = [
        race(
            build.__name__, build(arguments.size, np.random.default_rng(arguments.seed)), arguments
        )
        for build in (control, portfolio)
    ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
