"""Proved bounds on problem files: their width, and the proof's cost beside the solve's.

The cost is the processor time of `symcone certify` less that of `symcone solve`, over the latter.
A table of optima, with the columns `file` and `expected`, makes it check each bound too.
"""

import argparse
import csv
import json
import math
import resource
import statistics
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

INFEASIBLE = ("primal_infeasible", "dual_infeasible")


def timed(command: list[str]) -> tuple[dict[str, Any], float]:
    """The report of a run, which is empty after an error, and its processor time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    child = subprocess.run([*command, "--quiet", "--json", "-"], capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if not child.stdout:
        sys.stderr.buffer.write(child.stderr)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(child.stdout or "{}"), seconds


def read_optima(table: Path | None) -> dict[Path, str]:
    if table is None:
        return {}
    with table.open() as rows:
        return {
            (table.parent / row["file"]).resolve(): row["expected"]
            for row in csv.DictReader(rows, delimiter="\t")
        }


def contradicts(proof: dict[str, Any], expected: str) -> bool:
    """An optimum stands for everything within a unit of its last digit."""
    if not any(character.isdigit() for character in expected):
        return any(proof.get(status) and status not in expected for status in INFEASIBLE)
    optimum = Fraction(expected)
    unit = Fraction(10) ** int(Decimal(expected).as_tuple().exponent)
    return bool(
        any(proof.get(status) for status in INFEASIBLE)
        or (proof.get("lower") and Fraction(proof["lower"]) > optimum + unit)
        or (proof.get("upper") and Fraction(proof["upper"]) < optimum - unit)
    )


def relative_width(proof: dict[str, Any]) -> float | None:
    if not (proof.get("lower") and proof.get("upper")):
        return None
    lower, upper = Fraction(proof["lower"]), Fraction(proof["upper"])
    return float((upper - lower) / max(Fraction(1), (abs(lower) + abs(upper)) / 2))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to symcone.")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--symcone", default="symcone")
    parser.add_argument("--optima", type=Path)
    arguments, flags = parser.parse_known_args()
    optima = read_optima(arguments.optima)

    widths, costs = [], []
    one_sided = infeasible = unproved = wrong = 0
    print("problem\tlower\tupper\twidth\tsolve (s)\tcertify (s)\tcost")
    for file in arguments.files:
        _, solve_seconds = timed([arguments.symcone, "solve", str(file), *flags])
        proof, seconds = timed([arguments.symcone, "certify", str(file), *flags])
        costs.append(max(seconds - solve_seconds, 0) / solve_seconds if proof else math.inf)
        width = relative_width(proof)
        remarks = [status for status in INFEASIBLE if proof.get(status)]
        if remarks:
            infeasible += 1
        elif width is not None:
            widths.append(width)
        elif proof.get("lower") or proof.get("upper"):
            one_sided += 1
        else:
            unproved += 1
        if file.resolve() in optima and contradicts(proof, optima[file.resolve()]):
            wrong += 1
            remarks.append(f"CONTRADICTS {optima[file.resolve()]}")
        row = [file.name.split(".")[0], proof.get("lower") or "-", proof.get("upper") or "-"]
        row += ["-" if width is None else f"{width:.1e}", f"{solve_seconds:.3f}", f"{seconds:.3f}"]
        print(*row, f"{costs[-1]:.2f}", *remarks, sep="\t", flush=True)

    print(f"both bounds {len(widths)}, one {one_sided}, infeasible {infeasible}, none {unproved}")
    if widths:
        print(f"median relative width {statistics.median(widths):.1e}")
    print(f"median cost {statistics.median(costs):.2f}; contradictions {wrong}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
