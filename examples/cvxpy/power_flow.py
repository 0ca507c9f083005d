"""Power systems: the cheapest dispatch of a feeder, by a semidefinite relaxation of power flow."""

import cvxpy as cp
import numpy as np
import symcone.cvxpy  # noqa: F401

buses = 30
ends = np.diff(np.eye(buses), axis=0)  # a line joins each bus to the next
Y = ends.T @ ends / (0.004 + 0.012j)
load = np.full(buses, 0.05 + 0.015j)
sites = np.eye(buses)[:, [0, 14, 29]]  # of the generators

W = cp.Variable((buses, buses), hermitian=True)  # stands for v vᴴ, where v holds the voltages
p, q = cp.Variable(3, nonneg=True), cp.Variable(3)
injection = cp.sum(cp.multiply(Y.conj(), W), axis=1)
balance = cp.real(injection) + load.real == sites @ p
constraints = [
    W >> 0,
    balance,
    cp.imag(injection) + load.imag == sites @ q,
    cp.real(cp.diag(W)) >= 0.95**2,
    cp.real(cp.diag(W)) <= 1.05**2,
]
cost = np.array([20, 25, 22]) @ p + 5 * cp.sum_squares(p)
problem = cp.Problem(cp.Minimize(cost), constraints)
problem.solve(solver="SYMCONE")

# If W has rank one, the relaxation is exact, and its eigenvector holds the voltages.
eigenvalues, eigenvectors = np.linalg.eigh(W.value)
voltage = np.sqrt(eigenvalues[-1]) * eigenvectors[:, -1]
mismatch = abs(voltage * np.conj(Y @ voltage) + load - sites @ (p.value + 1j * q.value)).max()

print(f"The generators give {p.value.round(3)}, at a cost of {problem.value:.3f}.")
print(f"Prices range from {balance.dual_value.min():.2f} to {balance.dual_value.max():.2f}.")
print(f"The voltages meet the power flow equations to {mismatch:.0e}.")
