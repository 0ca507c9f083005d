"""Seeded families of small CVXPY models with known answers, and a count of false answers.

    PYTHONPATH=build/release/python .venv/bin/python tests/python/families.py [FAMILY...]

prints a row per family, with the seeds that fail, and exits 1 if any answer is false or too many
are missing. `FAMILY --seed S --write FILE` saves one model for the command line instead.
"""

import argparse
import sys
import warnings
import zlib
from collections import Counter
from collections.abc import Iterable
from typing import Any

import cvxpy as cp
import numpy as np
import symcone
from family_models import FAMILIES, Dice, Model

ACCURACY = 1e-5  # of the objective and of each constraint, relative to its size or to 1
UNANSWERED_SHARE = 0.02
RIGHT, UNANSWERED = "right", "unanswered"


def model(family: str, seed: int, tame: bool = False) -> Model:
    return FAMILIES[family](Dice([seed, zlib.crc32(family.encode())], tame))


def verdict(model: Model, solver: str | None = None, **options: Any) -> str:
    """RIGHT, UNANSWERED, or what is false. `solver` names one of CVXPY's own."""
    problem, answer = model.problem, model.answer
    if solver is None:
        options = {"threads": 1} | options
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=solver or symcone.CvxpySolver(), **options)
    except cp.SolverError:
        return UNANSWERED
    if problem.status not in (cp.OPTIMAL, cp.INFEASIBLE, cp.UNBOUNDED):
        return UNANSWERED
    if isinstance(answer, str) or problem.status != cp.OPTIMAL:
        return RIGHT if problem.status == answer else f"false {problem.status}"
    if not abs(problem.objective.value - answer) <= ACCURACY * max(1, abs(answer)):
        return "false objective"
    worst = max((np.max(rule.violation()) for rule in problem.constraints), default=0)
    return RIGHT if worst <= ACCURACY * max(1, model.size) else "false point"


def failures(
    family: str, seeds: Iterable[int], tame: bool = False, **options: Any
) -> dict[int, str]:
    verdicts = {seed: verdict(model(family, seed, tame), **options) for seed in seeds}
    return {seed: word for seed, word in verdicts.items() if word != RIGHT}


def write(path: str, model: Model) -> None:
    """The problem as the solver gets it, which CVXPY always poses as a minimum. CBF has no
    quadratic objective, so there it becomes a cone."""
    solver, options = symcone.CvxpySolver(), {"use_quad_obj": not str(path).endswith(".cbf")}
    data, _, inverse = model.problem.get_problem_data(solver, solver_opts=options)
    p, constant = solver.to_problem(data), float(inverse[-1][cp.settings.OFFSET])
    symcone.write_problem(path, symcone.Problem(p.c, p.A, p.b, p.cones, P=p.P, c0=constant))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--count", type=int, default=50, help="models of each family")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--tame", action="store_true", help="leave out the awkward magnitudes")
    parser.add_argument("--solver", help="one of CVXPY's own, in place of symcone")
    parser.add_argument("--option", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument(
        "--write", metavar="FILE", help=".cbf, or .qps to keep a quadratic objective"
    )
    args = parser.parse_args()
    if unknown := set(args.families) - set(FAMILIES):
        parser.error(f"found {', '.join(unknown)}; expected any of {', '.join(FAMILIES)}")
    if args.write:
        chosen = model(args.families[0], args.seed, args.tame)
        write(args.write, chosen)
        print(f"{chosen.problem.objective.NAME}: {chosen.answer}")
        return 0

    options = dict(option.split("=", 1) for option in args.option)
    seeds = range(args.seed, args.seed + args.count)
    total: Counter[str] = Counter()
    for family in args.families:
        failed = failures(family, seeds, args.tame, solver=args.solver, **options)
        row = f"{family:20}{args.count - len(failed):5} right"
        for word, count in Counter(failed.values()).items():
            row += f";  {count} {word} {[s for s in failed if failed[s] == word][:6]}"
        print(row, flush=True)
        total.update(failed.values())
    false, models = total.total() - total[UNANSWERED], args.count * len(args.families)
    print(f"{false} false and {total[UNANSWERED]} unanswered of {models}")
    return int(false > 0 or total[UNANSWERED] > UNANSWERED_SHARE * models)


if __name__ == "__main__":
    sys.exit(main())
