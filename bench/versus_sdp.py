#!/usr/bin/env python3
"""Time symcone beside SDPA, CSDP and DSDP: whole processes, default settings, one at a time.

Prints the rows that profile_plot.py reads, and then the speed-up. The errors are those that each
solver reports itself. No peak of memory is below this script's own, which a child inherits.
"""

import argparse
import gzip
import math
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from profile_plot import OURS, SOLVED, Race

PROBLEM = "p.dat-s"
# SDPA's own defaults, except that it prints neither vector nor matrices.
SDPA_SETTINGS = (100, 1e-7, 100, 2, -1e5, 1e5, 0.1, 0.2, 0.9, 1e-7, *["NOPRINT"] * 3, "%+10.16e")
# With --cut, a peer gets this many times the best peer's seconds: room for SDPA's error report.
CUT = 1.3


@dataclass
class Solver:
    """How to start a solver, and the patterns that find its figures in what it writes."""

    command: list[str]
    iterations: str
    errors: str
    output: str = "log"


@dataclass
class Timing:
    seconds: float
    mib: float
    iterations: int
    error: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f}\t{self.mib:.0f}\t{self.iterations}\t{self.error:.3e}"


def solver_table(symcone: str) -> dict[str, Solver]:
    cores = len(os.sched_getaffinity(0))
    return {
        OURS: Solver(
            [symcone, "solve", PROBLEM, "--quiet", "--json", "-"],
            r'"iterations": *(\d+)',
            r'"dimacs": *\[([^]]*)\]',
        ),
        "sdpa": Solver(
            f"sdpa -ds {PROBLEM} -o out -p parameters -dimacs -numThreads {cores}".split(),
            r"\bIteration = (\d+)",
            r"^err[1-6] = +(\S+)",
            output="out",
        ),
        "csdp": Solver(["csdp", PROBLEM], r"^Iter: *(\d+)", r"DIMACS error measures:(.+)"),
        "dsdp": Solver(
            ["dsdp5", PROBLEM],
            r"^(\d+) +\S+e[-+]\d",
            r"^(?:. Infeasible|Minimal [^:\n]+|Relative [PX] [^:\n]+): +(\S+)",
        ),
    }


def largest_error(solver: Solver, output: str) -> float:
    """Infinite unless the output has all six errors, as numbers."""
    words = " ".join(re.findall(solver.errors, output, re.M)).replace(",", " ").split()
    try:
        sizes = [abs(float(word)) for word in words]
    except ValueError:
        return math.inf
    return max(sizes) if len(sizes) == 6 and math.isfinite(sum(sizes)) else math.inf


def report_seconds(output: str) -> float:
    """What SDPA spends on its error report, after the solve."""
    times = re.search(r"total time += (\S+).*^ALL TIME = (\S+)", output, re.M | re.S)
    return float(times[2]) - float(times[1]) if times else 0.0


def time_solver(solver: Solver, folder: Path, limit: float) -> Timing:
    (folder / solver.output).touch()
    with open(folder / "log", "wb") as log:
        began = time.perf_counter()
        child = subprocess.Popen(solver.command, cwd=folder, stdout=log, stderr=subprocess.DEVNULL)
    alarm = threading.Timer(limit, os.kill, (child.pid, signal.SIGKILL))
    alarm.start()
    try:
        usage = os.wait4(child.pid, 0)[2]
        seconds = time.perf_counter() - began
    finally:
        alarm.cancel()
        child.kill()
    output = (folder / solver.output).read_text(errors="replace")
    return Timing(
        seconds - report_seconds(output),
        usage.ru_maxrss / 1024,
        max(map(int, re.findall(solver.iterations, output, re.M)), default=0),
        largest_error(solver, output),
    )


def run_race(file: Path, solvers: dict[str, Solver], limit: float, cut: bool) -> Race:
    race = Race(file.name.partition(".dat")[0], {})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "parameters").write_text("".join(f"{value}\n" for value in SDPA_SETTINGS))
        with (
            gzip.open(file) if file.suffix.lower() == ".gz" else open(file, "rb") as source,
            open(folder / PROBLEM, "wb") as copy,
        ):
            shutil.copyfileobj(source, copy)
        for label, solver in solvers.items():
            timing = time_solver(solver, folder, min(limit, CUT * race.best_peer) if cut else limit)
            race.seconds[label] = timing.seconds if timing.error <= SOLVED else math.inf
            print(race.name, label, timing, sep="\t", flush=True)
    return race


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help=".dat-s, gzipped or not")
    parser.add_argument("--symcone", default="build/release/bin/symcone", help="the program")
    parser.add_argument("--limit", default=300.0, type=float, help="seconds per solve")
    parser.add_argument("--cut", action="store_true", help="stop a peer that another has beaten")
    args = parser.parse_args()
    solvers = solver_table(os.path.abspath(args.symcone))
    for solver in solvers.values():
        if shutil.which(solver.command[0]) is None:
            parser.error(f"there is no program {solver.command[0]}; ./dev bench provides it")

    print("problem", "solver", "seconds", "MiB", "iterations", "error", sep="\t")
    ratios = []
    for file in args.files:
        try:
            race = run_race(file, solvers, args.limit, args.cut)
        except (OSError, EOFError) as error:
            print(f"# {file.name} is left out: {error}", flush=True)
        else:
            ratios += [race.speed_up(args.limit)] if race.counts else []
    if ratios:
        mean = geometric_mean(ratios)
        print(f"# speed-up {mean:.2f} on {len(ratios)} problems, lowest {min(ratios):.2f}")


if __name__ == "__main__":
    main()
