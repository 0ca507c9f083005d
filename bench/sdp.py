"""A semidefinite program in SDPA's form."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TextIO

Entry = tuple[int, int, int, int, float]  # k of F_k; block, row <= column, all from 0; value


@dataclass
class Sdp:
    """Minimise cost . x subject to sum of x_k F_k - F_0 being positive semidefinite."""

    cost: list[float]
    blocks: list[int]
    entries: Iterable[Entry]

    def write(self, out: TextIO) -> None:
        print(len(self.cost), len(self.blocks), sep="\n", file=out)
        print(*self.blocks, file=out)
        print(*self.cost, file=out)
        out.writelines(f"{k} {b + 1} {i + 1} {j + 1} {v}\n" for k, b, i, j, v in self.entries if v)
