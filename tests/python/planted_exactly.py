"""Random problems on every symmetric cone, whose optimum is a known fraction."""

import random
from dataclasses import dataclass
from fractions import Fraction

import symcone
from exact_checker import Data, dot, places, times, weights

KINDS = (
    "free",
    "zero",
    "nonnegative",
    "second_order",
    "rotated_second_order",
    "psd",
    "hermitian_psd",
)


@dataclass
class Planted:
    data: Data
    x: list
    y: list
    optimum: Fraction

    @property
    def problem(self):
        return as_problem(self.data)


def as_problem(data):
    return symcone.Problem(
        data.c,
        data.a,
        data.b,
        [symcone.Cone(*cone) for cone in data.cones],
        P=data.p,
        c0=data.c0,
        variable_cones=[symcone.Cone(*cone) for cone in data.variable_cones],
        maximize=data.maximize,
    )


def fraction(rng):
    return Fraction(rng.randint(-30, 30), rng.choice((1, 1, 3, 7, 10, 100)))


def weight(rng):
    """At times 0, so that complementarity is not strict."""
    return abs(fraction(rng)) * (rng.random() < 0.9)


def matrix_pair(rng, kind, size):
    """The columns of a multiple of a Householder reflection are shared between s and y."""
    v = [complex(rng.randint(-2, 2), rng.randint(-2, 2) * (kind != "psd")) for _ in range(size)]
    norm = sum((value * value.conjugate()).real for value in v) or 1
    pair = [[Fraction(0)] * len(places(kind, size)) for _ in range(2)]
    for k in range(size):
        u = [norm * (i == k) - 2 * v[i] * v[k].conjugate() for i in range(size)]
        side, scale = rng.choice(pair), weight(rng) / int(norm) ** 2
        for at, (i, j, imaginary) in enumerate(places(kind, size)):
            entry = u[i] * u[j].conjugate()
            side[at] += scale * int(entry.imag if imaginary else entry.real)
    return pair


def lorentz_pair(rng, kind, size):
    tail = [fraction(rng) for _ in range(size - 2)]
    square = dot(tail, tail)
    if kind == "second_order":
        s = [square + 1, square - 1, *(2 * value for value in tail)]
        y = [s[0], *(-value for value in s[1:])]
    else:
        s, y = [1, square / 2, *tail], [square / 2, 1, *(-value for value in tail)]
    if rng.random() < 0.3:
        return rng.sample([[s[0] + 2, s[1] + 1, *s[2:]], [0] * size], 2)
    return [[scale * value for value in side] for side in (s, y) for scale in [weight(rng)]]


def complementary_pair(rng, kind, size):
    if kind.endswith("psd"):
        return matrix_pair(rng, kind, size)
    if kind.endswith("order"):
        return lorentz_pair(rng, kind, size)
    if kind == "nonnegative":
        return zip(*(rng.sample([weight(rng), 0], 2) for _ in range(size)), strict=True)
    values, zeros = [fraction(rng) for _ in range(size)], [0] * size
    return (values, zeros) if kind == "free" else (zeros, values)


def side(rng, kinds, spread):
    """Cones, a point in them, its multiplier, and a scaling that maps each cone onto itself."""
    cones, points, multipliers, scales = [], [], [], []
    for kind in kinds:
        size = rng.randint(2 if kind.endswith("order") else 1, 3 if kind == KINDS[-1] else 4)
        point, multiplier = complementary_pair(rng, kind, size)
        d = [Fraction(10) ** rng.randint(-spread, spread) for _ in range(size)]
        d = [d[0]] * size if kind.endswith("order") else d
        cones.append((kind, size))
        points += point
        multipliers += multiplier
        scales += [d[i] * d[j] for i, j, _ in places(kind, size)]
    scaled = [value * scale for value, scale in zip(points, scales, strict=True)]
    return cones, scaled, [v / scale for v, scale in zip(multipliers, scales, strict=True)], scales


def planted(seed):
    """A third are badly scaled, with entries of A up to 10²⁴ apart."""
    rng = random.Random(seed)
    spread = rng.choice((0, 0, 0, 0, 1, 3))
    kinds = KINDS[:3] if rng.random() < 0.25 else KINDS
    cones, s, y, row_scales = side(rng, rng.choices(kinds, k=rng.randint(1, 3)), spread)
    columns = [
        "free" if rng.random() < 0.5 else rng.choice(kinds) for _ in range(rng.randint(1, 2))
    ]
    variable_cones, x, z, scales = side(rng, columns, spread)
    m, n, density = len(s), len(x), rng.choice((0.4, 0.8, 1))
    a = {
        (i, j): fraction(rng) * row_scales[i] / scales[j]
        for i in range(m)
        for j in range(n)
        if rng.random() < density
    }
    sign = rng.choice((1, -1))
    factor = [
        [fraction(rng) / scale for scale in scales] for _ in range(rng.choice((0, 0, 0, 1, n)))
    ]
    p = {
        (i, j): sign * sum(row[i] * row[j] for row in factor)
        for i in range(n if factor else 0)
        for j in range(n)
    }
    b = [u - v for u, v in zip(s, times(a, x, m), strict=True)]
    starred = [k * value for k, value in zip(weights(cones), y, strict=True)]
    aty, px = times({(j, i): value for (i, j), value in a.items()}, starred, n), times(p, x, n)
    c = [sign * (aty[j] + k * z[j]) - px[j] for j, k in enumerate(weights(variable_cones))]
    data = Data(cones, variable_cones, a, b, c, p, fraction(rng), sign < 0)
    return Planted(data, x, y, dot(x, px) / 2 + dot(c, x) + data.c0)
