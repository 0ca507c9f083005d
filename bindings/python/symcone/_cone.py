"""Cones, and the coordinates of their matrices."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from ._numbers import Number, dense

# In the order of the C++ ConeKind.
Kind: TypeAlias = Literal[
    "free",
    "zero",
    "nonnegative",
    "second_order",
    "rotated_second_order",
    "psd",
    "hermitian_psd",
    "exponential",
    "dual_exponential",
    "power",
    "dual_power",
]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True)
class Cone:
    """`size` is the length of a vector or the order of a matrix.

    A `logdet_weight` w adds -w log det s to a minimised objective. The exponential and power
    cones and their duals have size 3, and the power cones need an `exponent` between 0 and 1.
    """

    kind: Kind
    size: int
    logdet_weight: Number = 0
    exponent: Number = 0

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"found the cone {self.kind!r}; expected one of {', '.join(KINDS)}")
        if not isinstance(self.size, int | np.integer) or self.size < 0:
            raise ValueError(f"a cone has size {self.size!r}; expected an integer, 0 or more")

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        n = int(self.size)
        return {"psd": n * (n + 1) // 2, "hermitian_psd": n * n}.get(self.kind, n)

    def pack(self, matrix: Any) -> NDArray[Any]:
        """The coordinates of a matrix, from its upper triangle."""
        array = self._checked(matrix, (self.size, self.size))
        j, i = np.tril_indices(self.size)
        upper: NDArray[Any] = array[i, j]
        if self.kind == "psd":
            return upper
        return np.concatenate([upper.real, upper[i < j].imag])

    def unpack(self, coordinates: Any) -> NDArray[Any]:
        """The symmetric or Hermitian matrix that has these coordinates."""
        values = self._checked(coordinates, (self.dimension,))
        j, i = np.tril_indices(self.size)
        hermitian = self.kind == "hermitian_psd"
        matrix = np.empty((self.size, self.size), complex if hermitian else values.dtype)
        matrix[i, j] = matrix[j, i] = values[: len(i)]
        if hermitian:
            imaginary = 1j * values[len(i) :].astype(float)
            matrix[i[i < j], j[i < j]] += imaginary
            matrix[j[i < j], i[i < j]] -= imaginary
        return matrix

    def _checked(self, data: Any, shape: tuple[int, ...]) -> NDArray[Any]:
        if self.kind not in ("psd", "hermitian_psd"):
            raise ValueError(f"a {self.kind} cone holds vectors, which need no packing")
        array = dense(data, "the argument")
        if array.shape != shape:
            raise ValueError(f"the argument has shape {array.shape}; expected {shape}")
        return array
