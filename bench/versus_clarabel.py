#!/usr/bin/env python3
"""Time symcone beside Clarabel, and beside HiGHS's interior-point solver on linear programs.

Times are the solvers' own, without reading the file. The speed-up is the geometric mean of
Clarabel's time over symcone's, on the problems that Clarabel solves and needs at least 0.1 s for.
A problem that symcone does not solve counts as taking the whole time limit.
"""

import argparse
import gzip
import shutil
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, mean

import clarabel
import highspy
from clarabel_form import ClarabelForm, from_cbf, from_mps, read_with_highs
from runs import Run, run_symcone

TOLERANCE = 1e-7  # symcone's default; stating it would also allow higher precisions
SHORTEST_TIMED = 0.1
SOLVERS = ("symcone", "clarabel", "highs")


def run_clarabel(form: ClarabelForm, limit: float) -> Run:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.time_limit = limit
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = TOLERANCE
    result = clarabel.DefaultSolver(form.p, form.q, form.a, form.b, form.cones, settings).solve()
    status = "optimal" if result.status == clarabel.SolverStatus.Solved else str(result.status)
    objective = form.sign * result.obj_val + form.constant
    return Run(status, result.solve_time, result.iterations, objective)


def run_highs(file: Path, limit: float) -> Run:
    highs = read_with_highs(file)
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("run_crossover", "off")
    highs.setOptionValue("ipm_optimality_tolerance", TOLERANCE)
    highs.setOptionValue("time_limit", limit)
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    status, info = highs.getModelStatus(), highs.getInfo()
    name = "optimal" if status == highspy.HighsModelStatus.kOptimal else status.name[1:]
    return Run(name, seconds, info.ipm_iteration_count, info.objective_function_value)


def run_all(file: Path, program: str, limit: float) -> dict[str, Run]:
    suffix = Path(file.name.lower().removesuffix(".gz")).suffix
    if suffix not in (".mps", ".qps", ".cbf"):
        raise ValueError("expected .mps, .qps or .cbf, gzipped or not")
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "problem.mps")  # HiGHS goes by the extension
        data = file.read_bytes()
        plain.write_bytes(gzip.decompress(data) if file.suffix.lower() == ".gz" else data)
        form = from_cbf(plain) if suffix == ".cbf" else from_mps(plain)
        runs = {"symcone": run_symcone(program, file, limit), "clarabel": run_clarabel(form, limit)}
        if suffix != ".cbf" and form.p.nnz == 0:
            runs["highs"] = run_highs(plain, limit)
    return runs


def print_speed_up(peer: str, results: dict[str, dict[str, Run]], limit: float) -> None:
    ratios = {
        name: runs[peer].seconds / (runs["symcone"].seconds if runs["symcone"].solved else limit)
        for name, runs in results.items()
        if peer in runs and runs[peer].solved and runs[peer].seconds >= SHORTEST_TIMED
    }
    if ratios:
        steps = [
            runs["symcone"].iterations / runs[peer].iterations
            for name, runs in results.items()
            if name in ratios and runs["symcone"].iterations > 0 and runs[peer].iterations > 0
        ]
        lowest = min(ratios, key=ratios.__getitem__)
        print(
            f"speed-up over {peer} {geometric_mean(ratios.values()):.2f} on {len(ratios)} problems,"
            f" lowest {ratios[lowest]:.2f} on {lowest}"
        )
        if steps:
            print(f"iterations over those of {peer}: {mean(steps):.2f} in the mean")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help=".mps, .qps or .cbf, gzipped or not")
    parser.add_argument("--symcone", default="build/release/bin/symcone", help="the program")
    parser.add_argument("--limit", default=300.0, type=float, help="seconds per solve")
    args = parser.parse_args()
    if shutil.which(args.symcone) is None:
        parser.error(f"there is no program {args.symcone}: run ./dev build, or give --symcone")

    print("problem", *(f"{solver}\tseconds\titerations\tobjective" for solver in SOLVERS), sep="\t")
    results = {}
    for file in args.files:
        try:
            results[file.name] = run_all(file, args.symcone, args.limit)
        except (OSError, ValueError) as error:
            print(f"# {file.name} is left out: {error}", flush=True)
        else:
            print(file.name, *results[file.name].values(), sep="\t", flush=True)
    for solver in SOLVERS:
        if solved := [runs[solver].solved for runs in results.values() if solver in runs]:
            print(f"{solver} solved {sum(solved)} of {len(solved)}")
    for peer in SOLVERS[1:]:
        print_speed_up(peer, results, args.limit)


if __name__ == "__main__":
    main()
