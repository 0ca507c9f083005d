"""Five problems, each in three wordings with one optimum: primal, dual, and through auxiliaries."""

from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.random import Generator

WORDINGS = ("primal", "dual", "auxiliary")


def _symmetric(random: Generator, n: int) -> Any:
    G = random.normal(size=(n, n))
    return (G + G.T) / 2


def max_cut(random: Generator, n: int = 150) -> list[Any]:
    C = _symmetric(random, n)
    X, y, M = cp.Variable((n, n), PSD=True), cp.Variable(n), cp.Variable((n, n))
    return [
        cp.Problem(cp.Maximize(cp.trace(C @ X)), [cp.diag(X) == 1]),
        cp.Problem(cp.Minimize(cp.sum(y)), [cp.diag(y) >> C]),
        cp.Problem(cp.Maximize(cp.trace(C @ M)), [M == M.T, M >> 0, cp.diag(M) == 1]),
    ]


def lyapunov(random: Generator, n: int = 30) -> list[Any]:
    """The least trace of a common Lyapunov matrix for two systems."""
    A, B = (random.normal(scale=n**-0.5, size=(n, n)) - 2 * np.eye(n) for _ in range(2))
    P, identity = cp.Variable((n, n), symmetric=True), np.eye(n)
    Y, Z = (cp.Variable((n, n), PSD=True) for _ in range(2))
    decay = [-(F.T @ P + P @ F) - identity for F in (A, B)]
    stationary = A @ Y + Y @ A.T + B @ Z + Z @ B.T + identity == 0
    return [
        cp.Problem(cp.Minimize(cp.trace(P)), [decay[0] >> 0, decay[1] >> 0]),
        cp.Problem(cp.Maximize(cp.trace(Y + Z)), [stationary]),
        cp.Problem(cp.Minimize(cp.trace(P)), [decay[0] == Y, decay[1] == Z]),
    ]


def phase_retrieval(random: Generator, n: int = 80) -> list[Any]:
    """A Hermitian matrix with a unit diagonal. The third wording is its real embedding."""
    G = random.normal(size=(n, n)) + 1j * random.normal(size=(n, n))
    C = (G + G.conj().T) / 2
    U, y = cp.Variable((n, n), hermitian=True), cp.Variable(n)
    V = cp.Variable((2 * n, 2 * n), PSD=True)
    embedded = np.block([[C.real, -C.imag], [C.imag, C.real]])
    moduli = cp.diag(V)[:n] + cp.diag(V)[n:]
    return [
        cp.Problem(cp.Maximize(cp.real(cp.trace(C @ U))), [U >> 0, cp.real(cp.diag(U)) == 1]),
        cp.Problem(cp.Minimize(cp.sum(y)), [cp.diag(y) - C >> 0]),
        cp.Problem(cp.Maximize(cp.trace(embedded @ V)), [moduli == 1]),
    ]


def covariance_selection(random: Generator, n: int = 60) -> list[Any]:
    """The Gaussian of most entropy with given covariances on a band."""
    S = np.cov(random.normal(size=(n, 3 * n)))
    rows, columns = np.nonzero(np.triu(np.tril(np.ones((n, n)), 2)))
    X, Y = cp.Variable((n, n), PSD=True), cp.Variable((n, n), symmetric=True)
    K = cp.Variable((n, n), symmetric=True)
    known, entropy = X[rows, columns] == S[rows, columns], cp.Variable()
    banded = K[np.triu_indices(n, 3)] == 0
    return [
        cp.Problem(cp.Maximize(cp.log_det(X)), [known]),
        cp.Problem(cp.Minimize(cp.trace(S @ K) - cp.log_det(K) - n), [banded]),
        cp.Problem(cp.Maximize(entropy), [known, Y == X, cp.log_det(Y) >= entropy]),
    ]


def least_deviation(random: Generator, n: int = 100) -> list[Any]:
    """A regression in the 1-norm."""
    A, b = random.normal(size=(10 * n, n)), random.laplace(size=10 * n)
    x, y = cp.Variable(n), cp.Variable(10 * n)
    over, under = (cp.Variable(10 * n, nonneg=True) for _ in range(2))
    return [
        cp.Problem(cp.Minimize(cp.norm1(A @ x - b))),
        cp.Problem(cp.Maximize(b @ y), [A.T @ y == 0, cp.abs(y) <= 1]),
        cp.Problem(cp.Minimize(cp.sum(over + under)), [A @ x - b == over - under]),
    ]


PROBLEMS: dict[str, Callable[..., list[Any]]] = {
    problem.__name__: problem
    for problem in (max_cut, lyapunov, phase_retrieval, covariance_selection, least_deviation)
}
