"""Finance: the efficient frontier. With a Parameter, each point costs only an update."""

import cvxpy as cp
import numpy as np
import symcone.cvxpy

random = np.random.default_rng(1)
assets = 100
loadings = random.normal(scale=0.05, size=(5, assets))
specific_risk = random.uniform(0.05, 0.3, assets)
returns = 0.02 + 0.2 * specific_risk + random.normal(scale=0.01, size=assets)

w = cp.Variable(assets, nonneg=True)
target = cp.Parameter()
variance = cp.sum_squares(loadings @ w) + cp.sum_squares(cp.multiply(specific_risk, w))
budget, goal, cap = cp.sum(w) == 1, returns @ w >= target, w <= 0.2
problem = cp.Problem(cp.Minimize(variance), [budget, goal, cap])

risks = []
for target.value in 0.05, 0.06, 0.07, 0.08:
    risks.append(problem.solve(solver="SYMCONE") ** 0.5)
    print(f"A return of {target.value:.0%} takes a risk of {risks[-1]:.2%}.")

target.value = 0.2
problem.solve(solver="SYMCONE")
conflict = symcone.cvxpy.find_conflict(problem)
names = {budget: "the budget", goal: "the target", cap: "the cap"}
print(f"20% is {problem.status}, because of {' and '.join(names[c] for c in conflict)}.")
