"""Quantum information: the measurement that best tells three states of a qubit apart."""

import cvxpy as cp
import numpy as np
import symcone.cvxpy  # noqa: F401

# The trine: three states at equal angles on the equator of the Bloch sphere.
kets = [np.array([1, np.exp(2j * np.pi * k / 3)]) / np.sqrt(2) for k in range(3)]
states = [np.outer(ket, ket.conj()) for ket in kets]

effects = [cp.Variable((2, 2), hermitian=True) for _ in states]
is_measurement = [effect >> 0 for effect in effects] + [sum(effects) == np.eye(2)]
hits = [cp.real(cp.trace(state @ effect)) for state, effect in zip(states, effects, strict=True)]
problem = cp.Problem(cp.Maximize(sum(hits) / 3), is_measurement)
success = problem.solve(solver="SYMCONE")

print(f"The best guess is right with probability {success:.5f}.")
