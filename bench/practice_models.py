"""CVXPY models as their users write them. Each takes a random generator, and a size to scale by."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from numpy.random import Generator

Model: TypeAlias = Callable[..., Any]


def correlation(random: Generator, n: int = 200, squared: bool = False) -> Any:
    """The correlation matrix that is nearest to a symmetric one."""
    noise = random.uniform(-0.5, 0.5, (n, n))
    X = cp.Variable((n, n), PSD=True)
    error = X - noise - noise.T
    distance = cp.sum_squares(error) if squared else cp.norm(error, "fro")
    return cp.Problem(cp.Minimize(distance), [cp.diag(X) == 1])


def k_means(random: Generator, n: int = 100, clusters: int = 4) -> Any:
    """The relaxation of Peng and Wei."""
    points = random.normal(size=(n, 5))
    points[np.arange(n), np.arange(n) % clusters] += 3
    squares = np.sum(np.square(points[:, None, :] - points[None, :, :]), axis=2)
    Z = cp.Variable((n, n), PSD=True)
    partition = [Z >= 0, Z @ np.ones(n) == 1, cp.trace(Z) == clusters]
    return cp.Problem(cp.Minimize(cp.sum(cp.multiply(squares, Z))), partition)


def power_flow(random: Generator, n: int = 118, as_real: bool = False) -> Any:
    """The relaxation of optimal power flow, on a tree with a loop at every third bus."""
    Y = np.zeros((n, n), complex)
    for bus in range(1, n):
        neighbours = [max(bus - int(random.integers(1, 5)), 0)]
        if bus >= 8 and bus % 3 == 2:
            neighbours.append(bus - int(random.integers(3, 8)))
        for other in neighbours:
            line = 1 / complex(0.25, 1) / random.uniform(0.02, 0.2)
            Y[np.ix_([bus, other], [bus, other])] += [[line, -line], [-line, line]]
    if as_real:
        V = cp.Variable((2 * n, 2 * n), symmetric=True)
        W = V[:n, :n] + V[n:, n:] + 1j * (V[n:, :n] - V[:n, n:])
    else:
        V = W = cp.Variable((n, n), hermitian=True)
    sites, load = np.eye(n)[:, ::6], random.uniform(0.02, 0.12, n)
    p, q = (cp.Variable(sites.shape[1]) for _ in range(2))
    injection = cp.sum(cp.multiply(W, Y.conj()), axis=1)
    voltage = cp.real(cp.diag(W))
    network = [cp.real(injection) + load == sites @ p, cp.imag(injection) + 0.3 * load == sites @ q]
    ratings = [voltage >= 0.94**2, voltage <= 1.06**2, p >= 0, p <= 3, cp.abs(q) <= 2]
    fuel = random.uniform(20, 40, p.size) @ p + random.uniform(1, 10, p.size) @ p**2
    return cp.Problem(cp.Minimize(fuel), [V >> 0, *network, *ratings])


def h_infinity(random: Generator, n: int = 50, ports: int = 3) -> Any:
    """The gain of a stable system, by the bounded real lemma."""
    A = random.normal(scale=n**-0.5, size=(n, n))
    A -= np.eye(n) * (max(np.linalg.eigvals(A).real) + 0.1)
    B, C = random.normal(size=(n, ports)), random.normal(size=(ports, n))
    P, gamma = cp.Variable((n, n), symmetric=True), cp.Variable()
    level, D = -gamma * np.eye(ports), np.zeros((ports, ports))
    lmi = cp.bmat([[P @ A + A.T @ P, P @ B, C.T], [B.T @ P, level, D], [C, D, level]])
    return cp.Problem(cp.Minimize(gamma), [lmi << 0, P >> 0])


def completion(random: Generator, n: int = 120) -> Any:
    """A matrix of rank 3 from 30% of its entries."""
    left, right = random.normal(size=(2, n, 3))
    mask = random.random((n, n)) < 0.3
    X = cp.Variable((n, n))
    agrees = cp.multiply(mask, X - left @ right.T) == 0
    return cp.Problem(cp.Minimize(cp.normNuc(X)), [agrees])


def sparse_precision(random: Generator, n: int = 40) -> Any:
    """The graphical lasso."""
    S = np.cov(random.normal(size=(3 * n, n)), rowvar=False)
    K = cp.Variable((n, n), PSD=True)
    return cp.Problem(cp.Minimize(cp.trace(S @ K) - cp.log_det(K) + cp.sum(cp.abs(K)) / 10))


def d_optimal(random: Generator, n: int = 600) -> Any:
    """The design of an experiment, among n candidates."""
    V = random.normal(size=(n, max(n // 24, 2)))
    share = cp.Variable(n, nonneg=True)
    return cp.Problem(cp.Maximize(cp.log_det(V.T @ cp.diag(share) @ V)), [cp.sum(share) == 1])


def logistic(random: Generator, n: int = 100) -> Any:
    X = random.normal(size=(40 * n, n))
    sign = np.where(X @ random.normal(size=n) > random.normal(scale=3, size=len(X)), 1, -1)
    beta = cp.Variable(n)
    loss = cp.sum(cp.logistic(cp.multiply(-sign, X @ beta)))
    return cp.Problem(cp.Minimize(loss + cp.norm1(beta)))


def max_entropy(random: Generator, n: int = 3000) -> Any:
    statistics = random.normal(size=(n // 30, n))
    moments = statistics @ random.dirichlet(np.ones(n))
    p = cp.Variable(n)
    return cp.Problem(cp.Maximize(cp.sum(cp.entr(p))), [statistics @ p == moments, cp.sum(p) == 1])


def lasso(random: Generator, n: int = 500) -> Any:
    X = random.normal(size=(4 * n, n))
    truth = np.where(random.random(n) < 0.1, random.normal(size=n), 0)
    y = random.normal(X @ truth)
    beta = cp.Variable(n)
    return cp.Problem(cp.Minimize(cp.sum_squares(y - X @ beta) + n / 5 * cp.norm1(beta)))


def mpc(random: Generator, n: int = 12, horizon: int = 30) -> Any:
    """Model predictive control, whose parameter is the present state."""
    rotation = np.linalg.qr(random.normal(size=(n, n))).Q
    B = random.normal(size=(n, 4))
    now = cp.Parameter(n, value=random.normal(scale=3, size=n))
    x, u = cp.Variable((n, horizon + 1)), cp.Variable((4, horizon))
    plant = [x[:, 1:] == 0.98 * rotation @ x[:, :-1] + B @ u, x[:, 0] == now]
    effort = cp.sum_squares(u) + cp.sum_squares(x)
    return cp.Problem(cp.Minimize(effort), [*plant, u >= -0.3, u <= 0.3])


def markowitz(random: Generator, n: int = 500) -> Any:
    """A factor model, whose parameter is the forecast."""
    loadings, specific = random.normal(scale=0.2, size=(20, n)), random.uniform(0.1, 1, n)
    forecast = cp.Parameter(n, value=random.normal(size=n))
    w = cp.Variable(n, nonneg=True)
    variance = specific @ w**2 + cp.sum_squares(loadings @ w)
    return cp.Problem(cp.Minimize(10 * variance - forecast @ w), [cp.sum(w) == 1])


MODELS: dict[str, Model] = {
    "correlation": correlation,
    "correlation_squared": partial(correlation, n=150, squared=True),
    "k_means": k_means,
    "power_flow": power_flow,
    "power_flow_real": partial(power_flow, as_real=True),
    "h_infinity": h_infinity,
    "completion": completion,
    "sparse_precision": sparse_precision,
    "d_optimal": d_optimal,
    "logistic": logistic,
    "max_entropy": max_entropy,
    "lasso": lasso,
    "mpc": mpc,
    "markowitz": markowitz,
}
