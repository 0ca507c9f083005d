"""Checks a saved witness in exact fractions. It shares no code with symcone.

It follows docs/certify.md, takes no notice of null vectors, and tests a matrix by elimination.
"""

import json
from dataclasses import dataclass, field
from fractions import Fraction

DUAL_KIND = {"free": "zero", "zero": "free"}


@dataclass
class Data:
    """Cones are pairs of a kind and a size. Matrices are dicts, and `p` has both triangles."""

    cones: list
    variable_cones: list
    a: dict
    b: list
    c: list
    p: dict = field(default_factory=dict)
    c0: Fraction = Fraction(0)
    maximize: bool = False


def read_sdpa(text):
    """A plain sparse file."""
    lines = [line.split("=")[0].split() for line in text.splitlines() if line[:1] not in '*"']
    sizes = [int(word) for word in lines[2]]
    cones = [("psd", size) if size > 0 else ("nonnegative", -size) for size in sizes]
    firsts = [len(weights(cones[:k])) for k in range(len(cones) + 1)]
    c = [Fraction(word) for word in lines[3]]
    data = Data(cones, [("free", len(c))], {}, [Fraction(0)] * firsts[-1], c)
    for *place, value in lines[4:]:
        k, block, i, j = (int(word) - 1 for word in place)
        row = firsts[block] + (
            places(*cones[block]).index((i, j, False)) if sizes[block] > 0 else i
        )
        if k < 0:
            data.b[row] -= Fraction(value)
        else:
            data.a[row, k] = Fraction(value)
    return data


def places(kind, size):
    """For each coordinate, a row, a column, and whether it is an imaginary part."""
    if not kind.endswith("psd"):
        return [(i, i, False) for i in range(size)]
    real = [(i, j, False) for j in range(size) for i in range(j + 1)]
    return real + [(i, j, True) for i, j, _ in real if i < j and kind == "hermitian_psd"]


def weights(cones):
    return [1 if i == j else 2 for cone in cones for i, j, _ in places(*cone)]


def is_semidefinite(matrix):
    while matrix:
        (pivot, *row), *rest = matrix
        if pivot < 0 or (pivot == 0 and any(row)):
            return False
        matrix = [
            [
                value - first * top / pivot if pivot else value
                for value, top in zip(tail, row, strict=True)
            ]
            for first, *tail in rest
        ]
    return True


def in_cone(kind, size, v):
    if kind in ("free", "zero", "nonnegative"):
        return all(kind == "free" or value == 0 or (kind != "zero" and value > 0) for value in v)
    if kind == "second_order":
        return v[0] >= 0 and v[0] ** 2 >= sum(value**2 for value in v[1:])
    if kind == "rotated_second_order":
        return min(v[:2]) >= 0 and 2 * v[0] * v[1] >= sum(value**2 for value in v[2:])
    order = size if kind == "psd" else 2 * size
    matrix = [[Fraction(0)] * order for _ in range(order)]
    for (i, j, imaginary), value in zip(places(kind, size), v, strict=True):
        if imaginary:
            entries = [(i + size, j, value), (j + size, i, -value)]
        else:
            entries = [(i + shift, j + shift, value) for shift in range(0, order, size)]
        for row, column, entry in entries:
            matrix[row][column] = matrix[column][row] = Fraction(entry)
    return is_semidefinite(matrix)


def in_cones(cones, vector, dual=False):
    rest = iter(vector)
    return all(
        in_cone(
            DUAL_KIND.get(kind, kind) if dual else kind,
            size,
            [next(rest) for _ in places(kind, size)],
        )
        for kind, size in cones
    )


def times(matrix, vector, length):
    result = [Fraction(0)] * length
    for (i, j), value in matrix.items():
        result[i] += value * vector[j]
    return result


def dot(u, v):
    return sum((a * b for a, b in zip(u, v, strict=True)), Fraction(0))


def primal_value(data, x, ray):
    """The minimised objective at x, or None if x is not feasible."""
    if len(x) != len(data.c):
        return None
    sign = -1 if data.maximize else 1
    ax, px = times(data.a, x, len(data.b)), times(data.p, x, len(x))
    s = ax if ray else [u + v for u, v in zip(ax, data.b, strict=True)]
    if not (in_cones(data.cones, s) and in_cones(data.variable_cones, x)) or (ray and any(px)):
        return None
    return sign * (dot(data.c, x) + (0 if ray else dot(x, px) / 2 + data.c0))


def dual_value(data, point, ray):
    """Minus the lower bound that (y, w) gives, or None if it is not feasible."""
    m, n = len(data.b), len(data.c)
    if len(point) != m + (n if data.p and not ray else 0):
        return None
    sign = 0 if ray else -1 if data.maximize else 1
    y, w = point[:m], point[m:] or [0] * n
    starred = [k * value for k, value in zip(weights(data.cones), y, strict=True)]
    aty = times({(j, i): value for (i, j), value in data.a.items()}, starred, n)
    pw = times(data.p, w, n)
    z = [
        (sign * (pw[j] + data.c[j]) - aty[j]) / k
        for j, k in enumerate(weights(data.variable_cones))
    ]
    if not (in_cones(data.cones, y, dual=True) and in_cones(data.variable_cones, z, dual=True)):
        return None
    if not is_semidefinite(
        [[sign * Fraction(data.p.get((i, j), 0)) for j in range(n)] for i in range(n)]
    ):
        return None
    return sign * (dot(w, pw) / 2 - data.c0) + dot(starred, data.b)


def check(data, text):
    """What the witness proves: "lower", "upper", "primal_infeasible" and "dual_infeasible"."""
    witness = json.loads(text)
    assert (witness["format"], witness["version"]) == ("symcone-witness", 1)
    proved = {}
    for name in witness.keys() - {"format", "version"}:
        point = [Fraction(value) for value in witness[name]["point"]]
        ray = name.endswith("infeasible")
        evaluate = primal_value if name in ("primal", "dual_infeasible") else dual_value
        value, stated = evaluate(data, point, ray), Fraction(witness[name]["objective_at_most"])
        if value is None or value > (-1 if ray else stated):
            continue
        if ray:
            proved[name] = True
        elif (name == "primal") != data.maximize:
            proved["upper"] = stated
        else:
            proved["lower"] = -stated
    return proved
