"""Solving, planning and checking."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._numbers import Number, Numbers, vector
from ._problem import Problem, native
from ._result import VECTORS, Check, Iteration, Method, Plan, Result, Solution, make_result, verdict


@dataclass(frozen=True)
class Option:
    name: str
    values: str
    default: str
    help: str


def option_table() -> list[Option]:
    """The options that solve, analyze and check take as keywords."""
    return [Option(*row) for row in _core.option_table()]


def solve(
    problem: Problem,
    *,
    initial: Result[Any] | Solution | None = None,
    callback: Callable[[Iteration], bool | None] | None = None,
    verbose: bool = False,
    **options: Number | None,
) -> Result[float]:
    """Solve `problem`, from `initial` if that is given.

    `callback` sees each iteration and may return False to stop. Other Python threads run
    meanwhile, and Ctrl-C raises KeyboardInterrupt. `option_table()` lists the options.
    """
    if callback is not None and not callable(callback):
        raise ValueError(f"callback is {callback!r}; expected a function")
    first = True

    def watch(*values: Any) -> bool:
        nonlocal first
        iteration = Iteration(*values)
        if verbose:
            _print_iteration(iteration, first)
        first = False
        answer = callback(iteration) if callback else None
        return answer is None or bool(answer)

    start = [] if initial is None else _vectors(initial)
    watcher = watch if verbose or callback else None
    result = make_result(_core.solve(native(problem), start, _texts(options), watcher))
    if verbose:
        summary = f"{result.status} after {result.iterations} iterations, {result.seconds:.3g} s."
        print(f"{summary} {result.advice}".strip())
    return result


def analyze(problem: Problem, **options: Number | None) -> Plan:
    """What `solve` would do, and the memory that it would need."""
    order, method, memory, flops, details = _core.analyze(native(problem), _texts(options))
    return Plan(order, Method(*method), memory, flops, details)


def check(problem: Problem, solution: Result[Any] | Solution, **options: Number | None) -> Check:
    """Judge anyone's solution or certificate. A missing s or z is derived from x or y."""
    return Check(**verdict(_core.check(native(problem), _vectors(solution), _texts(options))))


def _texts(options: dict[str, Number | None]) -> dict[str, str]:
    return {name: str(value) for name, value in options.items() if value is not None}


def _vectors(point: Result[Any] | Solution) -> list[Numbers]:
    if isinstance(point, Result):
        return [*(point._unrounded(name) for name in VECTORS), point.rows]
    if not isinstance(point, Solution):
        raise ValueError(f"found {type(point).__name__}; expected a symcone.Result or Solution")
    given = {name: getattr(point, name) for name in VECTORS}
    parts = [np.empty(0) if data is None else vector(data, name) for name, data in given.items()]
    return [*parts, np.array([] if point.rows is None else point.rows, dtype=np.int64)]


def _print_iteration(now: Iteration, with_heading: bool) -> None:
    for note in now.notes:
        print(note)
    if with_heading:
        print(f"iter {'primal':>15} {'dual':>15} p.infeas d.infeas      gap   time")
    print(
        f"{now.number:4} {now.primal_objective:15.8e} {now.dual_objective:15.8e} "
        f"{now.primal_infeasibility:8.1e} {now.dual_infeasibility:8.1e} {now.gap:8.1e} "
        f"{now.seconds:6.2f}",
        flush=True,
    )
