"""Problems, from arrays and from files."""

import warnings
from collections.abc import Iterable
from os import PathLike
from typing import Any

import numpy as np
from scipy import sparse

from . import _core
from ._cone import KINDS, Cone
from ._numbers import Floats, Indices, Number, matrix, number, vector


class Problem:
    """Minimise ½ xᵀPx + cᵀx + c0, subject to Ax + b in `cones` and x in `variable_cones`.

    Vectors are anything that NumPy makes an array of. A matrix may also be a SciPy sparse one or
    a dict {(row, column): value}. Integers, strings, Decimals and Fractions keep their exact
    values. The data are copied; the attributes give them back rounded to floats.
    """

    _reader_notes: tuple[str, ...] = ()  # certify() must know whether a file's data were rounded

    def __init__(
        self,
        c: Any,
        A: Any = None,
        b: Any = None,
        cones: Iterable[Cone] = (),
        *,
        P: Any = None,
        c0: Number = 0,
        variable_cones: Iterable[Cone] | None = None,
        maximize: bool = False,
    ) -> None:
        row_cones, m = _cones_for_core(cones, "cones")
        if variable_cones is None:
            variable_cones = [Cone("free", len(vector(c, "c")))]
        column_cones, n = _cones_for_core(variable_cones, "variable_cones")
        costs = vector(c, "c", n)
        constants = np.empty(0) if b is None else vector(b, "b", m)
        self._native = _core.make_problem(
            column_cones,
            row_cones,
            bool(maximize),
            matrix(P, "P", (n, n)),
            costs,
            number(c0, "c0"),
            matrix(A, "A", (m, n)),
            constants,
        )

    @property
    def c(self) -> Floats:
        return _summed(*self._native.c(), self._native.variable_count())

    @property
    def A(self) -> sparse.csc_array:
        rows, columns, values = self._native.a()
        shape = self._native.row_count(), self._native.variable_count()
        return sparse.csc_array((values, (rows, columns)), shape=shape)

    @property
    def b(self) -> Floats:
        return _summed(*self._native.b(), self._native.row_count())

    @property
    def cones(self) -> list[Cone]:
        return [Cone(KINDS[k], size, w, a) for k, size, w, a in self._native.constraint_cones()]

    @property
    def P(self) -> sparse.csc_array:
        rows, columns, values = self._native.p()
        n = self._native.variable_count()
        upper = sparse.csc_array((values, (rows, columns)), shape=(n, n))
        return sparse.csc_array(upper + sparse.triu(upper, 1).T)

    @property
    def c0(self) -> float:
        return self._native.c0()

    @property
    def variable_cones(self) -> list[Cone]:
        return [Cone(KINDS[k], size, w, a) for k, size, w, a in self._native.variable_cones()]

    @property
    def maximize(self) -> bool:
        return self._native.maximize()

    @property
    def variable_names(self) -> list[str]:
        """Empty unless a file gave names."""
        return self._native.variable_names()

    @property
    def constraint_names(self) -> list[str]:
        """Empty unless a file gave names."""
        return self._native.constraint_names()

    def __repr__(self) -> str:
        variables, rows = self._native.variable_count(), self._native.row_count()
        return f"<symcone.Problem with {variables} variables and {rows} rows>"


def read_problem(path: str | PathLike[str]) -> Problem:
    """Read an SDPA, CBF, MPS, QPS or SeDuMi file, gzipped or not, with its numbers exact."""
    problem, notes = _core.read_problem(path)
    _warn(notes)
    read = from_native(problem)
    read._reader_notes = tuple(notes)
    return read


def write_problem(path: str | PathLike[str], problem: Problem) -> None:
    """Write the format that the extension names; warn of each sign or cone that had to change."""
    _warn(_core.write_problem(path, native(problem)))


def native(problem: Problem) -> _core.Problem:
    if not isinstance(problem, Problem):
        raise ValueError(f"found {type(problem).__name__}; expected a symcone.Problem")
    return problem._native


def from_native(held: _core.Problem) -> Problem:
    problem = Problem.__new__(Problem)
    problem._native = held
    return problem


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)


def _summed(indices: Indices, values: Floats, length: int) -> Floats:
    return np.bincount(indices, values, length).astype(np.float64)


def _cones_for_core(
    cones: Iterable[Cone], name: str
) -> tuple[list[tuple[int, int, float | str, float | str]], int]:
    """Also returns the number of coordinates."""
    listed = list(cones) if isinstance(cones, Iterable) else None
    if listed is None or not all(isinstance(cone, Cone) for cone in listed):
        raise ValueError(f"{name} must be a list of symcone.Cone")
    tuples = [
        (
            KINDS.index(cone.kind),
            int(cone.size),
            number(cone.logdet_weight, "logdet_weight"),
            number(cone.exponent, "exponent"),
        )
        for cone in listed
    ]
    return tuples, sum(cone.dimension for cone in listed)
