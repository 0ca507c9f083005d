#!/usr/bin/env python3
"""Solve eight shapes of problem, each with the memory that `symcone info` predicts as its limit.

Exits 1 unless every solve comes to its end within 1.1 times that limit.
"""

import argparse
import itertools
import multiprocessing
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from generate import grid_graph, max_cut, random_graph, theta
from sdp import Entry, Sdp

MIB = 1 << 20
ALLOWED_SHARE = 1.1
UNITS = {"KiB": 1 << 10, "MiB": MIB, "GiB": 1 << 30, "TiB": 1 << 40}


def tiny_blocks(n: int, rng: random.Random) -> Sdp:
    entries = (
        entry
        for b in range(n)
        for entry in ((b + 1, b, 0, 0, 1), (b + 2, b, 1, 1, 1), (0, b, 0, 1, 1))
    )
    return Sdp([rng.uniform(1, 2) for _ in range(n + 1)], [2] * n, entries)


def dense_data(n: int, rng: random.Random) -> Sdp:
    """The largest eigenvalue over n full matrices of order n."""
    upper = list(itertools.combinations(range(n), 2))
    full = ((k, 0, i, j, rng.randint(-99, 99) / 64) for k in range(n + 1) for i, j in upper)
    identity = ((n + 1, 0, i, i, 1) for i in range(n))
    return Sdp([0.0] * n + [1], [n], itertools.chain(full, identity))


def large_block(n: int, rng: random.Random) -> Sdp:
    return theta(n, random_graph(n, 1, rng))


def large_schur(n: int, rng: random.Random) -> Sdp:
    return theta(n, random_graph(n, n / 2, rng))


def sparse_block(n: int, rng: random.Random) -> Sdp:
    return max_cut(10 * n, {edge: rng.choice((-1, 1)) for edge in grid_graph(n, 10)})


def covering(m: int, columns: Callable[[int], list[int]], rng: random.Random) -> Sdp:
    def entries() -> Iterator[Entry]:
        for i in range(2 * m):
            yield from ((k + 1, 0, i, i, rng.randint(64, 128) / 64) for k in columns(i))
            yield 0, 0, i, i, 1
        yield from ((k + 1, 0, 2 * m + k, 2 * m + k, 1) for k in range(m))

    return Sdp([1] * m, [-3 * m], entries())


def filling_lp(m: int, rng: random.Random) -> Sdp:
    return covering(m, lambda _: rng.sample(range(m), 3), rng)


def banded_lp(m: int, rng: random.Random) -> Sdp:
    return covering(m, lambda i: [(i // 2 + d) % m for d in rng.sample(range(8), 3)], rng)


def many_cones(n: int, rng: random.Random) -> str:
    """The shortest path that is drawn towards n points of a line, as CBF."""
    a = [f"{3 * k} {n + 1 + k} 1\n{3 * k + 1} {k} 1\n{3 * k + 2} {k} 1" for k in range(n)]
    a += [f"{3 * k + 1} {k + 1} -1" for k in range(n)]
    sections = [
        ["VER\n3\nOBJSENSE\nMIN", f"VAR\n{2 * n + 1} 1\nF {2 * n + 1}", f"CON\n{3 * n} {n}"],
        ["Q 3"] * n,
        [f"OBJACOORD\n{n}", *(f"{n + 1 + k} 1" for k in range(n))],
        [f"ACOORD\n{4 * n}", *a],
        [f"BCOORD\n{n}", *(f"{3 * k + 2} {rng.randint(1, 99)}" for k in range(n))],
    ]
    return "\n".join(itertools.chain(*sections)) + "\n"


# With the sizes in double and in a wider precision.
SHAPES: dict[str, tuple[Callable[[int, random.Random], Sdp | str], int, int]] = {
    "tiny-blocks": (tiny_blocks, 20_000, 8000),
    "dense-data": (dense_data, 120, 70),
    "large-block": (large_block, 800, 200),
    "large-schur": (large_schur, 130, 60),
    "sparse-block": (sparse_block, 1000, 150),
    "filling-lp": (filling_lp, 10_000, 2500),
    "banded-lp": (banded_lp, 60_000, 15_000),
    "many-cones": (many_cones, 50_000, 15_000),
}


def write(shape: str, size: int, file: Path) -> None:
    problem = SHAPES[shape][0](size, random.Random(1))
    with file.open("w") as out:
        if isinstance(problem, str):
            out.write(problem)
        else:
            problem.write(out)


def predicted_bytes(program: str, arguments: list[str]) -> float:
    plan = subprocess.check_output([program, "info", *arguments], text=True)
    found = re.search(r"Predicted memory\W+([\d.]+) (\w+)", plan)
    if found is None:
        sys.exit(f"no prediction in:\n{plan}")
    return float(found[1]) * UNITS[found[2]]


def exit_code_and_peak(command: list[str]) -> tuple[int, int]:
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
    return os.waitstatus_to_exitcode(status), usage.ru_maxrss * 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--symcone", default="build/release/bin/symcone")
    parser.add_argument("--precision", action="append", help="double and 256 by default")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every size")
    parser.add_argument("--iterations", default="500", help="the most of a solve")
    parser.add_argument("--threads", default="0")
    parser.add_argument("--room", type=float, default=1.01, help="the limit over the prediction")
    args = parser.parse_args()
    print("shape", "precision", "limit MiB", "peak MiB", "share", "outcome", sep="\t")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problem"
        for precision, shape in itertools.product(args.precision or ["double", "256"], args.shapes):
            size = round(args.scale * (SHAPES[shape][1 if precision == "double" else 2]))
            # A child's peak starts from its parent's memory, so this process stays small.
            writer = multiprocessing.Process(target=write, args=(shape, size, file))
            writer.start()
            writer.join()
            arguments = [str(file), "--precision", precision, "--threads", args.threads]
            limit = round(args.room * predicted_bytes(args.symcone, arguments))
            arguments += ["--memory-limit", str(limit), "--max-iterations", args.iterations]
            code, peak = exit_code_and_peak([args.symcone, "solve", "--quiet", *arguments])
            holds = code in (0, 1) and peak <= ALLOWED_SHARE * limit
            failures += not holds
            figures = f"{limit / MIB:.0f}\t{peak / MIB:.0f}\t{peak / limit:.2f}"
            print(shape, precision, figures, "holds" if holds else "FAILS", sep="\t", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
