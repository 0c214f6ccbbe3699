"""Homework 2: lab 2's searches, with other shakes, another climb, other levels and another interval."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

from .parts import AS_IN_THE_LAB, Case, Chance, Edition, Homework, Solutions, Task

# Each pair is a number of masts and a strength.
EXACT_TRIALS = [(5, 2), (6, 1), (7, 3)]
COIN_TRIALS = [(3, 0.3), (4, 0.8), (6, 0.15)]
# Each lists the value of the start, and then of each descent's end. The last is repeated for ever.
SCRIPTS = [
    [100, 90],
    [100, 100, 90],
    [100, 90, 101, 90],
    [100, 80, 95, 90],
    [100, 120, 110, 120, 90],
    [100, 90, 80, 110, 90],
    [100, 90, 80, 110, 120, 90, 100, 130, 90],
]
RANDOM_SCRIPTS = 12
LADDERS = [[10, 20, 40], [7], [0.01, 0.02, 0.05, 0.1, 0.2]]


def uniform_among(allowed: np.ndarray, k: int, flipped: np.ndarray) -> float:
    """The chance of these flips, if k of the allowed bits are drawn."""
    return (flipped.sum() == k and not flipped[~allowed].any()) / math.comb(allowed.sum(), k)


def by_coins(chances: Any, flipped: np.ndarray) -> float:
    return np.where(flipped, chances, 1 - chances).prod()


def as_exact_in_the_lab(x: np.ndarray, k: int, flipped: np.ndarray) -> float:
    return uniform_among(np.ones(len(x), dtype=bool), k, flipped)


def as_coins_in_the_lab(x: np.ndarray, p: float, flipped: np.ndarray) -> float:
    return by_coins(p, flipped)


def exact_task(edition: Edition) -> Task:
    step, first = edition.pick("spared", [(3, 0), (3, 1), (3, 2), (4, 0), (4, 1)])

    def in_a_row(x: np.ndarray, k: int, flipped: np.ndarray) -> float:
        rows = [np.roll(np.arange(len(x)) < k, start) for start in range(len(x))]
        return sum((row == flipped).all() for row in rows) / len(x)

    def in_a_row_without_wrapping(x: np.ndarray, k: int, flipped: np.ndarray) -> float:
        return (flipped.sum() == k and np.ptp(np.flatnonzero(flipped)) == k - 1) / (len(x) - k + 1)

    def sparing_some(x: np.ndarray, k: int, flipped: np.ndarray) -> float:
        return uniform_among(np.arange(len(x)) % step != first, k, flipped)

    def of_one_parity(x: np.ndarray, k: int, flipped: np.ndarray) -> float:
        return sum(uniform_among(np.arange(len(x)) % 2 == parity, k, flipped) for parity in (0, 1)) / 2

    options: list[tuple[str, str, Chance]] = [
        (
            "Flip **`k` masts in a row**: a random mast and the `k - 1` after it. After the last mast comes "
            "mast 0, and every mast is equally likely to be the first of the row.",
            "chosen = (rng.integers(len(x)) + np.arange(k)) % len(x)",
            in_a_row,
        ),
        (
            "Flip **`k` masts in a row**, such as 4, 5 and 6. A row never runs past the last mast or wraps "
            "round to the first, and all the rows that fit are equally likely.",
            "chosen = rng.integers(len(x) - k + 1) + np.arange(k)",
            in_a_row_without_wrapping,
        ),
        (
            f"**Masts {first}, {first + step}, {first + 2 * step}, ... may not be shaken.** Flip exactly `k` "
            "of the others, with every set of `k` equally likely. There will always be enough.",
            f"allowed = [i for i in range(len(x)) if i % {step} != {first}]\n"
            "chosen = rng.choice(allowed, size=k, replace=False)",
            sparing_some,
        ),
        (
            "First toss a fair coin to choose **the masts 0, 2, 4, ... or the masts 1, 3, 5, ...**. Then "
            "flip exactly `k` of those, with every set of `k` equally likely. There will always be enough.",
            "chosen = rng.choice(np.arange(rng.integers(2), len(x), 2), size=k, replace=False)",
            of_one_parity,
        ),
    ]
    text, choosing, chance = edition.pick("exact shake", options)
    return Task(
        "another shake of k bits",
        "exact_shake(x, k, rng)",
        "A copy of x in which k bits, chosen as the task says, are flipped.",
        f"{text} Leave `x` as it is.",
        "First make a list of the positions to flip. Then flip them in a copy of `x`, as in the lab.",
        f"{choosing}\ny = x.copy()\ny[chosen] = 1 - y[chosen]\nreturn y",
        {},
        lambda rng, _: shake_cases(rng, "k", EXACT_TRIALS),
        "shake",
        (chance, as_exact_in_the_lab),
    )


def coin_task(edition: Edition) -> Task:
    channel = edition.pick("slow channel", [0, 1])
    divisor = edition.pick("divisor", [2, 3, 4])

    def in_pairs(x: np.ndarray, p: float, flipped: np.ndarray) -> float:
        coins = flipped[::2]
        return by_coins(p, coins) * (np.repeat(coins, 2)[: len(x)] == flipped).all()

    def never_empty(x: np.ndarray, p: float, flipped: np.ndarray) -> float:
        rescued = (flipped.sum() == 1) * (1 - p) ** len(x) / len(x)
        return flipped.any() * (by_coins(p, flipped) + rescued)

    options: list[tuple[str, str, Chance]] = [
        (
            f"Each mast tosses its own coin. One on channel {1 - channel} flips with probability `p`, but "
            f"**one on channel {channel} flips with probability `p / {divisor}`**.",
            f"heads = rng.random(len(x)) < np.where(x == {channel}, p / {divisor}, p)",
            lambda x, p, flipped: by_coins(np.where(x == channel, p / divisor, p), flipped),
        ),
        (
            "Each mast tosses its own coin, and the chance grows along the town. Of `n` masts, **mast `i` "
            "flips with probability `p * (i + 1) / n`**.",
            "heads = rng.random(len(x)) < p * np.arange(1, len(x) + 1) / len(x)",
            lambda x, p, flipped: by_coins(p * np.arange(1, len(x) + 1) / len(x), flipped),
        ),
        (
            "**Masts 0 and 1 share a coin, and so do 2 and 3, and so on.** Each coin shows heads with "
            "probability `p`, and then both of its masts flip. If one mast is left over, it has its own "
            "coin.",
            "coins = rng.random((len(x) + 1) // 2) < p\nheads = coins[np.arange(len(x)) // 2]",
            in_pairs,
        ),
        (
            "Each mast flips with probability `p`, by its own coin. But an empty shake is wasted. So **if no "
            "coin shows heads, flip one mast instead**, with all of them equally likely.",
            "heads = rng.random(len(x)) < p\nif not heads.any():\n    heads[rng.integers(len(x))] = True",
            never_empty,
        ),
    ]
    text, tossing, chance = edition.pick("coin shake", options)
    return Task(
        "another shake by coin",
        "coin_shake(x, p, rng)",
        "A copy of x in which bits are flipped by coins, as the task says.",
        f"{text} Leave `x` as it is.",
        "`rng.random() < p` is true with probability `p`. How many such tosses do you need?",
        f"{tossing}\nreturn np.where(heads, 1 - x, x)",
        {},
        lambda rng, _: shake_cases(rng, "p", COIN_TRIALS),
        "shake",
        (chance, as_coins_in_the_lab),
    )


def shake_cases(rng: np.random.Generator, name: str, trials: list[Any]) -> list[Case]:
    return [{"x": rng.permutation(np.arange(n) % 2).tolist(), name: strength} for n, strength in trials]


def climb_code(new_level: str, tries: int, improves: str = ">", shaken: str = "incumbent") -> str:
    return (
        "incumbent, level, failures = x, 0, 0\n"
        "while level < len(ladder):\n"
        f"    x = town.descend(shake({shaken}, ladder[level], rng))\n"
        f"    if town.value(x) {improves} town.value(incumbent):\n"
        f"        incumbent, level, failures = x, {new_level}, 0\n"
        "    else:\n"
        "        failures += 1\n"
        f"        if failures == {tries}:\n"
        "            level, failures = level + 1, 0\n"
        "return incumbent"
    )


def climb_task(edition: Edition) -> Task:
    after_success = {
        "0": "go back to the first level",
        "level": "**stay at this level**",
        "max(level - 1, 0)": "**go down one level**, or stay if this is the first",
    }
    choices = [(level, tries) for level in after_success for tries in (1, 2, 3) if (level, tries) != ("0", 1)]
    new_level, tries = edition.pick("climb", choices)
    after_failure = "go up one level."
    if tries > 1:
        after_failure = (
            f"count a failure. **After {tries} failures in a row at one level**, go up one level. The count "
            "starts again at each new level, and after each new incumbent."
        )
    solution = climb_code(new_level, tries)
    return Task(
        "another climb",
        "climb(town, x, shake, ladder, rng)",
        "The best plan of one climb from x. Uses town.value, town.descend and shake.",
        "1. Begin at the first level of `ladder`, with `x` as the incumbent.\n"
        "2. Shake the incumbent with this level's strength, as `shake(incumbent, strength, rng)`, and "
        "descend from the shaken plan.\n"
        f"3. If the result has a higher value than the incumbent, it becomes the incumbent, and you "
        f"{after_success[new_level]}. A tie is not higher.\n"
        f"4. Otherwise drop the result, and {after_failure}\n"
        "5. Repeat from step 2 until you would go up from the last level. Return the incumbent.\n\n"
        "The check brings its own town and shake, so you can do this task without tasks 1 and 2.",
        "Start from your climb in the lab. Which of its lines say what happens to the level?",
        solution,
        {
            AS_IN_THE_LAB: climb_code("0", 1),
            "an improvement sends it back to the first level.": climb_code("0", tries),
            "it goes up after a single failure.": climb_code(new_level, 1),
            "it allows one failure too many at each level.": climb_code(new_level, tries + 1),
            "the count of failures does not start again after an improvement.": (
                solution.replace(f"x, {new_level}, 0\n    else", f"x, {new_level}, failures\n    else")
            ),
            "a tie is taken for an improvement.": climb_code(new_level, tries, improves=">="),
            "after a failure it shakes the plan that failed. Here it should shake the incumbent.": (
                climb_code(new_level, tries, shaken="x")
            ),
            "it returns the last descent's plan, not the incumbent.": (
                solution.replace("return incumbent", "return x")
            ),
        },
        climb_cases,
        "climb",
    )


def climb_cases(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    random = [
        [100, *(rng.integers(18, 23, size=12) * 5 + range(12)).tolist(), 90] for _ in range(RANDOM_SCRIPTS)
    ]
    return [{"values": values, "ladder": ladder} for values in SCRIPTS + random for ladder in LADDERS]


DISTANCES = [
    ("**double** each time: 1, 2, 4, 8, ...", "2**j for j in range(k_max) if 2**j"),
    ("**treble** each time: 1, 3, 9, 27, ...", "3**j for j in range(k_max) if 3**j"),
    ("are the **squares**: 1, 4, 9, 16, ...", "j * j for j in range(1, k_max + 1) if j * j"),
    (
        "**rise by 2, then by 3, then by 4**, and so on: 1, 3, 6, 10, ...",
        "j * (j + 1) // 2 for j in range(1, k_max + 1) if j * (j + 1) // 2",
    ),
]


def distances_task(edition: Edition) -> Task:
    words, listing = edition.pick("distances", DISTANCES)
    below = f"[{listing} < k_max]"
    text, solution = edition.pick(
        "top level",
        [
            ("They stop at the last that is at most `k_max`.", f"return [{listing} <= k_max]"),
            ("Take those that are below `k_max`, and end with `k_max` itself.", f"return {below} + [k_max]"),
        ],
    )
    return Task(
        "the levels of VNS",
        "vns_ladder(k_max)",
        "The list of VNS's distances, from the shortest to the longest.",
        f"The distances of this VNS {words} {text}",
        "Try `k_max = 1`, and a `k_max` that is itself in the sequence.",
        solution,
        {
            AS_IN_THE_LAB: "return list(range(1, k_max + 1))",
            "k_max itself is left out when it is in the sequence.": f"return {below}",
            "k_max comes twice when it is in the sequence.": f"return [{listing} <= k_max] + [k_max]",
            "it does not end with k_max.": f"return [{listing} <= k_max]",
        },
        lambda rng, _: [{"k_max": k} for k in [*range(1, 17), 27, *rng.integers(17, 130, size=4).tolist()]],
    )


def probabilities_task(edition: Edition) -> Task:
    ratio = edition.pick("ratio", [2, 3])
    words, formula = edition.pick(
        "probabilities",
        [
            (f"each of the others is **the next one divided by {ratio}**", f"p_max / {ratio} ** (C - c)"),
            (
                "the probability is **proportional to the square of the level's number**, 1 to $C$",
                "p_max * (c / C) ** 2",
            ),
            (
                "the probability is **proportional to the square root of the level's number**, 1 to $C$",
                "p_max * (c / C) ** 0.5",
            ),
            (
                "the probabilities are **in the proportions 1 : 3 : 5 : 7 : ...**",
                "p_max * (2 * c - 1) / (2 * C - 1)",
            ),
        ],
    )
    return Task(
        "the levels of B-VNS",
        "bvns_ladder(p_max, C)",
        "The list of B-VNS's C probabilities, from the lowest to the highest.",
        f"This B-VNS has $C$ levels. The last has the probability `p_max`, and {words}.",
        "Write a formula for level `c`, and see that it gives `p_max` when `c` is `C`.",
        f"return [{formula} for c in range(1, C + 1)]",
        {
            AS_IN_THE_LAB: "return [c * p_max / C for c in range(1, C + 1)]",
            "the levels are numbered from 0, so it never reaches p_max.": (
                f"return [{formula} for c in range(C)]"
            ),
            "it runs from the highest to the lowest.": f"return [{formula} for c in range(C, 0, -1)]",
        },
        lambda rng, _: [{"p_max": int(rng.integers(10, 60)) / 100, "C": C} for C in (2, 3, 1, 4, 5, 7)],
    )


UNPAIRED = "np.sqrt(np.var(a, ddof=1) / len(a) + np.var(b, ddof=1) / len(b))"


def interval_task(edition: Edition) -> Task:
    percent, errors = edition.pick("confidence", [(80, 1.28), (90, 1.64), (98, 2.33), (99, 2.58)])
    exact = str(NormalDist().inv_cdf(0.5 + percent / 200))
    ending = f"return difference - {errors} * error, difference + {errors} * error"
    solution = (
        f"gaps = a - b\ndifference = gaps.mean()\nerror = gaps.std(ddof=1) / np.sqrt(len(gaps))\n{ending}"
    )
    unpaired = f"difference = a.mean() - b.mean()\nerror = {UNPAIRED}\n{ending}"
    return Task(
        "an interval from paired runs",
        "interval(a, b)",
        f"The {percent}% confidence interval (low, high) for the mean of a minus b, from paired runs.",
        "This time the runs are **paired**: `a[i]` and `b[i]` began at the same plan, so the two arrays have "
        "one length $n$, and are not independent. Take the $n$ differences `a[i] - b[i]` as a single sample. "
        "The standard error of their mean is their standard deviation (with `ddof=1`) divided by "
        f"$\\sqrt n$. Return the **{percent}% interval**, which goes **{errors} standard errors** each way "
        "from their mean. Use that rounded figure.",
        "`np.std(a - b, ddof=1)` is the standard deviation that you need.",
        solution,
        {
            AS_IN_THE_LAB: unpaired.replace(str(errors), "2"),
            "it treats the two samples as independent. Use the spread of the differences.": unpaired,
            f"it goes two standard errors each way, and not {errors}.": solution.replace(str(errors), "2"),
            f"it uses the exact quantile, and the task asks for {errors}.": solution.replace(
                str(errors), exact
            ),
            "the standard deviation has ddof=0, which is NumPy's default.": solution.replace("ddof=1", ""),
            "it is centred on b minus a, which has the wrong sign.": solution.replace("a - b", "b - a"),
        },
        paired_samples,
    )


def paired_samples(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    cases = []
    for size in (3, 4, 6, 12, 30):
        luck = rng.integers(50, 150, size)
        cases.append({name: (luck + rng.integers(20, size=size)).tolist() for name in "ab"})
    return cases


GIVEN = """\
import matplotlib.pyplot as plt
import numpy as np

from bvns_helpers.labs.town import Town"""

EXPERIMENT = """\
def best_values(shake, ladder):
    def search(x, rng):
        return climb(town, x, shake, ladder, rng)

    return np.array([town.best_within(search, 100, seed=[my_seed, run]) for run in range(20)])


if lab.ready(1, 2, 3, 4, 5, 6):
    town = Town(100, my_seed)
    by_vns = best_values(exact_shake, vns_ladder(20))
    by_bvns = best_values(coin_shake, bvns_ladder(0.2, 5))
    low, high = interval(by_bvns, by_vns)
    print(f"VNS has the distances {vns_ladder(20)}, and a mean value of {by_vns.mean():.1f}.")
    print(f"B-VNS has the probabilities {np.round(bvns_ladder(0.2, 5), 3)}, and {by_bvns.mean():.1f}.")
    print(f"B-VNS minus VNS: {low:+.1f} to {high:+.1f}.")
    plt.plot(by_vns, by_bvns, "o")
    plt.axline((by_vns.mean(), by_vns.mean()), slope=1, color="grey")
    plt.title("Which of each pair of runs ended higher?")
    plt.gca().set(xlabel="value reached by VNS", ylabel="value reached by B-VNS")"""

QUESTIONS = [
    (
        "Which program would you recommend for your town, and how sure are you? Can this experiment tell "
        "whether the shakes or the levels make the difference? If not, what would you run next?",
        "It quotes the student's own interval, and reads it rightly: one that holds 0 shows no difference, "
        "and does not show equality. The programs differ in both shake and levels, so the two are "
        "confounded. It proposes to change one at a time, at equal work.",
    ),
    (
        "An engineer says that the two programs are equally good. What does your interval say to that? About "
        "how many pairs of runs would make it a third as wide, and what would they still not tell you?",
        "It quotes the ends of the student's own interval, and says whether differences of that size matter. "
        "A third of the width takes nine times the runs, so 180 pairs. They would still speak only of one "
        "town and one budget, counted in descents.",
    ),
]


def homework(edition: Edition) -> Homework:
    writers = [exact_task, coin_task, climb_task, distances_task, probabilities_task, interval_task]
    return Homework(
        2,
        edition,
        "other shakes, and other levels",
        "The two engineers of lab 2 have each redesigned their program. As before, a plan `x` is a NumPy "
        "array with a bit for each mast, which is its channel. Masts are numbered from 0. `town.value(x)` is "
        "to be maximised, `town.descend(x)` returns a local optimum, and `rng` is a NumPy random generator.",
        GIVEN,
        [write(edition) for write in writers],
        "This cell builds both programs from your functions, and runs each 20 times in a town of 100 masts "
        "that is made from your name. Each run has 100 descents, and the two runs of a pair begin at the "
        "same plan. It takes some seconds.",
        EXPERIMENT,
        *edition.pick("question 2", QUESTIONS),
    )
