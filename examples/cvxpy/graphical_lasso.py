"""Statistics: which of ten variables depend on each other directly, by the graphical lasso."""

import cvxpy as cp
import numpy as np
import symcone.cvxpy  # noqa: F401

n = 10
chain = np.eye(n) + 0.35 * (np.eye(n, k=1) + np.eye(n, k=-1))  # the true inverse covariance
samples = np.random.default_rng(1).multivariate_normal(np.zeros(n), np.linalg.inv(chain), 5000)
S = np.cov(samples, rowvar=False)

K = cp.Variable((n, n), PSD=True)
likelihood = cp.log_det(K) - cp.trace(S @ K)
problem = cp.Problem(cp.Maximize(likelihood - 0.1 * cp.norm1(cp.upper_tri(K))))
problem.solve(solver="SYMCONE")

links = np.argwhere(np.triu(abs(K.value), 1) > 0.1).tolist()
print(f"The links are {links}.")
