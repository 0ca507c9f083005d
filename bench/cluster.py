"""symcone-mpi's speed-up and memory, and a projection fitted to them. It needs two idle cores."""

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

BENCH = Path(__file__).resolve().parent
BIN = BENCH.parent / "build/release/bin"
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --quiet"
RECORD = 2_330_000  # constraints, solved by SDPARA
VERTICES = 300  # of the graphs whose Lovász numbers give a Schur complement of any order

# Runs a rank, and prints its peak memory.
METER = """
import resource, subprocess, sys
code = subprocess.call(sys.argv[1:])
sys.stdout.write(f"\\npeak {1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}\\n")
sys.exit(code > 1 or code < 0)
"""


@dataclass
class Sample:
    order: int
    ranks: int
    status: str
    seconds: float
    forming: float  # these two are seconds per iteration
    factoring: float
    peak: float  # bytes, on the fullest rank


def output_of(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True)


def run_ranks(ranks: int, file: Path, *flags: object) -> Sample:
    solve = (BIN / "symcone-mpi", "solve", file, "--threads", 1, "--verbose", *flags)
    log = output_of(*MPIRUN.split(), "-np", ranks, sys.executable, "-c", METER, *solve)

    def find(pattern: str) -> str:
        return str(re.findall(pattern, log, re.M)[0])

    iterations = int(find(r"^Work +(\d+)"))
    return Sample(
        int(find(r"system of order (\d+)")),
        ranks,
        find(r"^Status +(\w+)"),
        float(find(r"^Work .* in ([\d.]+) s")),
        float(find(r"^Schur complement +([\d.]+)")) / iterations,
        float(find(r"^factorisation +([\d.]+)")) / iterations,
        max(map(float, re.findall(r"peak (\d+)", log))),
    )


def direct_seconds(threads: int, *file: Path) -> float:
    return float(output_of(BIN / "bench_direct", threads, *file))


def show_speed_up(file: Path) -> None:
    gain = direct_seconds(1) / direct_seconds(2)
    one, two = run_ranks(1, file), run_ranks(2, file)
    plain, threaded = direct_seconds(1, file), direct_seconds(2, file)
    speed_up = one.seconds / two.seconds
    print(
        f"{file.name}: {one.status} on one rank, {two.status} on two\n"
        f"  one rank {one.seconds:.1f} s, two ranks {two.seconds:.1f} s: speed-up {speed_up:.2f}, "
        f"{speed_up / gain:.0%} of dgemm's {gain:.2f}\n"
        f"  factoring directly, one thread {plain:.1f} s, two threads {threaded:.1f} s: "
        f"two ranks take {two.seconds / plain:.2f} and {two.seconds / threaded:.2f} times as long"
    )


def sample_order(order: int, rank_counts: Sequence[int], iterations: int) -> list[Sample]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "theta.dat-s"
        degree = math.ceil(2 * order / VERTICES)
        output_of(sys.executable, BENCH / "generate.py", "theta", VERTICES, degree, "-o", file)
        samples = [run_ranks(ranks, file, "--max-iterations", iterations) for ranks in rank_counts]
    for s in samples:
        print(f"{s.order:8}{s.ranks:7}{s.forming:11.3f}{s.factoring:12.3f}{s.peak / 2**20:12.0f}")
    return samples


TERMS: dict[str, Callable[[float, float], float]] = {
    "": lambda m, p: 1,
    " m/√P": lambda m, p: m / math.sqrt(p),
    " m²/P": lambda m, p: m**2 / p,
    " m²/√P": lambda m, p: m**2 / math.sqrt(p),
    " m³/P": lambda m, p: m**3 / p,
}


def fit(
    samples: Sequence[Sample], field: str, terms: Sequence[str]
) -> Callable[[float, float], float]:
    """The nonnegative sum of the terms with the least relative error."""
    rows = np.array(
        [[TERMS[term](s.order, s.ranks) / getattr(s, field) for term in terms] for s in samples]
    )
    scale = rows.max(axis=0)
    weights = nnls(rows / scale, np.ones(len(rows)))[0] / scale
    pairs = list(zip(weights, terms, strict=True))
    formula = " + ".join(f"{weight:.3g}{term}" for weight, term in pairs)
    print(f"  {field} = {formula}, within {abs(rows @ weights - 1).max():.0%} of every run")
    return lambda m, p: float(sum(weight * TERMS[term](m, p) for weight, term in pairs))


def show_projection(samples: Sequence[Sample]) -> None:
    timed = [s for s in samples if s.ranks <= len(os.sched_getaffinity(0))]
    print("\nFitted, for P one-thread ranks, in seconds per iteration and bytes per rank:")
    forming = fit(timed, "forming", [" m²/P"])
    factoring = fit(timed, "factoring", [" m³/P", " m²/√P"])
    peak = fit(samples, "peak", ["", " m/√P", " m²/P"])
    print("\nA projection, not a measurement; it leaves out the network and larger blocks.")
    print(f"{'m':>10}{'ranks':>8}{'minutes per iteration':>23}{'GiB per rank':>14}")
    for m, p in ((100_000, 64), (500_000, 1024), (RECORD, 4096), (RECORD, 16384), (RECORD, 65536)):
        minutes = (forming(m, p) + factoring(m, p)) / 60
        print(f"{m:10}{p:8}{minutes:23.1f}{peak(m, p) / 2**30:14.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="problems to time on one rank and two")
    parser.add_argument("--order", type=int, default=15000, help="of the largest Schur complement")
    args = parser.parse_args()
    for file in args.files:
        show_speed_up(file)
    print(f"\n{'m':>8}{'ranks':>7}{'forming s':>11}{'factoring s':>12}{'peak MiB':>12}")
    samples = [s for part in (6, 4, 2) for s in sample_order(args.order // part, (1, 2), 2)]
    one, two, four = sample_order(args.order, (1, 2, 4), 1)
    print(f"The fullest of four ranks peaks at {four.peak / one.peak:.0%} of one rank's memory.")
    show_projection([*samples, one, two, four])


if __name__ == "__main__":
    main()
