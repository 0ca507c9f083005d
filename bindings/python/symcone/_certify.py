"""Bounds on the optimum that hold whatever the rounding."""

import json
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from . import _core
from ._numbers import Number
from ._problem import Problem, native
from ._result import Result, Solution
from ._solve import Callback, _vectors, _watcher, option_texts


@dataclass(frozen=True, eq=False)
class Proof:
    """What was proved. `lower` and `upper` enclose the optimum, and are None without a proof."""

    lower: Decimal | None
    upper: Decimal | None
    primal_infeasible: bool  # no x meets the constraints
    dual_infeasible: bool  # if any x does, the objective is unbounded
    advice: str  # why a side has no proof
    seconds: float  # in all
    solve_seconds: float  # of those, for the solve of the problem itself
    _witness: _core.Witness = field(repr=False)

    @property
    def witness(self) -> str:
        """The points that prove all this, as JSON for `check_witness`."""
        return self._witness.json()


def certify(
    problem: Problem,
    solution: Result[Any] | Solution | None = None,
    *,
    callback: Callback | None = None,
    verbose: bool = False,
    **options: Number | None,
) -> Proof:
    """Prove bounds on the optimum, or infeasibility, from anyone's solution or from a solve.

    A float in the problem stands for its binary value; write one tenth as "0.1".
    Raises ValueError for an exponential or power cone, or a log-det term.
    """
    given = [] if solution is None else _vectors(solution)
    watcher = _watcher(callback, verbose)
    return _proof(*_core.certify(_exact(problem), given, option_texts(options), watcher))


def check_witness(problem: Problem, witness: str, **options: Number | None) -> Proof:
    """What a saved `Proof.witness` proves of `problem`. It solves nothing."""
    if not isinstance(witness, str):
        raise ValueError(f"found {type(witness).__name__}; expected the text of a witness")
    points = _core.parse_witness(witness)
    return _proof(*_core.check_witness(_exact(problem), points, option_texts(options)))


def _exact(problem: Problem) -> _core.Problem:
    held = native(problem)
    _core.require_exact(list(problem._reader_notes))
    return held


def _proof(report: str, witness: _core.Witness) -> Proof:
    fields = json.loads(report)
    for side in ("lower", "upper"):
        fields[side] = None if fields[side] is None else Decimal(fields[side])
    return Proof(**fields, _witness=witness)
