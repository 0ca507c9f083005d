"""Exercises from a first course, each with one thing that is awkward for a solver."""

import cvxpy as cp
import numpy as np

from .model import Dice, Model, least, most


def _planted(d: Dice, x: cp.Expression) -> tuple[cp.Expression, cp.Constraint, float]:
    """A quadratic program built around its optimality conditions, with a face of optima."""
    n = x.size
    rows = d.integers(-4, 5, (d.integers(2, 2 * n), n))
    factor = d.integers(-3, 4, (d.integers(1, n + 1), n))
    point, price = d.integers(-6, 7, n), d.integers(0, 4, len(rows)) * d.integers(0, 2, len(rows))
    slack = (price == 0) * d.integers(0, 6, len(rows))
    cost = -rows.T @ price - 2 * factor.T @ factor @ point
    optimum = float(np.sum((factor @ point) ** 2) + cost @ point)
    return cp.sum_squares(factor @ x) + cost @ x, rows @ x <= rows @ point + slack, optimum


def mixed_units(d: Dice) -> Model:
    # Powers of two, so that the rescaled data are exact and the face of optima is still there.
    n = d.integers(3, 8)
    units = 2.0 ** np.round(np.log2(d.magnitude(-5, 5, n)))
    objective, rows, optimum = _planted(d, cp.multiply(units, cp.Variable(n)))
    return Model(least(objective, rows), optimum, 100)


def loose_box(d: Dice) -> Model:
    x, bound = cp.Variable(d.integers(3, 8)), d.magnitude(7, 20, tame=10)
    objective, rows, optimum = _planted(d, x)
    return Model(least(objective, rows, x <= bound, -bound <= x), optimum, 100)


def switched(d: Dice) -> Model:
    """The relaxation of on-off variables."""
    x, large = cp.Variable(d.integers(3, 8)), d.magnitude(5, 9, tame=10)
    on = cp.Variable(x.size, bounds=[0, 1])
    objective, rows, optimum = _planted(d, x)
    return Model(least(objective, rows, cp.abs(x) <= large * on), optimum, 100)


def fourth_power(d: Dice) -> Model:
    x, floor = cp.Variable(), d.integers(1, 10) * d.magnitude(1, 3)
    return Model(least(cp.power(x, 4), x >= floor), floor**4, floor)


def doubling(d: Dice) -> Model:
    """Each stage needs a multiple of the one before, so that the optimum is huge."""
    rates = d.choice([1.25, 1.5, 2, 3], 5 if d.tame else d.integers(15, 45))
    x, optimum = cp.Variable(len(rates) + 1), float(np.prod(rates))
    return Model(least(x[-1], x[0] >= 1, x[1:] >= cp.multiply(rates, x[:-1])), optimum, optimum)


def distant_discs(d: Dice) -> Model:
    """The highest point of two equal discs side by side, if they meet."""
    centre, radius = d.integers(1, 10, 2) * d.magnitude(4, 8), int(d.integers(2, 9))
    apart = 2 * radius + 1 if d.one_in(2) else d.integers(1, 2 * radius)
    x = cp.Variable(2)
    discs = [cp.norm(x - centre - [shift, 0]) <= radius for shift in (0, apart)]
    answer = cp.INFEASIBLE if apart > 2 * radius else np.sqrt(radius**2 - apart**2 / 4)
    return Model(most(x[1] - centre[1], *discs), answer, radius)


def timetable(d: Dice) -> Model:
    """Jobs in a row, in seconds since 1970, and the time to spare before a deadline."""
    now, lengths = 1.75 * d.magnitude(6, 9), d.integers(5, 90, d.integers(2, 7))
    spare = int(d.choice([-5, -1, 1, 20]))
    start, deadline = cp.Variable(len(lengths) + 1), now + lengths.sum() + spare
    rules = start[0] >= now, cp.diff(start) >= lengths, start[-1] <= deadline
    return Model(most(deadline - start[-1], *rules), spare if spare > 0 else cp.INFEASIBLE, 100)


def slow_decay(d: Dice) -> Model:
    """The least Lyapunov function of a cascade. There is none if its last stage grows."""
    n, grows = d.integers(2, 5), d.one_in(4)
    a = np.diag(d.integers(1, 4, n - 1), 1) - np.diag(d.magnitude(-2, 0, n))
    a[-1, -1] *= -1 if grows else 1
    p, eye = cp.Variable((n, n), PSD=True), np.eye(n)
    problem = least(cp.trace(p), a.T @ p + p @ a + eye << 0)
    if grows:
        return Model(problem, cp.INFEASIBLE)
    # The system is triangular, so substitution solves it to full accuracy.
    operator, best = np.kron(a.T, eye) + np.kron(eye, a.T), np.zeros(n * n)
    for i in range(n * n):
        best[i] = -(eye.flat[i] + operator[i] @ best) / operator[i, i]
    return Model(problem, best @ eye.ravel(), best.max())


FAMILIES = (
    mixed_units,
    loose_box,
    switched,
    fourth_power,
    doubling,
    distant_discs,
    timetable,
    slow_decay,
)
