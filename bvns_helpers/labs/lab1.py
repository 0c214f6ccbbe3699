"""The checks of lab 1: a cut's value, a flip's gain, and the descent."""

import numpy as np

from .answers import expect
from .attempt import Attempt, Case, Endless, NotRight
from .checking import Lab
from .comparing import Answer, Mistakes, advice, as_array, as_plan, first_counterexample
from .masts import can_tie, flip_cases, gains, is_reachable, plan_cases, value, with_flip

NEGATIVE = "an edge of negative weight is left out. Only a weight of 0 means no edge."


def check_warm_up(W: np.ndarray, x: np.ndarray, value_now: object, change: object) -> None:
    """Check the two numbers that are read off the picture: the value of x, and the gain of mast 1."""
    expect(value_now, value(W, x), "Which edges are cut?")
    expect(change, gains(W, x)[1], "Which edges change colour?")


def check_cut_value(attempt: Attempt) -> None:
    mistakes: Mistakes = {
        "each cut edge is counted twice. W holds it as W[i, j] and again as W[j, i].": (
            lambda W, x: 2 * value(W, x)
        ),
        "it gives half the value. Halve a total only if it holds each edge twice.": (
            lambda W, x: value(W, x) / 2
        ),
        "it has the wrong sign. A cut edge adds its weight.": lambda W, x: -value(W, x),
        "it gives the weight that is not cut.": lambda W, x: W.sum() / 2 - value(W, x),
        "it gives twice the weight that is not cut.": lambda W, x: W.sum() - 2 * value(W, x),
        "the cut edges are counted, but their weights should be added.": lambda W, x: value(W != 0, x),
        "cut edges of positive weight are counted. Add all the weights.": lambda W, x: value(W > 0, x),
        "it finds edges cut as (1, 0), but not as (0, 1).": lambda W, x: x @ np.triu(W) @ (1 - x),
        "it finds edges cut as (0, 1), but not as (1, 0).": lambda W, x: x @ np.tril(W) @ (1 - x),
        "only mast 0's edges are added, as when `return` is inside the loop.": (
            lambda W, x: W[0, x != x[0]].sum()
        ),
        "it gives x @ W @ x, which is not the cut: it adds pairs that are both 1.": lambda W, x: x @ W @ x,
        NEGATIVE: lambda W, x: value(W.clip(min=0), x),
    }
    check_results(attempt, value, plan_cases(), mistakes)


def check_gain(attempt: Attempt) -> None:
    def gain(W: np.ndarray, x: np.ndarray, i: int) -> np.integer:
        return gains(W, x)[i]

    mistakes: Mistakes = {
        "it has the wrong sign. A gain is the value after the flip minus the value before it.": (
            lambda W, x, i: -gain(W, x, i)
        ),
        "it gives twice the gain. Each edge should count once.": lambda W, x, i: 2 * gain(W, x, i),
        "it gives half the gain. Row i of W holds each edge once.": lambda W, x, i: gain(W, x, i) / 2,
        "it gives the value after the flip, not the change.": lambda W, x, i: value(W, with_flip(x, i)),
        "it gives the size of the gain, without its sign.": lambda W, x, i: abs(gain(W, x, i)),
        "it gives what the flip wins, with nothing taken off for the edges that were cut.\n"
        "Two slips do that: not subtracting those edges, and a flipped bit that is neither 0 nor 1.\n"
        "To flip b write 1 - b, since ~b is -1 or -2.": lambda W, x, i: W[i, x == x[i]].sum(),
        "the masts before i are left out.": lambda W, x, i: gain(W[i:, i:], x[i:], 0),
        "each edge counts 1, whatever its weight.": lambda W, x, i: gain(W != 0, x, i),
        NEGATIVE: lambda W, x, i: gain(W.clip(min=0), x, i),
    }
    check_results(attempt, gain, flip_cases(), mistakes)


def check_is_local_optimum(attempt: Attempt) -> None:
    mistakes: Mistakes = {
        "a flip that gains 0 is taken for an improvement.": lambda W, x: gains(W, x).max() < 0,
        "True and False are swapped.": lambda W, x: gains(W, x).max() > 0,
        "it answers for the first mast alone, as when `return` is inside the loop.": (
            lambda W, x: gains(W, x)[0] <= 0
        ),
        "it answers for the last mast alone.": lambda W, x: gains(W, x)[-1] <= 0,
        "it asks if some mast has nothing to gain. Every mast must have nothing to gain.": (
            lambda W, x: gains(W, x).min() <= 0
        ),
    }
    check_results(attempt, lambda W, x: gains(W, x).max() <= 0, plan_cases(), mistakes)


def check_descend(attempt: Attempt) -> None:
    for case in plan_cases():
        try:
            check_descent(attempt, **case)
        except NotRight as reason:
            with attempt.keeping_last_call():
                if isinstance(reason, Endless):
                    why = advice_on_ties(attempt) if can_tie(case["W"]) else ""
                else:
                    why = advice_on_descent(attempt)
            raise NotRight(f"{reason}\n{why}") from None


def check_descent(attempt: Attempt, W: np.ndarray, x: np.ndarray) -> None:
    """Any local optimum is right if gaining flips lead to it, so the masts may be tried in any order."""
    end = as_plan(attempt(W=W, x=x), len(x))
    returned = f"It returned {end.tolist()}"
    left = gains(W, end)
    if value(W, end) < value(W, x):
        raise NotRight(f"{returned}, of value {value(W, end)}, and began at {value(W, x)}.")
    if left.max() > 0:
        raise NotRight(f"{returned}, where flipping mast {left.argmax()} gains {left.max()}.")
    if not is_reachable(W, x, end):
        raise NotRight(f"{returned}: a local optimum, but no gaining flips lead there from x.")


def advice_on_descent(attempt: Attempt) -> str:
    """Descents differ in their order, so this looks at what kind of plan they end on."""
    try:
        runs = [(case["W"], case["x"], as_plan(attempt(**case), len(case["x"]))) for case in plan_cases()]
    except Endless:
        return advice_on_ties(attempt)
    except NotRight:
        return ""
    if all(gains(W, end).max() <= 0 for W, _, end in runs):
        return advice_on_ties(attempt)
    findings = {
        "it returns x as it was.": all((end == x).all() for _, x, end in runs),
        "it ends where no flip lowers the value. Our descent goes up: it flips for a gain above 0.": (
            all(gains(W, end).min() >= 0 for W, _, end in runs)
        ),
        "it stops after one pass. A flip changes other gains, so repeat until a whole pass flips nothing.": (
            all((end == one_pass(W, x)).all() for W, x, end in runs)
        ),
        "its flips gain, but it may stop too soon. Go on until no flip gains, however long that takes.": (
            all(is_reachable(W, x, end) for W, x, end in runs)
        ),
    }
    return advice(findings)


def advice_on_ties(attempt: Attempt) -> str:
    """Blame flips that gain 0, if the descent is right in every town where no such flip exists."""
    try:
        for case in plan_cases():
            if not can_tie(case["W"]):
                check_descent(attempt, **case)
    except NotRight:
        return ""
    return advice(
        {"it is right unless a flip can gain 0. That is no gain, and can be undone for ever.": True}
    )


def one_pass(W: np.ndarray, x: np.ndarray) -> np.ndarray:
    for i in range(len(x)):
        if gains(W, x)[i] > 0:
            x = with_flip(x, i)
    return x


def check_gains_after(attempt: Attempt) -> None:
    def gains_after(W: np.ndarray, x: np.ndarray, i: int, before: np.ndarray) -> np.ndarray:
        return gains(W, with_flip(x, i))

    def scaled(own: float = 1, others: float = 1) -> Answer:
        """Return a wrong answer that scales the change in mast i's own gain, and in the others' gains."""

        def answer(W: np.ndarray, x: np.ndarray, i: int, before: np.ndarray) -> np.ndarray:
            change = gains_after(W, x, i, before) - before
            return before + change * np.where(np.arange(len(x)) == i, own, others)

        return answer

    def without_negative_edges(W: np.ndarray, x: np.ndarray, i: int, before: np.ndarray) -> np.ndarray:
        return np.where(W[i] < 0, before, gains_after(W, x, i, before))

    mistakes = {
        "a neighbour's gain moves half as far as it should. From +W[i, j] to -W[i, j] is twice the weight.": (
            scaled(others=1 / 2)
        ),
        "a neighbour's gain moves the wrong way. Remember that x is the plan before the flip.": (
            scaled(others=-1)
        ),
        "mast i's own gain is left as it was. What would flipping it back gain?": scaled(own=0),
        "mast i's own gain is set to 0. What would flipping it back gain?": scaled(own=1 / 2),
        "the gains of mast i's neighbours are left as they were.": scaled(others=0),
        NEGATIVE: without_negative_edges,
    }
    cases = [case | {"before": gains(case["W"], case["x"])} for case in flip_cases()]
    check_results(attempt, gains_after, cases, mistakes)


def check_results(attempt: Attempt, right: Answer, cases: list[Case], mistakes: Mistakes) -> None:
    """The student's function must return what `right` does, on every case."""
    is_single = np.ndim(right(**cases[0])) == 0

    def answer(**case: np.ndarray) -> np.ndarray:
        if is_single:
            return as_array(attempt(**case), (), "a single answer")
        return as_array(attempt(**case), case["x"].shape, "a number for each mast")

    counterexample = first_counterexample(attempt, answer, right, cases, mistakes)
    if counterexample:
        given, wanted, why = counterexample
        with np.errstate(invalid="ignore"):
            converted = given.astype(wanted.dtype)
        if (converted == given).all():  # The report should say 6 or True, not 6.0 or 1.0.
            given = converted
        raise NotRight(f"It returned {given.tolist()}, but the answer is {wanted.tolist()}.\n{why}")


lab = Lab(
    cut_value=check_cut_value,
    gain=check_gain,
    is_local_optimum=check_is_local_optimum,
    descend=check_descend,
    gains_after=check_gains_after,
)
