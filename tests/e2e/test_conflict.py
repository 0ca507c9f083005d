"""An infeasible problem's summary and report name the constraints that conflict."""

from programs import CASES, MAXCUT, SYMCONE, output_of, solve

SMALL_CONFLICT = CASES / "misjudged/small-conflict.mps"


def test_by_name():
    # r0 - r1 reads 2 (x1 + x2) <= -1, and those two have the same column in both.
    conflict = solve(SMALL_CONFLICT)["conflict"]
    names = [member["name"] for member in conflict["members"]]
    assert names == ["r0", "r1", "x1 >= 0", "x2 >= 0"]
    assert conflict["irreducible"]
    assert conflict["members"][3] == dict(name="x2 >= 0", of_variables=True, first=2, count=1)
    summary = output_of(SYMCONE, "solve", SMALL_CONFLICT).partition("Conflict")[2]
    assert [line.strip() for line in summary.splitlines()[1:]] == names


def test_only_an_infeasible_problem_has_one():
    assert "conflict" not in solve(MAXCUT)
