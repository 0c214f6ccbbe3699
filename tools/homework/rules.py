"""Homework 3: lab 3's wind farm, with another energy and other constraints."""

from typing import Any, NamedTuple

import numpy as np

from bvns_helpers.labs.comparing import every_plan

from .checks import arguments_of
from .parts import AS_IN_THE_LAB, Case, Edition, Homework, Solutions, Task

FARM_SIZES = [(2, 1), (3, 2), (4, 3), (5, 2), (6, 4), (7, 5)]  # sites and turbines
FARMS_TO_WEIGH = 8
TRIES_FOR_NO_WEIGHT = 300
TWICE = "a pair is counted twice. x @ Q @ x adds both Q[i, j] and Q[j, i]."


class Rule(NamedTuple):
    text: str
    is_kept: str  # an expression, for the handout's `keeps_rules`
    code: str


def farm_of(rng: np.random.Generator, n: int, k: int) -> dict[str, Any]:
    upper = np.triu(rng.integers(0, 41, size=(n, n)), 1)
    # Sites may be in several pairs, so that an entry of the matrix has to be added to, and not set.
    every_pair = [(i, j) for i in range(n) for j in range(i + 1, n)]
    pairs = sorted(rng.permutation(every_pair)[: n - 1].tolist())
    yields = rng.integers(70, 101, size=n).tolist()
    return {"yields": yields, "losses": (upper + upper.T).tolist(), "pairs": pairs, "k": k}


def farms(rng: np.random.Generator) -> list[dict[str, Any]]:
    return [farm_of(rng, n, k) for n, k in FARM_SIZES]


def energy_task(edition: Edition) -> Task:
    upkeep = edition.pick("upkeep", [5, 8, 12, 15])
    most = edition.pick("most yield", [80, 85, 90])
    loss = edition.pick("loss", [15, 20, 25])
    yield_words, new_yields = edition.pick(
        "yields",
        [
            (f"Each turbine **uses {upkeep} units** of its own yield.", f"yields - {upkeep}"),
            (
                f"The cables carry little, so **a yield above {most} counts as {most}**.",
                f"np.minimum(yields, {most})",
            ),
            (
                f"Sites 1, 3, 5, ... get taller towers, which **add {upkeep} to their yields**.",
                f"yields + {upkeep} * (np.arange(len(yields)) % 2)",
            ),
        ],
    )
    loss_words, new_losses = edition.pick(
        "losses",
        [
            (
                f"New blades mean that **a loss above {loss} counts as {loss}**.",
                f"np.minimum(losses, {loss})",
            ),
            (
                f"New blades mean that **a loss below {loss} counts as 0**.",
                f"np.where(losses < {loss}, 0, losses)",
            ),
            (
                f"New blades **take {loss} off every loss**, though no loss falls below 0.",
                f"np.maximum(losses - {loss}, 0)",
            ),
        ],
    )
    return Task(
        "the energy as a matrix",
        "energy_matrix(yields, losses)",
        "A matrix Q for which x @ Q @ x is the new energy of plan x.",
        "A plan's energy is still the yields of its turbines, minus the loss of each pair of them, taken "
        f"once. But two things have changed since the survey that gave `yields` and `losses`. {yield_words} "
        f"{loss_words} Leave both arrays as they are.",
        "Work out the new yields and the new losses first, in new arrays. Then go on as in the lab.",
        f"return np.diag({new_yields}) - {new_losses} / 2",
        {
            AS_IN_THE_LAB: "return np.diag(yields) - losses / 2",
            "the yields are the old ones.": f"return np.diag(yields) - {new_losses} / 2",
            "the losses are the old ones.": f"return np.diag({new_yields}) - losses / 2",
            TWICE: f"return np.diag({new_yields}) - {new_losses}",
            "the halves of odd losses are rounded off, as by // or in an array of integers.": (
                f"return np.diag({new_yields}) - {new_losses} // 2"
            ),
        },
        lambda rng, _: [{"yields": farm["yields"], "losses": farm["losses"]} for farm in farms(rng)],
        "matrix",
    )


def count_rule(edition: Edition) -> Rule:
    step, first = edition.pick("double sites", [(2, 0), (2, 1), (3, 0), (3, 1)])
    marked = f"np.arange(n) % {step} == {first}"
    sites = f"{first}, {first + step}, {first + 2 * step}, ..."
    rules = [
        Rule(
            "The village will build **either $k$ or $k + 1$ turbines**. If $s$ is their number, the penalty "
            "is $(s - k)(s - k - 1)$.",
            "x.sum() in (k, k + 1)",
            "P = np.ones((n, n)) - (2 * k + 1) * np.eye(n)",
        ),
        Rule(
            "The village will build **either $k - 1$ or $k$ turbines**. If $s$ is their number, the penalty "
            "is $(s - k)(s - k + 1)$.",
            "x.sum() in (k - 1, k)",
            "P = np.ones((n, n)) - (2 * k - 1) * np.eye(n)",
        ),
        Rule(
            f"The village has exactly $k$ permits, and must use them all. **A turbine on the sites {sites} "
            "takes two permits**, and any other takes one. If a plan takes $s$ permits, the penalty is $(s - "
            "k)^2$.",
            f"x.sum() + x[{first}::{step}].sum() == k",
            f"permits = 1 + ({marked})\nP = np.outer(permits, permits) - 2 * k * np.diag(permits)",
        ),
        Rule(
            f"The village will build exactly $k$ turbines, and **exactly one of them on the sites {sites}**"
            "\n\nIf a plan has $s$ in all and $t$ on those sites, the penalty is $(s - k)^2 + (t - 1)^2$.",
            f"x.sum() == k and x[{first}::{step}].sum() == 1",
            f"marked = ({marked}).astype(int)\n"
            "P = np.ones((n, n)) - 2 * k * np.eye(n) + np.outer(marked, marked) - 2 * np.diag(marked)",
        ),
    ]
    return edition.pick("count rule", rules)


def count_task(rule: Rule) -> Task:
    return Task(
        "how many turbines",
        "count_penalty(n, k)",
        "An n by n matrix P for which x @ P @ x is the penalty, less its constant term.",
        f"{rule.text} Multiply it out, and leave out the constant term, which no matrix can hold.",
        "A sum of bits times a sum of bits gives an outer product. Terms in one bit go on the diagonal.",
        f"{rule.code}\nreturn P",
        {
            AS_IN_THE_LAB: "return np.ones((n, n)) - 2 * k * np.eye(n)",
            "the whole matrix has the wrong sign.": f"{rule.code}\nreturn -P",
            "a pair is counted once. A product of sums holds both x[i] * x[j] and x[j] * x[i].": (
                f"{rule.code}\nreturn np.triu(P)"
            ),
            "the diagonal is 1 too low. A square also holds x[i] * x[i], which is x[i].": (
                f"{rule.code}\nreturn P - np.eye(n)"
            ),
        },
        lambda rng, _: [{"n": n, "k": int(rng.integers(1, n + 1))} for n, _ in FARM_SIZES],
        "matrix",
    )


def for_each_pair(first: int, second: int, both: int, operator: str = "+=") -> str:
    entries = {"i, i": first, "j, j": second, "i, j": both}
    lines = [f"    P[{place}] {operator} {number}\n" for place, number in entries.items() if number]
    return f"P = np.zeros((n, n))\nfor i, j in pairs:\n{''.join(lines)}return P"


# Each has its words, when a pair keeps it, and the penalty's coefficients of x[i], x[j] and x[i] * x[j].
PAIR_RULES = [
    ("**if site `i` is used, site `j` must be used too**", "x[i] <= x[j]", (1, 0, -1)),
    ("**site `j` may be used only if site `i` is**", "x[j] <= x[i]", (0, 1, -1)),
    ("**both sites must be used, or neither**", "x[i] == x[j]", (1, 1, -2)),
    ("**at least one of the two sites must be used**", "x[i] + x[j] >= 1", (-1, -1, 1)),
    ("**exactly one of the two sites must be used**", "x[i] != x[j]", (-1, -1, 2)),
]


def pair_task(words: str, coefficients: tuple[int, int, int]) -> Task:
    first, second, both = coefficients
    constant = ""
    if first < 0:
        constant = (
            " A plan with no turbines breaks every contract, and yet `x @ P @ x` is 0 for it. So leave out a "
            "constant: `x @ P @ x` should be that number minus `len(pairs)`."
        )
    return Task(
        "the landowners' contracts",
        "pair_penalty(n, pairs)",
        "An n by n matrix P for which x @ P @ x is the penalty, less any constant term.",
        "Turbines may now stand side by side. Instead, `pairs` lists contracts with the landowners. For each "
        f"`(i, j)` in it, {words}. The penalty is the number of contracts that a plan breaks.{constant} A "
        "site can be in several contracts.",
        "List the four cases of one pair. Then find the numbers that multiply `x[i]`, `x[j]` and their "
        "product.",
        for_each_pair(*coefficients),
        {
            AS_IN_THE_LAB: for_each_pair(0, 0, 1),
            "the roles of i and j are swapped.": for_each_pair(second, first, both),
            TWICE: for_each_pair(first, second, 2 * both),
            "a site in several contracts counts only once. Add to an entry, and do not overwrite it.": (
                for_each_pair(*coefficients, operator="=")
            ),
        },
        lambda rng, _: [{"n": len(farm["yields"]), "pairs": farm["pairs"]} for farm in farms(rng)],
        "matrix",
    )


def model_task(edition: Edition) -> Task:
    def weighted(count: int, pair: int) -> str:
        def times(factor: int) -> str:
            return "" if factor == 1 else f"{factor} * "

        return (
            f"penalties = {times(count)}count_penalty(farm.n, farm.k) + "
            f"{times(pair)}pair_penalty(farm.n, farm.pairs)\n"
            "return energy_matrix(farm.yields, farm.losses) - weight * penalties"
        )

    def cost(factor: int) -> str:
        return "`weight`" if factor == 1 else f"**`{factor} * weight`**"

    count, pair = edition.pick("weights", [(1, 2), (1, 3), (1, 4), (2, 1), (2, 3), (3, 2)])
    return Task(
        "the whole model",
        "model(farm, weight)",
        "The QUBO matrix of the farm, to be maximised: its energy, with both penalties.",
        "Put your three matrices together. Each unit of the penalty of task 2 should cost a plan "
        f"{cost(count)} units of energy, and each broken contract {cost(pair)}.",
        "Matrices add as their values do, and the search maximises.",
        weighted(count, pair),
        {
            AS_IN_THE_LAB: weighted(1, 1),
            "the two penalties have each other's weight.": weighted(pair, count),
            "the penalties have the wrong sign. We maximise, so they are subtracted.": weighted(
                -count, -pair
            ),
        },
        lambda rng, _: [{"farm": farm, "weight": weight} for weight in (10, 2.5) for farm in farms(rng)],
        "matrix",
    )


def weighing(condition: str) -> str:
    return (
        "plans = np.array(list(itertools.product([0, 1], repeat=farm.n)))\n"
        "is_feasible = np.array([keeps_rules(farm, x) for x in plans])\n"
        "for weight in itertools.count():\n"
        "    scores = (plans @ model(farm, weight) * plans).sum(axis=1)\n"
        f"    if is_feasible[scores == scores.max()].{condition}():\n"
        "        return weight"
    )


def farms_to_weigh(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    """Small farms on which the rules can be kept. They have one contract or two."""
    cases: list[Case] = []
    while len(cases) < FARMS_TO_WEIGH:
        n = 3 + len(cases) // 3
        farm = farm_of(rng, n, k=int(rng.integers(2, n)))
        case = {"farm": farm | {"pairs": farm["pairs"][: n // 2]}}
        if any(solutions["keeps_rules"](**arguments_of(case), x=x) for x in every_plan(n)):
            cases.append(case)
    return [*cases, *farm_that_needs_no_weight(rng, solutions)]


def farm_that_needs_no_weight(rng: np.random.Generator, solutions: Solutions) -> list[Case]:
    """Where the yields are poor, the plan with the most energy may happen to keep the rules."""
    for _ in range(TRIES_FOR_NO_WEIGHT):
        farm = farm_of(rng, 3, k=int(rng.integers(1, 4)))
        case = {"farm": farm | {"pairs": farm["pairs"][:1], "yields": rng.integers(1, 30, size=3).tolist()}}
        poor = arguments_of(case)["farm"]
        is_possible = any(solutions["keeps_rules"](poor, x) for x in every_plan(3))
        if is_possible and solutions["least_weight"](poor) == 0:
            return [case]
    return []


WEIGHT_TASK = Task(
    "the smallest weight that is safe",
    "least_weight(farm)",
    "The smallest whole weight, from 0 up, at which every best plan of the model keeps the rules.",
    "In the lab you chose a weight by experiment. On a farm of a few sites you can try every plan, and be "
    "sure. Find the smallest whole number `weight`, from 0 up, at which **every** plan with the highest "
    "`x @ model(farm, weight) @ x` keeps the rules. So a tie with a plan that breaks one is not enough. Use "
    "`keeps_rules(farm, x)`, from above. The check's farms have at most five sites, and each has a plan that "
    "keeps the rules.",
    "`itertools.product([0, 1], repeat=farm.n)` gives every plan, as a tuple. Try the weights 0, 1, 2, ...",
    weighing("all"),
    {
        "it is content with a tie between a plan that keeps the rules and one that does not.": weighing(
            "any"
        ),
        "it never tries the weight 0.": weighing("all").replace("count()", "count(1)"),
    },
    farms_to_weigh,
)

GIVEN = '''\
import itertools

import matplotlib.pyplot as plt
import numpy as np

import bvns_helpers as bv
from bvns_helpers.labs.farm import Farm


def keeps_rules(farm, x):
    """Whether plan x keeps the rules of tasks 2 and 3. farm.is_feasible knows only the lab's."""
    x, k = np.asarray(x), farm.k
    return bool({count} and all({pair} for i, j in farm.pairs))'''

EXPERIMENT = """\
import scipy  # The solver needs it, and a browser fetches only what a cell imports.

weights = [15, 30, 50, 80, 150, 1000]  # Add to these, in whole numbers, if you want a closer look.

if lab.ready(4):
    farm = Farm.survey(my_seed)
    farm.pairs = np.random.default_rng(my_seed).choice(farm.n, size=(3, 2), replace=False).tolist()
    energy = energy_matrix(farm.yields, farm.losses)
    for weight in weights:
        problem = bv.Problem.from_qubo(model(farm, weight), sense="max")
        plans = [bv.solve(problem, "bvns", iterations=20, seed=seed).x for seed in range(10)]
        energies = [x @ energy @ x for x in plans if keeps_rules(farm, x)]
        mean = f", with a mean energy of {np.mean(energies):.1f}" if energies else ""
        print(f"weight {weight}: {len(energies)} of 10 runs keep the rules{mean}")
        plt.plot([weight] * len(energies), energies, "ko", alpha=0.5)
    plt.title("How much energy do the runs that keep the rules find?")
    plt.gca().set(xscale="log", xlabel="weight", ylabel="energy")"""

QUESTIONS = [
    (
        "Which weight would you use on your farm, and why? Explain what you see at the lightest weight and "
        "at the heaviest.",
        "It names a weight from the student's own table, and weighs the share of feasible runs against their "
        "energy. At a light weight, breaking a rule pays. At a heavy one the model is right, but a search by "
        "single flips may have to cross a high wall between feasible plans. It claims no more than ten runs "
        "show.",
    ),
    (
        "A colleague says: “Any weight above the smallest safe one has the same best plan, so always take a "
        "huge one.” Which part of that is true, and do your results support the advice?",
        "The first half is true of the optimum. But the search is a heuristic, and does not always find the "
        "optimum. It compares the student's own energies at a middling and at the heaviest weight, and says "
        "whether the gap is larger than the spread of the runs. Two heavy weights can give the very same "
        "runs, since the penalties then decide each move in the same way.",
    ),
]


def homework(edition: Edition) -> Homework:
    count = count_rule(edition)
    words, is_kept, coefficients = edition.pick("pair rule", PAIR_RULES)
    return Homework(
        3,
        edition,
        "a wind farm with other rules",
        "Another village has a wind farm to plan, under rules of its own. As in lab 3, a plan `x` has a bit "
        "for each site, and sites are numbered from 0. A `farm` has `n` sites, a number `k`, the array "
        "`yields`, the symmetric matrix `losses` and a list of `pairs`. Your matrices may be symmetric or "
        "triangular, since only `x @ Q @ x` is checked.",
        GIVEN.format(count=count.is_kept, pair=is_kept),
        [
            energy_task(edition),
            count_task(count),
            pair_task(words, coefficients),
            model_task(edition),
            WEIGHT_TASK,
        ],
        "This cell makes ten short runs of B-VNS at each weight, on a farm of 64 sites that is made from "
        "your name. It has three contracts, and $k$ is 10.",
        EXPERIMENT,
        *edition.pick("question 3", QUESTIONS),
    )
