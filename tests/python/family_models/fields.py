"""Models from twelve fields, in the units that their users have."""

from itertools import combinations, product

import cvxpy as cp
import numpy as np

from .model import Dice, Model, least, most


def finance(d: Dice) -> Model:
    """The least risk of a fund, in its currency, with position limits that never bind. Or the
    gain from trading calls at no risk, which has no bound if one of them is too dear."""
    n, fund = d.integers(3, 8), d.integers(1, 10) * d.magnitude(5, 10, tame=100)
    x = cp.Variable(n)
    if d.one_in(3):
        spot = d.magnitude(1, 5)
        payoff = spot * np.maximum(np.arange(n + 1)[:, None] - np.arange(n), 0)
        prices = d.integers(1, 9, n + 1) @ payoff / 64
        prices[1] = (prices[0] + prices[2]) / 2 + spot / 64  # a butterfly costs less than nothing
        return Model(most(-prices @ x, payoff @ x >= 0, x[0] >= fund / spot), cp.UNBOUNDED)
    exposure = np.vstack([d.normal(0, 0.01, (2, n)), np.diag(d.uniform(0.005, 0.03, n))])
    risk = fund / np.sqrt(np.linalg.solve(exposure.T @ exposure, np.ones(n)).sum())
    limit = fund * d.magnitude(2, 8, tame=100)
    return Model(least(cp.norm(exposure @ x), cp.sum(x) == fund, cp.abs(x) <= limit), risk, fund)


def power(d: Dice) -> Model:
    """Economic dispatch in watts. At the optimum each plant runs where its marginal cost meets
    one price, or at a limit. At times the demand is a kilowatt more than all can give."""
    n, megawatt = d.integers(3, 9), d.magnitude(3, 6)
    capacity = d.integers(50, 900, n) * megawatt
    linear, square = d.uniform(10, 60, n) / megawatt, d.uniform(0.002, 0.05, n) / megawatt**2
    price = d.uniform(linear.min(), linear.max())
    best = np.clip((price - linear) / (2 * square), 0, capacity)
    short = d.one_in(4)
    demand = capacity.sum() + megawatt * d.magnitude(-3, 0) if short else best.sum()
    x = cp.Variable(n, nonneg=True)
    problem = least(linear @ x + square @ cp.square(x), cp.sum(x) == demand, x <= capacity)
    return Model(problem, cp.INFEASIBLE if short else linear @ best + square @ best**2, demand)


def chemistry(d: Dice) -> Model:
    """Flux balance. Growth needs bulk and trace nutrients, each made in two steps, and the
    scarcest limits it. Without limits on the uptakes nothing does."""
    n = d.integers(2, 6)
    need, gain = d.integers(1, 10, n) * d.magnitude(-7, 1, n), d.integers(1, 4, n)
    supply = need * d.uniform(1, 50, n)
    uptake, made, growth = cp.Variable(n, nonneg=True), cp.Variable(n), cp.Variable()
    balance = uptake == made, cp.multiply(gain, made) == need * growth
    if d.one_in(4):
        return Model(most(growth, *balance, uptake >= supply), cp.UNBOUNDED)
    limits = uptake <= supply, cp.abs(made) <= d.magnitude(4, 12, tame=1e4)
    return Model(most(growth, *balance, *limits), np.min(gain * supply / need), supply.max())


def geodesy(d: Dice) -> Model:
    """A network of baselines measured to millimetres, adjusted in coordinates from the centre of
    the Earth. The misfit does not depend on where the first station is."""
    n = d.integers(3, 7)
    origin, stations = d.uniform(1, 6, 3) * d.magnitude(5, 6), d.normal(size=(n, 3))
    links = np.array([np.eye(n)[i] - np.eye(n)[j] for i, j in combinations(range(n), 2)])
    sigma = d.integers(2, 20, (len(links), 1)) * d.magnitude(-3, -3, tame=0.1)
    noise = d.normal(size=(len(links), 3))
    measured = links @ stations * d.magnitude(2, 4) + sigma * noise
    misfit = noise - links / sigma @ np.linalg.lstsq(links / sigma, noise)[0]
    x = cp.Variable((n, 3))
    residual = cp.multiply(1 / sigma, links @ x - measured)
    if d.one_in(2):
        return Model(least(cp.sum_squares(residual), x[0] == origin), np.sum(misfit**2), 100)
    return Model(least(cp.norm(residual, "fro"), x[0] == origin), np.linalg.norm(misfit), 100)


def logistics(d: Dice) -> Model:
    """Freight between depots and shops on one road, at a cost of the distance squared. Serving
    them in order is optimal (Monge), and lanes that this leaves unused may be closed by a
    prohibitive cost. At times the shops want one unit more than there is."""
    m, n = d.integers(2, 6, 2)
    unit = d.magnitude(2, 6)
    cost = (np.sort(d.integers(0, 30, m))[:, None] - np.sort(d.integers(30, 60, n))) ** 2.0
    loads = d.integers(1, 9, (m, n)) * unit
    stock, wanted = loads.sum(1), loads.sum(0)
    ends = np.minimum(stock.cumsum()[:, None], wanted.cumsum())
    starts = np.maximum((stock.cumsum() - stock)[:, None], wanted.cumsum() - wanted)
    plan = np.maximum(ends - starts, 0)
    cost[(plan == 0) & (d.random((m, n)) < 0.5)] = d.magnitude(6, 10, tame=1e4)
    short = d.one_in(4)
    wanted[0] += short
    x = cp.Variable((m, n), nonneg=True)
    problem = least(cp.sum(cp.multiply(cost, x)), x.sum(axis=1) <= stock, x.sum(axis=0) >= wanted)
    return Model(problem, cp.INFEASIBLE if short else np.sum(cost * plan), unit * 10)


def structures(d: Dice) -> Model:
    """The stiffest truss of a given volume from a wall to one load, in newtons, metres and
    pascals. Its compliance is (least Σ length |force|)² / (E volume), and two bars attain that."""
    heights = d.choice(np.arange(-6, 7), d.integers(3, 7), replace=False)
    bars = np.array([np.full(len(heights), d.integers(2, 6)), heights])
    lengths = np.linalg.norm(bars, axis=0)
    load = d.uniform(1, 5, 2) * d.magnitude(4, 6)
    modulus, volume = 2.1 * d.magnitude(10, 11), d.integers(1, 10) * d.magnitude(-3, -1)
    weight = min(
        lengths[pair] @ abs(np.linalg.solve((bars / lengths)[:, pair], load))
        for pair in map(list, combinations(range(len(heights)), 2))
    )
    force, area = cp.Variable(len(heights)), cp.Variable(len(heights))
    energy = sum(b / modulus * cp.quad_over_lin(force[i], area[i]) for i, b in enumerate(lengths))
    problem = least(energy, (bars / lengths) @ force == load, lengths @ area <= volume)
    return Model(problem, weight**2 / (modulus * volume), load.max())


def signals(d: Dice) -> Model:
    """Capon's beamformer: the least output at unit gain, with jammers up to 100 dB above the
    noise. For output ‖Rw‖ and steering vector a that is 1 / ‖R⁻ᴴa‖."""
    n, jammers = d.integers(4, 9), d.integers(1, 4)
    angles = np.r_[d.uniform(-0.2, 0.2), d.uniform(0.4, 1.4, jammers) * d.choice([-1, 1], jammers)]
    steering = np.exp(1j * np.pi * np.outer(np.sin(angles), np.arange(n)))
    heard = 10 * np.vstack([d.magnitude(1, 5, jammers)[:, None] * steering[1:], np.eye(n)])
    output = 1 / np.linalg.norm(np.linalg.lstsq(heard.T, steering[0])[0])
    w = cp.Variable(n, complex=True)
    return Model(least(cp.norm(heard @ w), steering[0] @ w == 1), output)


def quantum(d: Dice) -> Model:
    """The ground state of a Hamiltonian in hertz, counted from its level's mean frequency. At
    times the state is asked to have less energy than that."""
    n, spread = d.integers(2, 5), d.magnitude(3, 9)
    h = d.integers(-5, 6, (n, n)) + 1j * d.integers(-5, 6, (n, n))
    h = spread * (h + h.conj().T - np.diag(np.arange(n) == 0) * 11)
    ground, carrier = np.linalg.eigvalsh(h)[0], spread * d.magnitude(0, 4)
    state = cp.Variable((n, n), hermitian=True)
    energy = cp.real(cp.trace((h + carrier * np.eye(n)) @ state)) - carrier
    rules = [state >> 0, cp.real(cp.trace(state)) == 1]
    if d.one_in(4):
        return Model(least(energy, *rules, energy <= ground - spread / 10), cp.INFEASIBLE)
    return Model(least(energy, *rules), ground)


def statistics(d: Dice) -> Model:
    """A trend of least absolute deviations against years or time stamps, with one wild value.
    Some best line passes through two of the points."""
    n, step = d.integers(6, 15), d.magnitude(0, 4)
    ticks = np.sort(d.choice(60, n, replace=False))
    times = step * (ticks + 2 * d.magnitude(3, 5))
    values = (3 * ticks + d.integers(-20, 21, n)) * d.magnitude(0, 5)
    values[d.integers(n)] *= d.magnitude(0, 3)
    slopes = (
        (i, (values[j] - values[i]) / (ticks[j] - ticks[i])) for i, j in combinations(range(n), 2)
    )
    optimum = min(abs(values - values[i] - a * (ticks - ticks[i])).sum() for i, a in slopes)
    level, slope = cp.Variable(), cp.Variable()
    return Model(least(cp.norm1(level + slope * times - values)), optimum)


def spaceflight(d: Dice) -> Model:
    """The least fuel to move a craft from rest to rest, in metres and seconds: burn in the first
    step and in the last. A weak engine cannot do it even by burning all the time."""
    steps, dt = 2 * d.integers(3, 10), 6 * d.magnitude(0, 3)
    distance, start = d.integers(10, 99) * d.magnitude(3, 6), 7 * d.magnitude(6, 8)
    weak = d.one_in(4)
    enough = distance / (dt * steps / 2) ** 2
    limit = 0.9 * enough if weak else enough * steps * d.magnitude(0, 9)
    place, speed, thrust = cp.Variable(steps + 1), cp.Variable(steps + 1), cp.Variable(steps)
    motion = cp.diff(place) == dt * speed[:-1] + dt**2 / 2 * thrust, cp.diff(speed) == dt * thrust
    ends = place[0] == start, place[-1] == start + distance, speed[0] == 0, speed[-1] == 0
    problem = least(dt * cp.norm1(thrust), *motion, *ends, cp.abs(thrust) <= limit)
    return Model(problem, cp.INFEASIBLE if weak else 2 * distance / (dt * (steps - 1)), distance)


def economics(d: Dice) -> Model:
    """A Cobb-Douglas economy spends equal shares of its budget on goods of very unequal prices.
    If one of them is paid for taking, utility has no bound."""
    n, budget = d.integers(2, 5), d.integers(1, 10) * d.magnitude(6, 11, tame=10)
    prices, x = d.integers(1, 10, n) * d.magnitude(-1, 4, n), cp.Variable(n)
    utility = budget / n / np.prod(prices) ** (1 / n)
    subsidy = d.one_in(5)
    prices[0] *= -1 if subsidy else 1
    problem = most(cp.geo_mean(x), prices @ x <= budget)
    return Model(problem, cp.UNBOUNDED if subsidy else utility, budget)


def networks(d: Dice) -> Model:
    """The greatest flow in bits per second, which is the least cut. Inner links may be
    "unlimited", which is written as a huge number."""
    n = d.integers(4, 8)
    capacity = d.integers(1, 10, (n, n)) * d.magnitude(4, 10, n * n).reshape(n, n)
    capacity[1:-1][d.random((n - 2, n)) < 0.3] = d.magnitude(12, 20, tame=100)
    capacity *= np.triu(d.random((n, n)) < 0.6, 1) | np.eye(n, k=1, dtype=bool)
    sides = (np.array([True, *inner, False]) for inner in product([True, False], repeat=n - 2))
    cut = min(capacity[side][:, ~side].sum() for side in sides)
    tails, heads = np.nonzero(capacity)
    flow = cp.Variable(len(tails), nonneg=True)
    sent = (np.eye(n)[:, tails] - np.eye(n)[:, heads]) @ flow
    return Model(most(sent[0], sent[1:-1] == 0, flow <= capacity[tails, heads]), cut, cut)


FAMILIES = (
    finance,
    power,
    chemistry,
    geodesy,
    logistics,
    structures,
    signals,
    quantum,
    statistics,
    spaceflight,
    economics,
    networks,
)
