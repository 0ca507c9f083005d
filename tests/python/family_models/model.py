"""What a family draws from, and what it returns."""

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np


class Dice(np.random.Generator):
    def __init__(self, seed: list[int], tame: bool) -> None:
        super().__init__(np.random.PCG64(seed))
        self.tame = tame

    def magnitude(self, low: int, high: int, count: int | None = None, tame: float = 1) -> Any:
        """Powers of ten from 10^low to 10^high. They are all that makes a model awkward, so with
        `tame` in their place any solver can confirm the family's formula."""
        powers = 10.0 ** self.integers(low, high + 1, count)
        return 0 * powers + tame if self.tame else powers

    def one_in(self, n: int) -> bool:
        return bool(self.integers(n) == 0)


@dataclass(frozen=True)
class Model:
    problem: cp.Problem
    answer: float | str  # the optimum, cp.INFEASIBLE or cp.UNBOUNDED
    size: float = 1  # of the quantities that the constraints compare, apart from a far origin


def least(objective: Any, *constraints: cp.Constraint) -> cp.Problem:
    return cp.Problem(cp.Minimize(objective), list(constraints))


def most(objective: Any, *constraints: cp.Constraint) -> cp.Problem:
    return cp.Problem(cp.Maximize(objective), list(constraints))
