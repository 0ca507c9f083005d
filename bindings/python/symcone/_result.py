"""What a solve, a plan and a check return. All of it is plain data."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum, auto
from fractions import Fraction
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._display import as_html, as_text, plot_errors, result_rows
from ._numbers import nearest

Scalar = TypeVar("Scalar")
Exact = TypeVar("Exact", str, Decimal, Fraction)

VECTORS = ("x", "s", "y", "z")
MOST_NAMES_SHOWN = 20


class Status(StrEnum):
    OPTIMAL = auto()
    PRIMAL_INFEASIBLE = auto()
    DUAL_INFEASIBLE = auto()
    NEAR_OPTIMAL = auto()
    ITERATION_LIMIT = auto()
    TIME_LIMIT = auto()
    STALLED = auto()
    INTERRUPTED = auto()


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A point to start from or to check. Any of its vectors may be left out."""

    x: Any = None
    s: Any = None
    y: Any = None
    z: Any = None
    rows: Any = None  # those that s and y hold, if not all
    low_rank: dict[int, Any] | None = None  # as in Result; it stands for y in those cones


@dataclass(frozen=True)
class Method:
    """How a problem was solved, or would be."""

    direction: str
    structure: str
    linear_solver: str
    engine: str = ""
    formulation: str = ""  # of the interior-point engine


@dataclass(frozen=True)
class Iteration:
    """The state after an iteration; number 0 is the starting point."""

    number: int
    primal_objective: float
    dual_objective: float
    primal_infeasibility: float
    dual_infeasibility: float
    gap: float
    primal_step: float
    dual_step: float
    seconds: float
    notes: list[str]


@dataclass(frozen=True)
class Plan:
    """What `solve` would do, with its predicted peak memory and work."""

    newton_order: int
    method: Method
    memory_bytes: float
    flops_per_iteration: float
    details: list[str]


@dataclass(frozen=True)
class Check:
    """The status that a given solution proves, and its errors on the problem's own data."""

    status: Status
    primal_objective: float | None
    dual_objective: float | None
    dimacs: tuple[float, ...]
    objective_error: float | None = None
    advice: str = ""  # why small errors prove nothing, or a warning as in Result


@dataclass(frozen=True)
class ConflictMember:
    """One linear row, the sign of one variable, or a whole cone of another kind."""

    name: str  # the problem's own, or words such as "row 3"
    of_variables: bool  # it is among the variable cones, and `first` counts variables
    first: int  # row or variable, from 0
    count: int  # of rows or variables


@dataclass(frozen=True)
class Conflict:
    """Constraints that cannot hold together, as a checked certificate shows."""

    members: list[ConflictMember]
    irreducible: bool  # without any one of them, the others were found feasible

    def __str__(self) -> str:
        names = "; ".join(member.name for member in self.members[:MOST_NAMES_SHOWN])
        more = len(self.members) - MOST_NAMES_SHOWN
        return f"{names}; and {more} more" if more > 0 else names


@dataclass(frozen=True, eq=False)
class Result(Generic[Scalar]):
    """The answer, a certificate (with no objectives and no errors), or the best iterate."""

    status: Status
    primal_objective: Scalar | None
    dual_objective: Scalar | None
    dimacs: tuple[Scalar, ...] | None
    x: NDArray[Any]
    s: NDArray[Any]
    y: NDArray[Any]
    z: NDArray[Any]
    iterations: int
    seconds: float
    precision: str
    method: Method
    advice: str
    _fields: dict[str, Any] = field(repr=False)  # as the core gave them
    # Empty, unless multiplier="pattern" or "factor" left rows out of s and y.
    rows: NDArray[Any] = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    factor: NDArray[Any] = field(default_factory=lambda: np.empty(0))
    # An estimate of the objective's absolute distance from the optimum.
    objective_error: Scalar | None = None
    # With multiplier="factor", R for each constraint cone whose y is R @ R.conj().T.
    low_rank: dict[int, NDArray[Any]] = field(default_factory=dict)
    setup_seconds: float = 0.0  # the part of `seconds` that went into presolve and the plan

    def __str__(self) -> str:
        return as_text(result_rows(self._rounded()))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return as_html(result_rows(self._rounded()))

    def plot(self, axes: Any = None) -> Any:
        """Draw the errors of each iteration on matplotlib `axes`, or new ones, and return them."""
        return plot_errors(self._fields.get("history", np.empty(0)).reshape(-1, 4), axes)

    def exact(self, kind: type[Exact]) -> "Result[Exact]":
        """This result with every digit of the working precision, as str, Decimal or Fraction."""
        if kind not in _CONVERSIONS:
            raise ValueError(f"found {kind!r}; expected str, Decimal or Fraction")
        convert = _CONVERSIONS[kind]
        changes = verdict(self._fields, convert)
        for name in (*VECTORS, "factor"):
            changes[name] = np.array([convert(v) for v in self._unrounded(name)], dtype=object)
        return cast("Result[Exact]", replace(self, **changes))

    def _rounded(self) -> "Result[Any]":
        """With floats for the errors, which `exact` may have made text."""
        errors = verdict(self._fields)
        return replace(self, dimacs=errors["dimacs"], objective_error=errors["objective_error"])

    def _unrounded(self, name: str) -> Any:
        rounded, exact = self._fields[name]
        return rounded if exact is None else exact


_CONVERSIONS: dict[type, Callable[[float | str], object]] = {
    str: str,
    Decimal: lambda value: Decimal(str(value)),
    Fraction: lambda value: Fraction(Decimal(value)),
}


def verdict(
    fields: dict[str, Any], convert: Callable[[float | str], object] = nearest
) -> dict[str, Any]:
    """The attributes that a Result and a Check share."""
    objectives = {
        name: None if fields.get(name) is None else convert(fields[name])
        for name in ("primal_objective", "dual_objective", "objective_error")
    }
    errors = tuple(map(convert, fields["dimacs"])) or None
    status = Status(fields["status"])
    return {"status": status, "dimacs": errors, "advice": fields["advice"], **objectives}


def make_result(fields: dict[str, Any]) -> Result[float]:
    attributes = fields | verdict(fields) | {name: fields[name][0] for name in VECTORS}
    attributes["factor"] = fields["factor"][0]
    attributes["low_rank"] = {
        cone: (real + 1j * imaginary if len(imaginary) else real).reshape(-1, rank)
        for cone, rank, real, imaginary in fields["low_rank"]
    }
    del attributes["history"]
    attributes["method"] = Method(*fields["method"])
    return Result(**attributes, _fields=fields)
