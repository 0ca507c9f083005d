"""Small problems that span several blocks of the grid, each for one path through symcone-mpi."""

import random
import sys

import pytest
from programs import EXAMPLES, ROOT, output_of


def quadratic_program(path, variables, rows, kind, reach=6):
    """Minimise a convex quadratic over x >= 0, under rows that x = 1 satisfies."""
    rng = random.Random(1)
    columns = [{} for _ in range(variables)]
    for i in range(rows):
        for j in range(reach):
            columns[(i * variables // rows + j) % variables][i] = rng.randint(-9, 9) or 1
    lines = ["NAME random", "ROWS", " N cost", *(f" {kind} r{i}" for i in range(rows)), "COLUMNS"]
    for j, column in enumerate(columns):
        lines += [
            f" x{j} cost {rng.randint(-9, 9)}",
            *(f" x{j} r{i} {a}" for i, a in column.items()),
        ]
    lines += ["RHS", *(f" b r{i} {sum(c.get(i, 0) for c in columns)}" for i in range(rows))]
    lines.append("QUADOBJ")
    for j in range(variables):
        lines.append(f" x{j} x{j} {2 * reach}")
        lines += [f" x{j} x{k} 1" for k in range(j + 1, min(j + reach, variables))]
    path.write_text("\n".join([*lines, "ENDATA", ""]))
    return path


def mixed_program(path, variables, equalities, order):
    """A matrix inequality, equalities, inequalities and a second-order cone, all met at x = 0."""
    rng = random.Random(1)
    rows = equalities + 12
    sections = {
        "OBJACOORD": [(j, rng.uniform(-1, 1)) for j in range(variables)],
        "ACOORD": [
            (i, j, rng.uniform(-1, 1))
            for i in range(rows)
            for j in rng.sample(range(variables), 20)
        ],
        "BCOORD": [(i, 1) for i in range(equalities, equalities + 5)],
        "HCOORD": [
            (0, j, i, rng.randrange(i), rng.uniform(-1, 1))
            for j in range(variables)
            for i in rng.sample(range(1, order), 6)
        ],
        "DCOORD": [(0, i, i, 1) for i in range(order)],
    }
    text = f"VER\n1\nOBJSENSE\nMIN\nVAR\n{variables} 1\nF {variables}\nPSDCON\n1\n{order}\n"
    text += f"CON\n{rows} 3\nL= {equalities}\nL+ 4\nQ 8\n"
    for name, entries in sections.items():
        text += f"{name}\n{len(entries)}\n" + "".join(" ".join(map(str, e)) + "\n" for e in entries)
    path.write_text(text)
    return path


def curved_program(path, cones):
    """A chain of exponential and power cones, in which s = b and y = b are strictly feasible."""
    rng = random.Random(1)
    interior = [(1, 1, -1) if k % 2 else (1, 1, 0) for k in range(cones)]
    b = [entry for point in interior for entry in point]
    a = [(i, j, rng.uniform(-1, 1)) for j in range(cones) for i in range(3 * j, 3 * j + 6)][:-3]
    c = [0.0] * cones
    for i, j, value in a:
        c[j] += value * b[i]
    text = f"VER\n3\nPOWCONES\n1 2\n2\n1\n2\nOBJSENSE\nMIN\nVAR\n{cones} 1\nF {cones}\n"
    text += f"CON\n{3 * cones} {cones}\n" + "@0:POW 3\nEXP 3\n" * (cones // 2)
    for name, entries in ("OBJACOORD", [*enumerate(c)]), ("ACOORD", a), ("BCOORD", [*enumerate(b)]):
        text += f"{name}\n{len(entries)}\n" + "".join(" ".join(map(str, e)) + "\n" for e in entries)
    path.write_text(text)
    return path


@pytest.fixture(scope="session")
def problems(tmp_path_factory):
    """The arguments of `solve` for each."""
    folder = tmp_path_factory.mktemp("problems")

    def generated(*words):
        path = folder / ("-".join(map(str, words)) + ".dat-s")
        output_of(sys.executable, ROOT / "bench/generate.py", *words, "-o", path)
        return path

    return {
        "dense": [generated("theta", 40, 9)],
        "small": [generated("control", 5)],
        "tall": [generated("theta", 100, 36)],
        "slow": [generated("theta", 100, 20)],
        "large": [generated("theta", 200, 40), "--engine", "interior-point"],
        "nt": [generated("control", 12), "--direction", "nt"],
        "completion": [generated("maxcut-grid", 6, 25), "--structure", "completion"],
        "conversion": [generated("maxcut-grid", 3, 120), "--structure", "conversion"],
        "equalities": [mixed_program(folder / "mixed.cbf", 150, 70, 24)],
        "sparse": [quadratic_program(folder / "band.qps", 600, 200, "E")],
        "definite": [quadratic_program(folder / "loose.qps", 600, 200, "G")],
        "curved": [curved_program(folder / "curved.cbf", 400)],
        "infeasible": [EXAMPLES / "infeasible.dat-s"],
    }
