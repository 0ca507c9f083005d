"""Solving, planning and checking."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._display import as_text, error_rows, print_iteration, problem_rows
from ._numbers import Number, matrix, number, vector
from ._problem import Problem, from_native, native
from ._result import (
    VECTORS,
    Check,
    Conflict,
    ConflictMember,
    Iteration,
    Method,
    Plan,
    Result,
    Solution,
    Status,
    make_result,
    verdict,
)

Callback: TypeAlias = Callable[[Iteration], bool | None]


@dataclass(frozen=True)
class Option:
    """A keyword of `solve`, with its allowed values, default and meaning in words."""

    name: str
    values: str
    default: str
    help: str


def option_table() -> list[Option]:
    """The options that solve, Solver and the other functions take as keywords."""
    return [Option(*row) for row in _core.option_table()]


def solve(
    problem: Problem,
    *,
    initial: Result[Any] | Solution | None = None,
    callback: Callback | None = None,
    verbose: bool = False,
    **options: Number | None,
) -> Result[float]:
    """Solve `problem`, from `initial` if that is given.

    `callback` sees each iteration and may return False to stop. Other Python threads run
    meanwhile, and Ctrl-C raises KeyboardInterrupt. `option_table()` lists the options.
    """
    start = [] if initial is None else _vectors(initial)
    if verbose:
        print(as_text(problem_rows(problem)))
    fields = _core.solve(native(problem), start, option_texts(options), _watcher(callback, verbose))
    result = make_result(fields)
    if verbose:
        _print_outcome(problem, result, options)
    return result


class Solver:
    """Solves one problem again and again with new data, and analyses its structure only once.

    It works on a copy of `problem`. Threads that share a Solver take turns.
    """

    def __init__(self, problem: Problem, **options: Number | None) -> None:
        first = native(problem)
        self._native = _core.Solver(first, option_texts(options))
        self._options = options
        self._shape = first.row_count(), first.variable_count()
        self._turn = threading.RLock()

    def update(
        self,
        *,
        c: Any = None,
        b: Any = None,
        A: Any = None,
        P: Any = None,
        c0: Number | None = None,
    ) -> None:
        """Replace all of each part that is given. After a ValueError nothing has changed."""
        m, n = self._shape
        with self._turn:
            self._native.update(
                None if c is None else vector(c, "c", n),
                None if b is None else vector(b, "b", m),
                None if A is None else matrix(A, "A", (m, n)),
                None if P is None else matrix(P, "P", (n, n)),
                None if c0 is None else number(c0, "c0"),
            )

    def solve(self, *, callback: Callback | None = None, verbose: bool = False) -> Result[float]:
        """Like `symcone.solve` of the problem as it now is."""
        with self._turn:
            if verbose:
                print(as_text(problem_rows(self.problem)))
            result = make_result(self._native.solve(_watcher(callback, verbose)))
            if verbose:
                _print_outcome(self.problem, result, self._options)
        return result

    @property
    def problem(self) -> Problem:
        """A copy of the problem, with every update so far."""
        with self._turn:
            return from_native(self._native.problem())


def analyze(problem: Problem, **options: Number | None) -> Plan:
    """What `solve` would do, and the memory that it would need."""
    order, method, memory, flops, details = _core.analyze(native(problem), option_texts(options))
    return Plan(order, Method(*method), memory, flops, details)


def check(problem: Problem, solution: Result[Any] | Solution, **options: Number | None) -> Check:
    """Judge anyone's solution or certificate. A missing s or z is derived from x or y."""
    return Check(**verdict(_core.check(native(problem), _vectors(solution), option_texts(options))))


def find_conflict(
    problem: Problem, certificate: Result[Any] | Solution, **options: Number | None
) -> Conflict:
    """A small set of constraints that cannot hold together, from a primal_infeasible result.

    It solves parts of the problem, for at most about the work of five solves, or 2e9 flops if that
    is more. Raises ValueError if `certificate` does not prove the problem infeasible.
    """
    vectors, texts = _vectors(certificate), option_texts(options)
    members, irreducible = _core.find_conflict(native(problem), vectors, texts)
    return Conflict([ConflictMember(*member) for member in members], irreducible)


def option_texts(options: dict[str, Number | None]) -> dict[str, str]:
    return {name: str(value) for name, value in options.items() if value is not None}


def _watcher(callback: Callback | None, verbose: bool) -> Callable[..., bool] | None:
    if callback is not None and not callable(callback):
        raise ValueError(f"callback is {callback!r}; expected a function")
    first = True

    def watch(*values: Any) -> bool:
        nonlocal first
        iteration = Iteration(*values)
        if verbose:
            print_iteration(iteration, first)
        first = False
        answer = callback(iteration) if callback else None
        return answer is None or bool(answer)

    return watch if verbose or callback else None


def _print_outcome(
    problem: Problem, result: Result[float], options: dict[str, Number | None]
) -> None:
    rows = error_rows(result)
    if result.status == Status.PRIMAL_INFEASIBLE:
        with suppress(ValueError):  # the search does not fit in memory, and the answer stands
            rows.append(("Conflict", str(find_conflict(problem, result, **options))))
    summary = f"{result.status} after {result.iterations} iterations, {result.seconds:.3g} s."
    print(f"{as_text(rows)}\n{summary} {result.advice}".strip())


def _factors(low_rank: dict[int, Any] | None) -> list[Any]:
    factors = []
    for cone, given in sorted((low_rank or {}).items()):
        r = np.asarray(given)
        if r.ndim != 2:
            raise ValueError(f"low_rank[{cone}] has {r.ndim} dimensions; expected 2")
        parts = (r.real, r.imag if np.iscomplexobj(r) else np.empty(0))
        factors.append((cone, r.shape[1], *(np.array(p, dtype=float).ravel() for p in parts)))
    return factors


def _vectors(point: Result[Any] | Solution) -> list[Any]:
    if isinstance(point, Result):
        return [
            *(point._unrounded(name) for name in VECTORS),
            point.rows,
            *_factors(point.low_rank),
        ]
    if not isinstance(point, Solution):
        raise ValueError(f"found {type(point).__name__}; expected a symcone.Result or Solution")
    given = {name: getattr(point, name) for name in VECTORS}
    parts = [np.empty(0) if data is None else vector(data, name) for name, data in given.items()]
    rows = np.array([] if point.rows is None else point.rows, dtype=np.int64)
    return [*parts, rows, *_factors(point.low_rank)]
