"""No false answers on small models with awkward magnitudes. families.py runs more of them."""

import families
import pytest
import symcone
from programs import needs_wide

SEEDS = range(10)


@pytest.mark.parametrize("family", families.FAMILIES)
def test_another_solver_confirms_the_known_answers(family):
    assert families.failures(family, SEEDS, tame=True, solver="CLARABEL") == {}


@pytest.mark.parametrize("family", families.FAMILIES)
def test_tame_models_are_all_answered(family):
    assert families.failures(family, SEEDS, tame=True) == {}


@needs_wide
def test_no_answer_is_false_and_few_are_missing():
    failed = {
        (family, seed): word
        for family in families.FAMILIES
        for seed, word in families.failures(family, SEEDS).items()
    }
    assert {key: word for key, word in failed.items() if word != families.UNANSWERED} == {}
    assert len(failed) <= families.UNANSWERED_SHARE * len(SEEDS) * len(families.FAMILIES), failed


def test_a_false_answer_is_noticed():
    model = families.model("fourth_power", 0, tame=True)
    for answer, word in (
        (model.answer * 1.001, "false objective"),
        ("infeasible", "false optimal"),
    ):
        assert families.verdict(families.Model(model.problem, answer)) == word
    assert families.verdict(model, max_iterations=1) == families.UNANSWERED


def test_a_written_model_has_the_same_optimum(tmp_path):
    model = families.model("geodesy", 1, tame=True)
    families.write(tmp_path / "network.cbf", model)
    result = symcone.solve(symcone.read_problem(tmp_path / "network.cbf"))
    assert result.primal_objective == pytest.approx(model.answer, rel=1e-5)
