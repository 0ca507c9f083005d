"""Control: the peak gain of a mass on a damped spring, by the bounded real lemma."""

import cvxpy as cp
import numpy as np
import symcone.cvxpy  # noqa: F401

damping = 0.1
A = np.array([[0, 1], [-1, -2 * damping]])  # position and velocity
B = np.array([[0], [1]])  # the force
C = np.array([[1, 0]])  # the position is measured

P = cp.Variable((2, 2), PSD=True)
squared_gain = cp.Variable((1, 1))
lemma = cp.bmat([[A.T @ P + P @ A + C.T @ C, P @ B], [B.T @ P, -squared_gain]])
problem = cp.Problem(cp.Minimize(squared_gain), [lemma << 0])
gain = problem.solve(solver="SYMCONE") ** 0.5

print(f"The H-infinity norm is {gain:.5f}.")
print(f"The resonance peak is  {1 / (2 * damping * (1 - damping**2) ** 0.5):.5f}.")
