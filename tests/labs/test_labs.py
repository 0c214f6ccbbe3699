"""The labs' checks, against the worked solutions, other right answers and the usual mistakes."""

import functools
import random

import matplotlib.pyplot as plt
import numpy as np
import pytest
from lite_driver import code_cells, solved
from scipy import stats

from bvns_helpers.labs import attempt, lab1, shakes
from bvns_helpers.labs.town import Town

from .right_answers import CHOICE, RIGHT
from .worked import LABS, advice_in, edited, notebook_with, verdict, verdict_on, worked
from .wrong_answers import DIAGNOSED, REFUSED


@pytest.mark.parametrize("filled", [False, True], ids=["untouched", "filled"])
@pytest.mark.parametrize("name", LABS)
def test_a_lab_runs_to_its_end(name, filled, capsys):
    plt.switch_backend("Agg")
    LABS[name].passed.clear()
    scope = {}
    for source in solved(name) if filled else [cell.source for cell in code_cells(name)]:
        exec(source, scope)
        plt.close("all")
    said = capsys.readouterr().out
    tasks = len(LABS[name].tasks)
    assert "✗" not in said
    if filled:
        assert "○" not in said and said.endswith(f"✓ {tasks} of {tasks} tasks passed.\n")
    else:
        assert (
            said.count("not done yet") == tasks and f"0 of {tasks} tasks passed. Left to do: task 1" in said
        )


@pytest.fixture(autouse=True)
def seeded():
    random.seed(0)
    np.random.seed(0)


@pytest.fixture
def impatient(monkeypatch):
    """So that the wrong answers which never end are soon stopped."""
    monkeypatch.setattr(attempt, "ALLOWANCE", attempt.ALLOWANCE // 10)


@pytest.mark.parametrize(("name", "old", "new"), RIGHT)
def test_another_right_answer_passes_with_room_to_spare(name, old, new, monkeypatch):
    monkeypatch.setattr(attempt, "ALLOWANCE", attempt.ALLOWANCE // 3)
    said = verdict_on(name, edited(name, old, new))
    assert said.startswith("✓"), said


@pytest.mark.parametrize("user", ["vns", "bvns"])
@pytest.mark.parametrize(
    ("name", "old", "new"), [row for row in RIGHT if row[0] == "climb" or "shake" in row[0]]
)
def test_any_right_climb_or_shake_serves_both_searches(user, name, old, new):
    said = verdict_on(user, edited(name, old, new))
    assert said.startswith("✓"), said


@pytest.mark.parametrize(("name", "old", "new", "diagnosis"), DIAGNOSED)
def test_a_usual_mistake_is_named(name, old, new, diagnosis, impatient):
    said = verdict_on(name, edited(name, old, new))
    assert said.startswith("✗") and diagnosis in advice_in(said), said


@pytest.mark.parametrize(("name", "old", "new", "fault"), REFUSED)
def test_another_mistake_gets_its_failing_case_and_no_guess(name, old, new, fault, impatient):
    said = verdict_on(name, edited(name, old, new))
    assert said.startswith("✗") and fault in said and not advice_in(said), said


def test_a_shake_may_list_every_set_of_k_bits():
    sets = "list(random.choice(list(itertools.combinations(range(len(x)), k))))"
    assert verdict_on("exact_shake", edited("exact_shake", CHOICE, sets)).startswith("✓")


@pytest.mark.parametrize("limit", [0.2, 1e-3])
@pytest.mark.parametrize("calls", [1500, 8000])
def test_even_counts_are_called_uneven_less_often_than_the_limit(calls, limit):
    samples = np.random.default_rng(0).multinomial(calls, [1 / 28] * 28, size=20_000)
    assert np.mean([shakes.is_uneven(counts, limit) for counts in samples]) < limit


def test_counts_are_refused_only_where_scipys_g_test_finds_them_rarer_than_a_false_alarm():
    rng = np.random.default_rng(0)
    samples = np.array([rng.multinomial(8000, rng.dirichlet([80] * 28)) for _ in range(500)])
    refused = np.array([shakes.is_uneven(counts, shakes.FALSE_ALARM) for counts in samples])
    p_values = stats.power_divergence(samples, axis=1, lambda_="log-likelihood").pvalue
    assert p_values[refused].max() < shakes.FALSE_ALARM
    assert p_values[~refused].min() > shakes.FALSE_ALARM / 100


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("best_plan", "range(30, 81, 5)", "[]", "found no plan"),
        ("best_plan", "", "best = None\nreturn best", "found no plan"),
        ("best_plan", "", "return farm.greedy() if farm.k == 0 else None", "found no plan"),
        ("is_local_optimum", "", "if gain(W, x, 0) > 0:\n  return False", "without coming to a `return`"),
        ("exact_shake", "return y", "return rng.shuffle(y)", "the value after `return` was None"),
        ("cut_value", "", "return print(x @ W @ (1 - x))", "the value after `return` was None"),
    ],
)
def test_a_function_that_has_a_return_is_not_told_that_it_lacks_one(name, old, new, words):
    said = verdict_on(name, edited(name, old, new))
    assert said.startswith("✗") and words in said and "without a `return`" not in said


@pytest.mark.parametrize("body", ["farm.greedy()", "for seed in range(3):\n  if seed: return"])
def test_a_best_plan_that_lacks_a_return_is_told_so(body):
    said = verdict_on("best_plan", edited("best_plan", "", body))
    assert "without a `return`" in said and "found no plan" not in said


def test_advice_that_fits_two_slips_names_both():
    source = edited("gain", "", "y = x.copy(); y[i] = ~y[i]; return cut_value(W, y) - cut_value(W, x)")
    said = verdict_on("gain", source)
    assert "~b" in said and "not subtracting" in said


def test_data_from_the_notebook_is_pointed_out():
    source = edited("cut_value", "W[i, j]", "village.W[i, j]")
    assert "the notebook's `village`" in verdict_on("cut_value", source, village=Town(12))
    assert "notebook's" not in verdict_on("cut_value", edited("cut_value", "!=", "=="), W=np.eye(2))


@pytest.mark.parametrize("source", [worked()["vns"], edited("vns", "", "return 1 / 0")])
def test_the_students_shakes_are_put_back_after_being_watched(source):
    notebook = notebook_with(source)
    before = dict(notebook)
    verdict("vns", notebook["vns"])
    assert notebook == before


def test_a_partial_function_is_guarded_too(impatient):
    notebook = notebook_with("def endless(W, x, step):\n  while True: step += 1")
    assert "still running" in verdict("cut_value", functools.partial(notebook["endless"], step=0))


def test_the_failing_case_is_a_smallest_and_its_prints_are_shown():
    def twice(W, x):
        print("x is", x)
        return 2 * x @ W @ (1 - x)

    assert verdict("cut_value", twice).splitlines()[2:6] == [
        "      W = [[0, 3], [3, 0]]",
        "      x = [1, 0]",
        "  It printed: x is [1 0]",
        "  It returned 6, but the answer is 3.",
    ]


def test_a_task_that_fails_again_is_no_longer_passed():
    verdict("cut_value", lambda W, x: x @ W @ (1 - x))
    assert lab1.lab.ready(1)
    assert "the function itself" in verdict("cut_value", 3)
    assert not lab1.lab.ready(1)
    assert "Not passed yet: task 1 (cut_value)" in verdict("gain", lambda W, x, i: 0)


@pytest.mark.parametrize(
    ("weight", "advice"),
    [
        (30, "too small"),
        (42, "too small"),
        (45, "✓"),
        (57.5, "✓"),
        (64, "too large"),
        (1000, "too large"),
        ("50", "a number"),
    ],
)
def test_the_weight(weight, advice):
    assert advice in verdict("weight", weight)
