"""Python's numbers and arrays as the core takes them: floats, or text where no float is exact."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import _core

Number: TypeAlias = float | str | Decimal | Fraction
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Numbers: TypeAlias = Floats | list[float | str]
Entries: TypeAlias = tuple[Indices, Indices, Numbers]

LARGEST_EXACT_INTEGER = 2**53


def number(value: object, name: str) -> float | str:
    if isinstance(value, float | np.floating):
        return float(value)
    if isinstance(value, Rational):
        # Decimal writes integers of any length, which str refuses to.
        top, bottom = Decimal(int(value.numerator)), Decimal(int(value.denominator))
        return str(top) if bottom == 1 else f"{top}/{bottom}"
    if isinstance(value, str | Decimal):
        return str(value)
    raise ValueError(f"{name} holds {value!r}; expected a real number")


def nearest(value: float | str) -> float:
    return _core.nearest(value) if isinstance(value, str) else value


def is_sparse(data: object) -> bool:
    return sparse.issparse(data)


def dense(data: Any, name: str) -> NDArray[Any]:
    if is_sparse(data):
        data = data.toarray()
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{name} is not an array: {error}") from None
    # Among strings, NumPy would turn floats into strings too.
    return np.asarray(data, dtype=object) if array.dtype.kind == "U" else array


def numbers(array: NDArray[Any], name: str) -> Numbers:
    kind = array.dtype.kind
    if kind in "fb" or (kind in "iu" and np.all(np.abs(array) <= LARGEST_EXACT_INTEGER)):
        return np.ascontiguousarray(array, dtype=np.float64)
    return [number(value, name) for value in array.tolist()]


def vector(data: Any, name: str, length: int | None = None) -> Numbers:
    """A row or a column will do."""
    array = dense(data, name)
    if not (array.ndim == 1 or (array.ndim == 2 and 1 in array.shape)):
        raise ValueError(f"{name} has shape {array.shape}; expected a vector")
    if length is not None and array.size != length:
        raise ValueError(f"{name} has {array.size} entries, but its cones cover {length}")
    return numbers(array.ravel(), name)


def matrix(data: Any, name: str, shape: tuple[int, int]) -> Entries:
    if data is None or isinstance(data, Mapping):
        return _mapped_entries(data or {}, name, shape)
    array: Any = data if is_sparse(data) else dense(data, name)
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}; expected {shape}")
    if is_sparse(data):
        rows, columns, values = _sparse_entries(data)
    else:
        rows, columns = np.nonzero(array != 0)
        values = array[rows, columns]
    return rows.astype(np.int64), columns.astype(np.int64), numbers(values, name)


def _sparse_entries(data: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    if data.format not in ("csr", "csc"):
        entries = data.tocoo()
        return entries.row, entries.col, entries.data
    # What tocoo() gives, without the checks that cost more than a small update itself.
    lengths = data.indptr[1:] - data.indptr[:-1]
    outer = np.arange(len(lengths)).repeat(lengths)
    inner, values = data.indices[: len(outer)], data.data[: len(outer)]
    return (outer, inner, values) if data.format == "csr" else (inner, outer, values)


def _mapped_entries(data: Mapping[Any, Any], name: str, shape: tuple[int, int]) -> Entries:
    for key in data:
        pair = isinstance(key, tuple) and len(key) == 2
        if not pair or not all(
            isinstance(i, int | np.integer) and 0 <= i < n for i, n in zip(key, shape, strict=True)
        ):
            raise ValueError(f"{name} has the key {key!r}; expected (row, column) within {shape}")
    rows, columns = np.array(list(data), dtype=np.int64).reshape(-1, 2).T.copy()
    return rows, columns, [number(value, name) for value in data.values()]
