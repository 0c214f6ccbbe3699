"""Homework 1: lab 1's descent, with another value, other flips and another order of the scan."""

from typing import NamedTuple

import numpy as np

from .parts import AS_IN_THE_LAB, Case, Edition, Homework, Solutions, Task

# Each row has a number of masts, and the lightest and heaviest weight. Light weights make ties.
TOWNS = [(2, 1, 6), (3, 0, 4), (4, 0, 3), (5, 0, 5), (5, -3, 3), (6, 0, 2), (7, -4, 6), (8, 0, 9), (9, 0, 3)]
TOWNS_OF_EACH_KIND = 7
CUT = "x @ W @ (1 - x)"
GAIN_IN_CUT = "W[i] @ np.where(x == x[i], 1, -1)"


class Cost(NamedTuple):
    """Something that is taken off the cut. Both pieces of code set `cost`: a plan's, and a flip's."""

    text: str
    of_plan: str
    of_flip: str


def cost_of(edition: Edition) -> Cost:
    channel = edition.pick("channel", [0, 1])
    fee = edition.pick("fee", [2, 3, 4, 5])
    factor = edition.pick("factor", [2, 3])
    costs = [
        Cost(
            f"Channel {channel} now needs a licence. So a plan's **value** is the total weight of its cut "
            f"edges, **minus {fee} for each mast on channel {channel}**.",
            f"cost = {fee} * np.sum(x == {channel})",
            f"cost = -{fee} if x[i] == {channel} else {fee}",
        ),
        Cost(
            f"Channel {channel} has become noisy. So a plan's **value** is the total weight of its cut "
            f"edges, **minus {factor} times the total weight of the edges with both masts on channel "
            f"{channel}**.",
            f"noisy = x == {channel}\ncost = {factor} * (noisy @ np.triu(W) @ noisy)",
            f"noise = {factor} * (W[i] @ (x == {channel}))\ncost = -noise if x[i] == {channel} else noise",
        ),
        Cost(
            f"Masts 0, 2, 4, ... were built for channel {channel}, and masts 1, 3, 5, ... for channel "
            f"{1 - channel}. So a plan's **value** is the total weight of its cut edges, **minus {fee} for "
            "each mast that is not on the channel it was built for**.",
            f"built_for = (np.arange(len(x)) + {channel}) % 2\ncost = {fee} * np.sum(x != built_for)",
            f"cost = {fee} if x[i] == (i + {channel}) % 2 else -{fee}",
        ),
        Cost(
            "Masts `i` and `i + 1` share a cable, whether or not an edge joins them. (The last mast shares "
            "none with the first.) So a plan's **value** is the total weight of its cut edges, **minus "
            f"{fee} for each cable whose two masts use different channels**.",
            f"cost = {fee} * np.sum(x[:-1] != x[1:])",
            "beside = [j for j in (i - 1, i + 1) if 0 <= j < len(x)]\n"
            f"cost = sum({fee} if x[j] == x[i] else -{fee} for j in beside)",
        ),
    ]
    return edition.pick("cost", costs)


class Flips(NamedTuple):
    """Which flips are worth making: those that are `allowed`, and that gain more than `least`."""

    text: str
    allowed: str = ""
    least: int = 0

    def test(self, above: str = ">") -> str:
        gains = f"gain(W, x, i) {above} {self.least}"
        return f"{self.allowed} and {gains}" if self.allowed else gains


ANY_GAIN = Flips("")


def flips_of(edition: Edition) -> Flips:
    step, first = edition.pick("locked", [(3, 0), (3, 1), (3, 2), (4, 0), (4, 1)])
    least = edition.pick("least gain", [1, 2, 3, 4])
    fewest = edition.pick("fewest", [2, 3])
    flips = [
        Flips(
            f"Masts {first}, {first + step}, {first + 2 * step}, ... serve hospitals, and may never be "
            "flipped. So a flip is **worth making** if its gain is above 0 and its mast is not one of those.",
            allowed=f"i % {step} != {first}",
        ),
        Flips(
            "An engineer has to drive out to each mast that is flipped. So a flip is **worth making** only "
            f"if its gain is **more than {least}**.",
            least=least,
        ),
        Flips(
            "The council wants both channels kept in use. So a flip is **worth making** only if its gain is "
            f"above 0, and the channel that the mast leaves still has **at least {fewest} masts** "
            "afterwards.",
            allowed=f"np.sum(x == x[i]) > {fewest}",
        ),
    ]
    return edition.pick("flips", flips)


class Scan(NamedTuple):
    """An order of flips. In `code`, {test} stands for whether mast i is worth flipping."""

    text: str
    code: str


def in_passes(words: str, order: str) -> Scan:
    return Scan(
        f"Work in passes. A pass goes through {words}, and flips each one whose flip is worth making when it "
        "is reached. Stop when a whole pass flips nothing.",
        "x, improving = x.copy(), True\n"
        "while improving:\n"
        "    improving = False\n"
        f"    for i in {order}:\n"
        "        if {test}:\n"
        "            x[i], improving = 1 - x[i], True\n"
        "return x",
    )


def one_at_a_time(words: str, choice: str) -> Scan:
    return Scan(
        f"Before every flip, look at all the masts whose flip is worth making, and flip {words}. Stop when "
        "there is none.",
        "x = x.copy()\n"
        "while worth := [i for i in range(len(x)) if {test}]:\n"
        f"    chosen = {choice}\n"
        "    x[chosen] = 1 - x[chosen]\n"
        "return x",
    )


FORWARDS = in_passes("the masts from first to last", "range(len(x))")
SCANS = [
    in_passes("the masts **from the last to the first**", "reversed(range(len(x)))"),
    in_passes(
        "the masts **0, 2, 4, ... and then 1, 3, 5, ...**", "[*range(0, len(x), 2), *range(1, len(x), 2)]"
    ),
    in_passes(
        "the masts **1, 3, 5, ... and then 0, 2, 4, ...**", "[*range(1, len(x), 2), *range(0, len(x), 2)]"
    ),
    one_at_a_time("the one with **the highest index**", "max(worth)"),
    one_at_a_time(
        "the one that **gains most**. Of several that tie, take the highest index",
        "max(worth, key=lambda i: (gain(W, x, i), i))",
    ),
    one_at_a_time(
        "the one that **gains least**. Of several that tie, take the lowest index",
        "min(worth, key=lambda i: (gain(W, x, i), i))",
    ),
]
OTHER_SCANS = {
    "it takes the masts from first to last, as the lab's solution does.": FORWARDS,
    "it flips what gains most, or of several the lowest index. The task asks for another order.": (
        one_at_a_time("", "max(worth, key=lambda i: gain(W, x, i))")
    ),
    "it flips what gains least, or of several the highest index. The task asks for another order.": (
        one_at_a_time("", "min(worth, key=lambda i: (gain(W, x, i), -i))")
    ),
    "it makes passes from the last mast to the first.": SCANS[0],
    "it goes back to the last mast after every flip.": SCANS[3],
}
PARTNERS = [
    ("the next mast, `i + 1`. The last mast's partner is mast 0", "(i + 1) % len(x)"),
    ("the mast before it, `i - 1`. Mast 0's partner is the last mast", "(i - 1) % len(x)"),
    ("the mast halfway round the town, `(i + n // 2) % n` for `n` masts", "(i + len(x) // 2) % len(x)"),
]


def plans(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    cases = []
    for n, lightest, heaviest in TOWNS:
        for _ in range(TOWNS_OF_EACH_KIND):
            upper = np.triu(rng.integers(lightest, heaviest + 1, size=(n, n)), 1)
            cases.append({"W": (upper + upper.T).tolist(), "x": rng.integers(2, size=n).tolist()})
    return cases


def flips(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    return [case | {"i": int(rng.integers(len(case["x"])))} for case in plans(rng, solutions)]


def flips_with_gains(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    def gains(W: list[list[int]], x: list[int], i: int) -> list[int]:
        return [int(solutions["gain"](np.array(W), np.array(x), j)) for j in range(len(x))]

    return [case | {"before": gains(**case)} for case in flips(rng, solutions)]


def plans_near_optima(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    """A random plan is seldom a local optimum. So add where its descent ends, and a plan one flip away."""
    cases = []
    for case in plans(rng, solutions):
        end = solutions["descend"](np.array(case["W"]), np.array(case["x"]))
        near = end ^ (np.arange(len(end)) == rng.integers(len(end)))
        cases += [case, case | {"x": end.tolist()}, case | {"x": near.tolist()}]
    return cases


def value_task(cost: Cost) -> Task:
    return Task(
        "the new value of a plan",
        "cut_value(W, x)",
        "The value of plan x: the weight that it cuts, less the new cost.",
        f"{cost.text} As in the lab, some of the check's weights are negative.",
        "Work out the cut as in the lab. Then work out the cost in a loop of its own, and subtract it.",
        f"{cost.of_plan}\nreturn {CUT} - cost",
        {
            AS_IN_THE_LAB: f"return {CUT}",
            "the cost is added. It should be subtracted.": f"{cost.of_plan}\nreturn {CUT} + cost",
            "the cost is taken off twice.": f"{cost.of_plan}\nreturn {CUT} - 2 * cost",
            "each cut edge is counted twice.": f"{cost.of_plan}\nreturn 2 * ({CUT}) - cost",
        },
        plans,
    )


def gain_task(cost: Cost) -> Task:
    return Task(
        "the gain of a flip",
        "gain(W, x, i)",
        "How much the new value of x would rise if mast i were flipped.",
        "A flip's **gain** is the value after it minus the value before, with the value of task 1. Try to "
        "find it without working out the whole value twice. Leave `x` as it is.",
        "A flip changes the cut as it did in the lab. By how much does it change the cost?",
        f"{cost.of_flip}\nreturn {GAIN_IN_CUT} - cost",
        {
            AS_IN_THE_LAB: f"return {GAIN_IN_CUT}",
            "the change in the cost has the wrong sign.": f"{cost.of_flip}\nreturn {GAIN_IN_CUT} + cost",
            "it has the wrong sign. A gain is the value after the flip minus the value before it.": (
                f"{cost.of_flip}\nreturn cost - {GAIN_IN_CUT}"
            ),
        },
        flips,
    )


def optimum_task(rule: Flips) -> Task:
    def none_with(test: str) -> str:
        return f"return not any({test} for i in range(len(x)))"

    return Task(
        "know when you are stuck",
        "is_local_optimum(W, x)",
        "True if no flip is worth making, and False otherwise.",
        f"{rule.text} A plan is now a **local optimum** if no flip is worth making.",
        "Write a function that says whether one flip is worth making. Task 4 needs it too.",
        none_with(rule.test()),
        {
            AS_IN_THE_LAB: none_with(ANY_GAIN.test()),
            f"a flip that gains exactly {rule.least} is taken to be worth making.": none_with(
                rule.test(">=")
            ),
            "True and False are swapped.": none_with(rule.test()).replace("not any", "any"),
        },
        plans_near_optima,
    )


def descent_task(rule: Flips, scan: Scan) -> Task:
    mistakes = {AS_IN_THE_LAB: FORWARDS.code.format(test=ANY_GAIN.test())}
    mistakes |= {text: other.code.format(test=rule.test()) for text, other in OTHER_SCANS.items()}
    solution = scan.code.format(test=rule.test())
    mistakes["it makes every flip that gains, and not only those that are worth making."] = scan.code.format(
        test=ANY_GAIN.test()
    )
    mistakes["it stops after one pass."] = solution.replace("1 - x[i], True", "1 - x[i], False")
    return Task(
        "a descent in a fixed order",
        "descend(W, x)",
        "The plan at which this descent from x ends. x itself is not changed.",
        f"The council wants every office to reach the same plan, so the order of the flips is fixed. "
        f"{scan.text}\n\nTask 3 says which flips are worth making. Return the new plan, and leave `x` as it "
        "is.",
        "Each flip changes other gains, so always ask about the plan as it is now.",
        solution,
        mistakes,
        plans,
    )


def update_task(words: str, partner: str) -> Task:
    def after_flipping(masts: str) -> str:
        return (
            f"flipped = [{masts}]\n"
            "y, after = x.copy(), before.copy()\n"
            "y[flipped] = 1 - y[flipped]\n"
            "for j in range(len(x)):\n"
            "    # An edge joins j to a flipped mast, or their numbers are the same or next to each other.\n"
            "    if any(W[j, mast] or abs(j - mast) <= 1 for mast in flipped):\n"
            "        after[j] = gain(W, y, j)\n"
            "return after"
        )

    return Task(
        "two flips at once",
        "gains_after(W, x, i, before)",
        "The gain of every mast once mast i and its partner have both flipped.",
        f"An engineer who visits mast `i` now flips **its partner too**. Its partner is {words}. `before[j]` "
        "is the gain of mast `j` alone in plan `x`, as in task 2. Return all the gains as they will be after "
        "both flips, without changing `x` or `before`. Try to work out afresh only those that can have "
        "changed.",
        "Make a copy of `x` with both flips. Which masts have a gain that depends on either of the two?",
        after_flipping(f"i, {partner}"),
        {AS_IN_THE_LAB: after_flipping("i"), "only the partner is flipped.": after_flipping(partner)},
        flips_with_gains,
    )


GIVEN = """\
import matplotlib.pyplot as plt
import numpy as np

from bvns_helpers.labs.town import Town"""

EXPERIMENT = """\
if lab.ready(1, 4):
    W = Town(36, my_seed).W
    guesses = np.random.default_rng(my_seed).integers(2, size=(60, 36))
    guessed = [cut_value(W, x) for x in guesses]
    reached = [cut_value(W, descend(W, x)) for x in guesses]
    print(f"The guesses: mean {np.mean(guessed):.1f}, best {max(guessed):g}.")
    print(f"After your descent: mean {np.mean(reached):.1f}, best {max(reached):g}, worst {min(reached):g}.")
    print(f"The descent from the best guess reached {reached[np.argmax(guessed)]:g}.")
    print(f"{reached.count(max(reached))} of the 60 descents reached that best value.")
    print(f"The correlation of the values before and after is {np.corrcoef(guessed, reached)[0, 1]:.2f}.")
    plt.plot(guessed, reached, "o")
    plt.title("Does a better guess lead to a better local optimum?")
    plt.gca().set(xlabel="value of the guess", ylabel="value after the descent")"""

QUESTIONS = [
    (
        "A colleague would make 60 guesses and descend only from the best one. Would you advise that, or 60 "
        "descents? And what can you promise the council about your best plan?",
        "It quotes the student's own correlation or picture, and says how well a guess's value foretells the "
        "end of its descent. It weighs that against the cost of 60 descents. It promises a local optimum "
        "under these rules, and not the best possible plan.",
    ),
    (
        "The council will pay for 60 more descents. How likely are they to beat your best plan, and by about "
        "how much? Would a failure to beat it show that it is the best possible?",
        "It uses the spread of the student's own results, and how many descents reached the best. By "
        "symmetry the second 60 hold the better plan at most half the time, and probably by little. A "
        "failure is evidence and no proof, since the best plan may have a small basin.",
    ),
]


def homework(edition: Edition) -> Homework:
    cost, rule = cost_of(edition), flips_of(edition)
    tasks = [
        value_task(cost),
        gain_task(cost),
        optimum_task(rule),
        descent_task(rule, edition.pick("scan", SCANS)),
        update_task(*edition.pick("partner", PARTNERS)),
    ]
    return Homework(
        1,
        edition,
        "the descent under new rules",
        "The town of lab 1 has changed its rules, so your program must change too. As before, a plan `x` is "
        "a NumPy array with a bit for each mast, which is its channel. Masts are numbered from 0. `W` is the "
        "symmetric matrix of the edges' weights, and an edge is **cut** when its masts use different "
        "channels.",
        GIVEN,
        tasks,
        "This cell descends from 60 random plans, in a town of 36 masts that is made from your name.",
        EXPERIMENT,
        *edition.pick("question 1", QUESTIONS),
    )
