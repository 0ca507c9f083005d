"""Problems, iterations and results for people: as text, as HTML and as a plot."""

from collections import defaultdict
from html import escape
from typing import TYPE_CHECKING, Any

from ._cone import Cone
from ._problem import Problem, native

if TYPE_CHECKING:
    from ._result import Iteration, Result

Rows = list[tuple[str, str]]

ERRORS = ("Primal infeasibility", "Dual infeasibility", "Gap")


def as_text(rows: Rows) -> str:
    return "\n".join(f"{label:18}{text}" for label, text in rows)


def as_html(rows: Rows) -> str:
    left = 'style="text-align: left"'
    cells = (f"<tr><th {left}>{escape(k)}</th><td {left}>{escape(v)}</td></tr>" for k, v in rows)
    return f"<table>{''.join(cells)}</table>"


def problem_rows(problem: Problem) -> Rows:
    linear, quadratic = native(problem).nonzeros()
    nonzeros = f"{linear} in the constraints"
    return [
        ("Variables", _cone_totals(problem.variable_cones)),
        ("Constraints", _cone_totals(problem.cones)),
        ("Nonzeros", f"{nonzeros}, {quadratic} in the quadratic term" if quadratic else nonzeros),
    ]


def error_rows(result: "Result[Any]") -> Rows:
    """A certificate has none."""
    if result.dimacs is None:
        return []
    rows = [
        ("Primal objective", str(result.primal_objective)),
        ("Dual objective", str(result.dual_objective)),
        ("DIMACS errors", " ".join(f"{error:.1e}" for error in result.dimacs)),
    ]
    if result.objective_error is not None:
        rows.append(("Objective error", f"about {result.objective_error:.1e}"))
    return rows


def result_rows(result: "Result[Any]") -> Rows:
    work = f"{result.iterations} iterations in {result.seconds:.3g} s, precision {result.precision}"
    rows = [("Status", str(result.status)), *error_rows(result)]
    rows += [("Engine", result.method.engine), ("Work", work)]
    if result.advice:
        rows.append(("Warning" if result.status == "optimal" else "Advice", result.advice))
    return rows


def print_iteration(now: "Iteration", with_heading: bool) -> None:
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


def plot_errors(history: Any, axes: Any) -> Any:
    """`history` has a row for each iteration: its number, and then the ERRORS."""
    if axes is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("Result.plot needs matplotlib: pip install matplotlib") from error
        axes = pyplot.subplots()[1]
    for column, label in enumerate(ERRORS, 1):
        axes.plot(history[:, 0], abs(history[:, column]), marker=".", label=label)
    if history[:, 1:].any():
        axes.set_yscale("log", nonpositive="mask")
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Iteration", ylabel="Relative error")
    axes.legend()
    return axes


def _cone_totals(cones: list[Cone]) -> str:
    sizes = defaultdict(list)
    for cone in cones:
        if cone.size > 0:
            sizes[cone.kind].append(cone.size)
    parts = []
    for kind, listed in sizes.items():
        if kind in ("free", "zero", "nonnegative"):
            parts.append(f"{sum(listed)} {kind}")
        elif len(listed) == 1:
            parts.append(f"1 {kind} cone of size {listed[0]}")
        else:
            parts.append(f"{len(listed)} {kind} cones of size up to {max(listed)}")
    return ", ".join(parts) or "none"
