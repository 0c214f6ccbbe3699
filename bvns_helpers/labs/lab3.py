"""The checks of lab 3: a QUBO for a problem with rules, its penalty weight, and beating greedy."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from numbers import Real

import numpy as np

from .attempt import Attempt, Case, Endless, NotRight, ReturnedNone
from .checking import Lab
from .comparing import Answer, Mistakes, as_array, as_plan, every_plan, first_counterexample, is_close
from .farm import Farm

Formula = Callable[..., float]  # A formula gives x @ matrix @ x from a farm, a plan x, and perhaps a weight.

SMALL_FARMS = [
    Farm(yields=np.array([7, 9]), losses=np.array([[0, 3], [3, 0]]), pairs=[(0, 1)], k=1),
    Farm(
        yields=np.array([7, 9, 8]),
        losses=np.array([[0, 3, 1], [3, 0, 4], [1, 4, 0]]),
        pairs=[(0, 1), (1, 2)],
        k=2,
    ),
    Farm(yields=np.array([5, 9, 8, 6]), losses=5 - 5 * np.eye(4, dtype=int), pairs=[(0, 3), (1, 2)], k=3),
    # This one has numbers as large as the real farm's, and sites with several close neighbours or none.
    Farm(
        yields=np.array([70, 100, 85, 93, 71, 88, 140]),
        losses=(1 - np.eye(7, dtype=int)) * (np.outer(range(3, 10), range(3, 10)) % 41),
        pairs=[(0, 2), (0, 3), (0, 6), (2, 3), (2, 6), (3, 4), (5, 6)],
        k=5,
    ),
]
FARM_CASES = [{"farm": farm} for farm in SMALL_FARMS]
MODEL_WEIGHTS = [10, 2.5, 1000]  # The fraction exposes a matrix of integers.

LARGEST_WEIGHT = 1e9
RUNS = 10  # A weight is judged by this many runs of B-VNS.
ENOUGH_RUNS = 8  # This many of them must keep the rules and beat greedy.
FARM_SEEDS = [0, 1, 2]
SEARCH_ALLOWANCE_FACTOR = 12
SEARCH_LIMIT = (
    "For each farm it allows 30 million lines of your Python, or about 3,000 searches of 100 iterations.\n"
    "In a browser, where they can be slow, it allows about 120 of those, or 500 of 20 iterations."
)

TWICE = "a pair is counted twice. x @ Q @ x adds both Q[i, j] and Q[j, i]."


def check_energy_matrix(attempt: Attempt) -> None:
    def energy_with(yields: float = 1, losses: float = 1) -> Formula:
        """Return the formula for the energy if the yields and the losses count this many times."""
        return lambda farm, x: yields * (farm.yields @ x) - losses * (x @ farm.losses @ x) / 2

    def yields_in_every_row(farm: Farm, x: np.ndarray) -> float:
        return energy_with(yields=x.sum())(farm, x)

    mistakes: Mistakes = {
        TWICE: energy_with(losses=2),
        "the losses have the wrong sign. They lower the energy.": energy_with(losses=-1),
        "a pair has only half its loss. Q[i, j] + Q[j, i] must come to all of it.": (
            energy_with(losses=1 / 2)
        ),
        "the yields are missing. They belong on the diagonal.": energy_with(yields=0),
        "the losses are missing. They belong off the diagonal.": energy_with(losses=0),
        "a site's yield counts once for every turbine. Yields go on the diagonal only.": yields_in_every_row,
        "the halves of odd losses are rounded off, as by // or in an array of integers.": lambda farm, x: (
            farm.yields @ x - x @ (farm.losses // 2) @ x
        ),
    }
    check_matrix(attempt, Farm.energy, lambda farm: {"yields": farm.yields, "losses": farm.losses}, mistakes)


def check_count_penalty(attempt: Attempt) -> None:
    def square_with(bits: int = 1, pairs: int = 2, middle: int = -2, constant: int = 0) -> Formula:
        """Multiply out (s - k)**2, for s turbines, and count each of its terms this many times."""

        def formula(farm: Farm, x: np.ndarray) -> float:
            s = x.sum()
            diagonal = bits + middle * farm.k + constant * farm.k**2
            return diagonal * s + pairs * math.comb(s, 2)

        return formula

    mistakes: Mistakes = {
        "a pair is counted once. The square holds both x[i] * x[j] and x[j] * x[i].": square_with(pairs=1),
        TWICE: square_with(pairs=4),
        "the diagonal is 1 too low. The square also holds x[i] * x[i], which is x[i].": square_with(bits=0),
        "the middle term of (s - k)**2 comes to -k * s. It is -2 * k * s.": square_with(middle=-1),
        "the middle term of (s - k)**2 has the wrong sign.": square_with(middle=2),
        "-2 * k is in every entry. It belongs to single bits, so to the diagonal.": (
            lambda farm, x: (1 - 2 * farm.k) * x.sum() ** 2
        ),
        "k**2 is added to the diagonal. A constant has no place in the matrix.": square_with(constant=1),
    }
    check_matrix(attempt, miscount, lambda farm: {"n": farm.n, "k": farm.k}, mistakes)


def check_spacing_penalty(attempt: Attempt) -> None:
    mistakes: Mistakes = {
        TWICE: lambda farm, x: 2 * crowding(farm, x),
        "a pair counts only a half. P[i, j] + P[j, i] must come to 1.": (
            lambda farm, x: crowding(farm, x) / 2
        ),
        "no pair counts. P[i, j] + P[j, i] must come to 1. (An array of integers stores 0.5 as 0.)": (
            lambda farm, x: 0
        ),
    }
    check_matrix(attempt, crowding, lambda farm: {"n": farm.n, "pairs": farm.pairs}, mistakes)


def check_model(attempt: Attempt) -> None:
    def weighted(factors: Callable[[float], tuple[float, float]]) -> Formula:
        """Return a model whose two penalties are multiplied by the two numbers in `factors(weight)`."""
        return lambda farm, x, weight: penalised(farm, x, *factors(weight))

    mistakes = {
        "the penalties have the wrong sign. We maximise, so they are subtracted.": weighted(
            lambda w: (-w, -w)
        ),
        "the count penalty has the wrong sign. Subtract both.": weighted(lambda w: (-w, w)),
        "the spacing penalty has the wrong sign. Subtract both.": weighted(lambda w: (w, -w)),
        "the weight multiplies only the count penalty.": weighted(lambda w: (w, 1)),
        "the weight multiplies only the spacing penalty.": weighted(lambda w: (1, w)),
        "the spacing penalty is added with no weight, as when brackets are missing.": weighted(
            lambda w: (w, -1)
        ),
        "the weight is not used.": weighted(lambda w: (1, 1)),
        "the spacing penalty is missing.": weighted(lambda w: (w, 0)),
        "the count penalty is missing.": weighted(lambda w: (0, w)),
    }
    cases = [{"farm": farm, "weight": weight} for weight in MODEL_WEIGHTS for farm in SMALL_FARMS]
    check_matrix(attempt, weighted(lambda w: (w, w)), dict, mistakes, cases)


def check_weight(attempt: Attempt) -> str:
    if not isinstance(attempt.answer, Real) or not 0 <= float(attempt.answer) <= LARGEST_WEIGHT:
        raise NotRight("The weight should be a number, from 0 to 1e9.")
    try:  # These are imported here so that the other checks need no SciPy, which a browser is slow to load.
        from ..problem import Problem
        from ..solver import solve
    except ModuleNotFoundError:
        raise NotRight("The solver is not loaded. Run the cell that defines `search` first.") from None
    weight = float(attempt.answer)
    farm = Farm.survey(0)
    problem = Problem.from_qubo(matrix_of(lambda x: penalised(farm, x, weight, weight), farm.n), sense="max")
    greedy = farm.energy(farm.greedy())
    feasible = better = 0
    for runs in range(1, RUNS + 1):
        x = solve(problem, "bvns", iterations=100, seed=runs - 1).x
        feasible += farm.is_feasible(x)
        better += farm.is_feasible(x) and farm.energy(x) > greedy
        if better == ENOUGH_RUNS or runs - better > RUNS - ENOUGH_RUNS:
            break  # The other runs cannot change the verdict, and in a browser each can take a second.

    outcome = (
        f"Of {runs} runs of B-VNS, {feasible} kept the rules and {better} of those beat greedy's {greedy}."
    )
    if better == ENOUGH_RUNS:
        return outcome
    why = ""
    if better == feasible:  # Every run that failed broke a rule.
        why = "The weight is too small: the search finds that breaking a rule pays."
    elif feasible == runs:
        why = "The weight is too large: the search heeds the rules and hardly the energy."
    raise NotRight(f"{outcome} So {ENOUGH_RUNS} of {RUNS} is out of reach.\n{why}")


def check_best_plan(attempt: Attempt) -> str:
    attempt.allowance_factor = SEARCH_ALLOWANCE_FACTOR
    outcomes = []
    for seed in FARM_SEEDS:
        farm = Farm.survey(seed)
        try:
            x = as_plan(attempt(farm=farm), farm.n)
        except ReturnedNone:
            raise NotRight(
                f"On Farm.survey({seed}) it returned None, so it seems to have found no plan that will do.\n"
                "If so, let it search more widely: more weights, in smaller steps, and more seeds."
            ) from None
        except NotRight as reason:  # The farm is too large to print, so the report names it.
            limit = SEARCH_LIMIT if isinstance(reason, Endless) else ""
            raise NotRight(f"The farm was Farm.survey({seed}).\n{reason}\n{limit}") from None
        greedy = farm.energy(farm.greedy())
        its_plan = f"On Farm.survey({seed}) its plan"
        if not farm.is_feasible(x):
            raise NotRight(
                f"{its_plan} is not feasible: it has {x.sum()} turbines where {farm.k} are wanted, "
                f"and {crowding(farm, x)} pairs too close."
            )
        if farm.energy(x) <= greedy:
            raise NotRight(f"{its_plan} makes {farm.energy(x)}, and greedy's makes {greedy}.")
        outcomes.append(f"{farm.energy(x)} against {greedy}")
    return f"It beats greedy on all three farms: {', '.join(outcomes)}."


def check_matrix(
    attempt: Attempt,
    right: Formula,
    arguments: Callable[..., Case],
    mistakes: Mistakes,
    cases: Sequence[Case] = FARM_CASES,
) -> None:
    """Judge a matrix by x @ Q @ x on every plan, so that it may be symmetric, triangular or neither.

    `arguments` gives what the student's function is called with in a case. Each mistake is a Formula.
    """

    def answer(farm: Farm, **weight: float) -> np.ndarray:
        result = attempt(**arguments(farm=farm, **weight))
        Q = as_array(result, (farm.n, farm.n), f"a {farm.n} by {farm.n} matrix")
        return np.array([x @ Q @ x for x in every_plan(farm.n)])

    def on_every_plan(formula: Formula) -> Answer:
        return lambda farm, **weight: np.array([formula(farm, x, **weight) for x in every_plan(farm.n)])

    mistakes = {
        "the whole matrix has the wrong sign.": lambda *at, **weight: -right(*at, **weight),
        **mistakes,
    }
    wrong_answers = {mistake: on_every_plan(formula) for mistake, formula in mistakes.items()}
    counterexample = first_counterexample(attempt, answer, on_every_plan(right), cases, wrong_answers)
    if counterexample:
        given, wanted, why = counterexample
        row = np.flatnonzero(~is_close(given, wanted))[0]
        sites = round(math.log2(len(given)))
        x = every_plan(sites)[row].tolist()
        raise NotRight(
            f"For x = {x}, x @ matrix @ x is {given[row]:g}, but should be {wanted[row]:g}.\n{why}"
        )


def miscount(farm: Farm, x: np.ndarray) -> int:
    """Return the count penalty, less the constant that a matrix cannot hold."""
    return (x.sum() - farm.k) ** 2 - farm.k**2


def crowding(farm: Farm, x: np.ndarray) -> int:
    """Return the spacing penalty, which is the number of pairs that stand too close."""
    return len(farm.crowded(x))


def penalised(farm: Farm, x: np.ndarray, count_weight: float, spacing_weight: float) -> float:
    return farm.energy(x) - count_weight * miscount(farm, x) - spacing_weight * crowding(farm, x)


def matrix_of(formula: Callable[[np.ndarray], float], n: int) -> np.ndarray:
    """Find the matrix of a quadratic formula with no constant, from its values at plans of one or two 1s."""
    alone = np.eye(n, dtype=int)  # Row i is the plan with site i alone.
    Q = np.diag([formula(x) for x in alone])
    for i, j in combinations(range(n), 2):
        Q[i, j] = formula(alone[i] + alone[j]) - Q[j, j] - Q[i, i]
    return Q


lab = Lab(
    energy_matrix=check_energy_matrix,
    count_penalty=check_count_penalty,
    spacing_penalty=check_spacing_penalty,
    model=check_model,
    weight=check_weight,
    best_plan=check_best_plan,
)
