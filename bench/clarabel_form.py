"""MPS, QPS and CBF files in Clarabel's form, read without any of symcone's code."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import clarabel
import highspy
import numpy as np
from scipy import sparse


@dataclass
class ClarabelForm:
    """Minimise x'Px / 2 + q'x with b - Ax in the cones. The file's objective is sign times that,
    plus the constant."""

    p: sparse.csc_matrix
    q: np.ndarray
    a: sparse.csc_matrix
    b: np.ndarray
    cones: list[Any]
    sign: float
    constant: float


def read_with_highs(path: Path) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError("HiGHS cannot read it")
    return highs


def from_mps(path: Path) -> ClarabelForm:
    model = read_with_highs(path).getModel()
    lp, hessian, n = model.lp_, model.hessian_, model.lp_.num_col_
    if any(kind != highspy.HighsVarType.kContinuous for kind in lp.integrality_):
        raise ValueError("it has integer variables")
    matrix = lp.a_matrix_
    a = sparse.csc_matrix((matrix.value_, matrix.index_, matrix.start_), (lp.num_row_, n))
    rows = sparse.vstack([a, sparse.identity(n)], "csr")
    lower = np.concatenate([lp.row_lower_, lp.col_lower_])
    upper = np.concatenate([lp.row_upper_, lp.col_upper_])
    fixed = lower == upper
    above, below = np.isfinite(upper) & ~fixed, np.isfinite(lower) & ~fixed
    p = sparse.csc_matrix((n, n))
    if hessian.dim_:
        p = sparse.csc_matrix((hessian.value_, hessian.index_, hessian.start_), (n, n)).T.tocsc()
    sign = -1 if lp.sense_ == highspy.ObjSense.kMaximize else 1
    return ClarabelForm(
        sign * p,
        sign * np.asarray(lp.col_cost_),
        sparse.csc_matrix(sparse.vstack([rows[fixed], rows[above], -rows[below]])),
        np.concatenate([upper[fixed], upper[above], -lower[below]]),
        [clarabel.ZeroConeT(fixed.sum()), clarabel.NonnegativeConeT(above.sum() + below.sum())],
        sign,
        lp.offset_,
    )


def cbf_sections(path: Path) -> dict[str, list[list[str]]]:
    """The words of each section's lines, after the line that counts them."""
    stripped = (line.split() for line in path.read_text("latin-1").splitlines())
    lines = (words for words in stripped if words and not words[0].startswith("#"))
    sections = {}
    for keyword, *_ in lines:
        if keyword in ("VER", "OBJSENSE", "OBJBCOORD"):
            count = 1
        elif keyword in ("VAR", "CON", "OBJACOORD", "ACOORD", "BCOORD"):
            count = int(next(lines)[-1])
        elif keyword == "POWCONES":
            count = sum(map(int, next(lines)))
        else:
            raise ValueError(f"this benchmark does not read the section {keyword}")
        sections[keyword] = [next(lines) for _ in range(count)]
    return sections


def power_exponents(lines: list[list[str]]) -> list[float]:
    """From POWCONES, in which each cone has its number of weights, and then the weights."""
    numbers = [float(words[0]) for words in lines]
    if any(count != 2 for count in numbers[::3]):
        raise ValueError("this benchmark reads only power cones with two weights")
    return [a / (a + b) for a, b in zip(numbers[1::3], numbers[2::3], strict=True)]


def standard_cones(
    cones: list[list[str]], exponents: list[float]
) -> tuple[sparse.csr_matrix, list[Any]]:
    """A map T and Clarabel's cones, such that v is in CBF's cones just if Tv is in those."""
    kinds = {
        "L=": clarabel.ZeroConeT,
        "L+": clarabel.NonnegativeConeT,
        "L-": clarabel.NonnegativeConeT,
        "Q": clarabel.SecondOrderConeT,
        "QR": clarabel.SecondOrderConeT,
    }
    entries: list[tuple[int, int, float]] = []
    result = []
    row = column = 0
    for kind, length in cones:
        size = int(length)
        if kind in kinds:
            result.append(kinds[kind](size))
            rotated = 2 if kind == "QR" else 0
            for i in range(rotated):
                entries += [(row + i, column + j, (-1) ** (i * j) / 2**0.5) for j in (0, 1)]
            sign = -1 if kind == "L-" else 1
            entries += [(row + i, column + i, sign) for i in range(rotated, size)]
            row += size
        elif kind == "EXP":
            result.append(clarabel.ExponentialConeT())
            entries += [(row + i, column + 2 - i, 1) for i in range(3)]
            row += 3
        elif kind.endswith(":POW") and size == 3:
            result.append(clarabel.PowerConeT(exponents[int(kind[1:-4])]))
            entries += [(row + i, column + i, 1) for i in range(3)]
            row += 3
        elif kind != "F":
            raise ValueError(f"this benchmark does not read the cone {kind}")
        column += size
    return coordinate_matrix(entries, row, column), result


def coordinate_matrix(entries: list[Any], rows: int, columns: int) -> sparse.csr_matrix:
    i, j, values = np.array(entries, dtype=float).reshape(-1, 3).T
    return sparse.csr_matrix((values, (i.astype(int), j.astype(int))), (rows, columns))


def from_cbf(path: Path) -> ClarabelForm:
    sections = cbf_sections(path)
    row_cones, variable_cones = sections.get("CON", []), sections.get("VAR", [])
    m, n = (sum(int(size) for _, size in cones) for cones in (row_cones, variable_cones))

    def vector(keyword: str, size: int) -> np.ndarray:
        result = np.zeros(size)
        for index, value in sections.get(keyword, []):
            result[int(index)] += float(value)
        return result

    rows = sparse.vstack([coordinate_matrix(sections.get("ACOORD", []), m, n), sparse.identity(n)])
    exponents = power_exponents(sections.get("POWCONES", []))
    transform, cones = standard_cones(row_cones + variable_cones, exponents)
    sign = -1 if sections.get("OBJSENSE") == [["MAX"]] else 1
    return ClarabelForm(
        sparse.csc_matrix((n, n)),
        sign * vector("OBJACOORD", n),
        -(transform @ rows).tocsc(),
        transform @ vector("BCOORD", m + n),
        cones,
        sign,
        float(sections.get("OBJBCOORD", [["0"]])[0][0]),
    )
