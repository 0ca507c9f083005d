#!/usr/bin/env python3
"""Time symcone under different flags, in turns, keeping the fastest of each."""

import argparse
import subprocess
from collections.abc import Sequence
from pathlib import Path

from runs import Run, run_symcone

BIN = Path(__file__).resolve().parent.parent / "build/release/bin"


def fastest(file: Path, variants: Sequence[str], arguments: argparse.Namespace) -> list[Run]:
    """One run for each string of flags. A variant that was hopeless is not repeated."""
    best: list[Run | None] = [None] * len(variants)
    for _ in range(arguments.repeat):
        for k, flags in enumerate(variants):
            before, first = best[k], best[0]
            limit = arguments.limit
            if arguments.mode == "structure" and first and first.solved and k > 0:
                limit = min(limit, 1.2 * first.seconds)  # only a faster one matters
            if before and not before.solved:
                continue
            run = run_symcone(arguments.symcone, file, limit, flags.split())
            if not before or (run.solved and run.seconds < before.seconds):
                best[k] = run
    return [run for run in best if run]


def dgemm_seconds(threads: int) -> float:
    return float(subprocess.check_output([BIN / "bench_direct", str(threads)]))


def compare_structures(file: Path, arguments: argparse.Namespace) -> str:
    names = ["auto", "dense", "conversion", "completion"]
    runs = fastest(file, [f"--structure {name}" for name in names], arguments)
    times = "  ".join(
        f"{name} {run.seconds:.2f}" if run.solved else f"{name} -"
        for name, run in zip(names, runs, strict=True)
    )
    least = min((run.seconds for run in runs if run.solved), default=runs[0].seconds)
    return f"{times}  auto takes {runs[0].seconds / least:.2f} of the best"


def compare_threads(file: Path, arguments: argparse.Namespace) -> str:
    gain = min(map(dgemm_seconds, [1] * 3)) / min(map(dgemm_seconds, [2] * 3))
    one, two = fastest(file, ["--threads 1", "--threads 2"], arguments)
    speed_up = one.seconds / two.seconds
    return (
        f"one thread {one.seconds:.2f} s ({one.iterations}), two {two.seconds:.2f} s "
        f"({two.iterations}): {speed_up:.2f}, {speed_up / gain:.0%} of dgemm's {gain:.2f}"
    )


def compare_precisions(file: Path, arguments: argparse.Namespace) -> str:
    narrow, wide = fastest(file, ["--precision double", "--precision dd --tol 1e-20"], arguments)
    return (
        f"double {narrow.status} {narrow.seconds:.2f} s, dd to 1e-20 {wide.status} "
        f"{wide.seconds:.2f} s: {wide.seconds / narrow.seconds:.1f} times"
    )


MODES = {
    "structure": compare_structures,
    "threads": compare_threads,
    "precision": compare_precisions,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=MODES)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--symcone", default=str(BIN / "symcone"), help="the program")
    parser.add_argument("--repeat", default=3, type=int)
    parser.add_argument("--limit", default=600.0, type=float, help="seconds per solve")
    arguments = parser.parse_args()
    for file in arguments.files:
        print(
            f"{file.name.split('.dat')[0]:14}{MODES[arguments.mode](file, arguments)}", flush=True
        )


if __name__ == "__main__":
    main()
