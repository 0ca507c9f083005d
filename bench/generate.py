#!/usr/bin/env python3
"""Write a semidefinite program of any size as a sparse SDPA file."""

import argparse
import itertools
import math
import random
import sys
from collections.abc import Iterator
from pathlib import Path

from relaxations import code_bound, lasserre, npa
from sdp import Entry, Sdp

Edge = tuple[int, int]


def random_graph(n: int, degree: float, rng: random.Random) -> list[Edge]:
    """Uniform among the graphs with that mean degree, or complete if there is none."""
    pairs = n * (n - 1) // 2
    edges = []
    for pair in sorted(rng.sample(range(pairs), min(pairs, round(n * degree / 2)))):
        j = (1 + math.isqrt(1 + 8 * pair)) // 2
        edges.append((pair - j * (j - 1) // 2, j))
    return edges


def grid_graph(rows: int, columns: int) -> list[Edge]:
    n = rows * columns
    across = [(v, v + 1) for v in range(n) if (v + 1) % columns]
    return across + [(v, v + columns) for v in range(n - columns)]


def hamming_graph(bits: int, distances: list[int]) -> list[Edge]:
    words = range(2**bits)
    flips = [word for word in words if word.bit_count() in distances]
    return [(word, word ^ flip) for word in words for flip in flips if word < word ^ flip]


def max_cut(n: int, weights: dict[Edge, int]) -> Sdp:
    """The bound max <L / 4, Y> with diag(Y) = 1, for the Laplacian L."""
    degree = [0] * n
    for (i, j), weight in weights.items():
        degree[i] += weight
        degree[j] += weight
    entries = itertools.chain(
        ((0, 0, i, i, degree[i] / 4) for i in range(n)),
        ((0, 0, i, j, -weight / 4) for (i, j), weight in weights.items()),
        ((i + 1, 0, i, i, 1) for i in range(n)),
    )
    return Sdp([1] * n, [n], entries)


def theta(n: int, edges: list[Edge]) -> Sdp:
    """The Lovász number: the largest sum of the entries of Y, with trace 1 and 0 on each edge."""
    entries = itertools.chain(
        ((0, 0, i, j, 1) for i in range(n) for j in range(i, n)),
        ((1, 0, i, i, 1) for i in range(n)),
        ((k, 0, i, j, 1) for k, (i, j) in enumerate(edges, 2)),
    )
    return Sdp([1.0] + [0.0] * len(edges), [n], entries)


def control(n: int, rng: random.Random) -> Sdp:
    """Minimise t over symmetric P >= I and diagonal D, for a random system (A, B, C), such that

    [ -PA - A'P - C'DC   -PB ]
    [       -B'P          D  ] + t I >= 0.
    """
    a, b, c = ([[rng.uniform(-1, 1) for _ in range(n)] for _ in range(n)] for _ in range(3))
    if sum(a[i][i] for i in range(n)) < 0:  # an unstable A keeps t above zero
        a = [[-value for value in row] for row in a]
    upper = list(itertools.combinations_with_replacement(range(n), 2))

    def entries() -> Iterator[Entry]:
        yield from ((0, 1, i, i, 1) for i in range(n))
        for k, (p, q) in enumerate(upper, 1):
            matrix: dict[Edge, float] = {}
            for row, source in sorted({(p, q), (q, p)}):
                for j, value in enumerate(a[source] + b[source]):
                    place = (min(row, j), max(row, j))
                    matrix[place] = matrix.get(place, 0) - value * (2 if j == row else 1)
            yield from ((k, 0, i, j, value) for (i, j), value in matrix.items())
            yield k, 1, p, q, 1
        for d, output in enumerate(c):
            k = len(upper) + 1 + d
            yield from ((k, 0, i, j, -output[i] * output[j]) for i, j in upper)
            yield k, 0, n + d, n + d, 1
        yield from ((len(upper) + n + 1, 0, i, i, 1) for i in range(2 * n))

    return Sdp([0.0] * (len(upper) + n) + [1], [2 * n, n], entries())


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive integer, found {text!r}")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    families = parser.add_subparsers(dest="family", required=True)
    for name, sizes, summary in (
        ("maxcut", "vertices degree", "max-cut of a random graph with that mean degree"),
        ("maxcut-grid", "rows columns", "max-cut of a grid with random weights 1 and -1"),
        ("theta", "vertices degree", "the Lovász number of a random graph"),
        ("hamming", "bits distances", "the Lovász number of words joined at those distances"),
        ("control", "states", "the stability margin of a random uncertain linear system"),
        ("code", "bits distance", "Schrijver's bound on the size of a binary code"),
        ("lasserre", "variables order", "a moment relaxation of a random quartic on the ball"),
        ("npa", "settings level", "the NPA bound on the chained Bell inequality"),
    ):
        family = families.add_parser(name, help=summary, description=summary)
        for size in sizes.split():
            family.add_argument(size, type=positive, nargs="+" if size == "distances" else None)
        family.add_argument("--seed", type=int, default=1)
        family.add_argument("-o", "--output", type=Path, help="standard output by default")
    return parser.parse_args()


def build(args: argparse.Namespace) -> Sdp:
    rng = random.Random(args.seed)
    if args.family == "control":
        return control(args.states, rng)
    if args.family == "code":
        return code_bound(args.bits, args.distance)
    if args.family == "lasserre":
        return lasserre(args.variables, args.order, rng)
    if args.family == "npa":
        return npa(args.settings, args.level)
    if args.family == "hamming":
        return theta(2**args.bits, hamming_graph(args.bits, args.distances))
    if args.family == "maxcut-grid":
        weights = {edge: rng.choice((-1, 1)) for edge in grid_graph(args.rows, args.columns)}
        return max_cut(args.rows * args.columns, weights)
    edges = random_graph(args.vertices, args.degree, rng)
    if args.family == "theta":
        return theta(args.vertices, edges)
    return max_cut(args.vertices, dict.fromkeys(edges, 1))


def main() -> None:
    args = parse_arguments()
    if args.output is None:
        build(args).write(sys.stdout)
        return
    try:
        with args.output.open("w") as out:
            build(args).write(out)
    except OSError as error:
        sys.exit(f"cannot write {args.output}: {error.strerror}")


if __name__ == "__main__":
    main()
