"""`solve`: check the request, run the workers, and put the answer in the user's terms."""

import math
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from .problem import Problem
from .problem.coefficients import Number
from .problem.model import Model
from .result import TRACE, Result
from .search.budget import NO_END, Budget, default_iterations
from .search.in_browser import ScriptWorker, is_exact_in_script
from .search.ladder import LADDERS, build_ladder, option_names
from .search.own_shake import is_compiled
from .search.threads import NO_SCORE, Team, Worker
from .search.without_numba import NeedsNumba, PlainWorker
from .support.arguments import check_count, check_number, choose_seed
from .support.machine import IN_BROWSER, usable_cores
from .support.spelling import did_you_mean
from .support.splitmix import key_of

HAS_NUMBA = find_spec("numba") is not None
if HAS_NUMBA:
    from .search import vns
    from .search.own_worker import OwnShakeWorker

METHODS = ("hybrid", *LADDERS)
# The options that only some methods take.
METHOD_OPTIONS = (*dict.fromkeys(name for method in LADDERS for name in option_names(method)), "without")
DEFAULT_SECONDS = 10.0  # bounds the default budget on a huge problem; never one that the user sets


def solve(
    problem: Problem,
    method: str = "hybrid",
    *,
    seed: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    max_flips: int | None = None,
    max_shakes: int | None = None,
    target: Number | None = None,
    initial: Any = None,
    workers: int = 1,
    progress: Callable[[float, Number], object] | None = None,
    **options: Any,
) -> Result:
    """Search for the best solution of a problem.

    The search ends at the first limit that it meets. With no budget it chooses a number of iterations worth
    a few tenths of a second, and stops after 10 s on a problem too large for that. Ctrl-C ends it too, and
    ``solve`` then returns the best so far instead of raising: in a loop of solves, check ``stop_reason``.
    A method's first use compiles for some seconds. Until the search has begun there is no best to return, so
    Ctrl-C raises as usual.

    Parameters
    ----------
    problem : Problem
        What to solve.
    method : str
        - ``"hybrid"``: population annealing, tabu search and exchanges, which share the time. It needs no
          tuning. An iteration is one pass of the population over the variables, or as much other work.
        - ``"vns"``: shakes of exactly k bits, for k = 1 to ``k_max``. An iteration is a random start, and
          a climb past the last level.
        - ``"jump_vns"``: the same, for k = 1, 1 + ``k_step``, and so on.
        - ``"bvns"``: the same, but level c flips each bit with probability c * ``p_max`` / ``chunks``.
        - ``"descent"``: no shakes. An iteration is a random start and one descent.
    seed : int, optional
        Any integer from 0. By default a new one, which the result holds.
    iterations : int, optional
        A budget that repeats exactly: the same seed gives the same solution, whatever ``workers`` is.
    time_limit : float, optional
        Seconds on the wall clock, without compiling. Alone, it is used in full.
    max_flips : int, optional
        For all but the hybrid: no shake or iteration is begun once this many flips have been made. The last
        descent is finished, so a run overshoots by less than one shake and its descent. The time that a shake
        spends choosing is not in its flips. It repeats exactly, and is spent on one thread. So that a search
        with nothing to flip ends, this is also a limit on the iterations.
    max_shakes : int, optional
        For the methods that shake: likewise in shakes, which never overshoot.
    target : int or float, optional
        Stop at a value at least this good; with fractions, to within their rounding. It does not lengthen
        the budget.
    initial : sequence or dict, optional
        A starting solution, as :meth:`Problem.evaluate` takes it. The answer is never worse.
    workers : int
        Threads. No more than one per core is started.
    progress : callable, optional
        Called as ``progress(seconds, best_value)`` in your thread, up to about 30 times per second.
    **options
        The method's own options, which follow.

    Other Parameters
    ----------------
    k_max : int
        For ``"vns"`` and ``"jump_vns"``: the longest shake. By default n / 10, within 10 to 100, and at
        most half of n.
    levels : int
        For ``"vns"``: how many levels to spread evenly up to ``k_max``. By default ``k_max``.
    shake : callable
        For ``"vns"``: your own shake. ``shake(k, state, rng)`` returns the indices of the bits to flip, and
        an index that is listed twice is flipped twice. k is the level's distance, and ``rng`` a NumPy
        ``Generator``. ``state`` has the read-only arrays ``bits``, ``incumbent``, ``field``, ``starts``,
        ``neighbours`` and ``weights``. Under ``@numba.njit`` it runs in compiled code, and otherwise in
        Python, on one thread. The manual's page "A shake of your own" has the details.
    k_step : int
        For ``"jump_vns"``: the step between levels. By default 2.
    p_max : float
        For ``"bvns"``: the highest flip probability. By default the default ``k_max`` over n.
    chunks : int
        For ``"bvns"``: the number of levels, which the paper calls C. By default n * ``p_max``.
    empty_shakes : bool
        For ``"bvns"``: False conditions each shake on flipping at least one bit. By default True.
    revert : bool
        For the methods that shake: True undoes a failed shake, as textbook VNS does. By default False, and
        the search goes on from where it is. Notebook 06 compares them with the paper's tables.
    away_from_incumbent : bool
        For the methods that shake: True sets each chosen bit to the opposite of the incumbent's, which is
        the best solution of the iteration. A chosen bit that differs from the incumbent's already stays as
        it is, and counts as no flip. By default False. It cannot be combined with ``revert=True``.
        This is the reading of the paper that fits its tables best.
    sideways : bool
        For all but the hybrid: True lets the descent also take flips that gain nothing, except after a pass
        that gained nothing. It is not in the paper, and helps where weights are few and small (notebook 09).
    without : str or collection of str
        For the hybrid: ideas to leave out, for ablations. Any of ``"weighting"``, ``"selection"``,
        ``"recombination"``, ``"reheating"``, ``"tabu"``, ``"exchanges"`` and ``"slack"``. ``"pair_flips"``
        and ``"polish"`` are accepted and change nothing.

    Returns
    -------
    Result
        The best solution seen, its value, and the work done.

    Raises
    ------
    ValueError
        If the method is unknown, or an option is unknown, out of range, another method's or at odds with
        another option. Also if ``shake`` uses an index that is out of range, or writes to ``state``.
    TypeError
        If ``shake`` has other parameters, returns anything but indices, or cannot be compiled.
    RuntimeError
        If the hybrid is asked for where there is no numba, as in a browser. The other methods run there on
        one thread, to the same answer for a seed and ``iterations``. They run in JavaScript, some times more
        slowly than compiled. A ``shake``, or numbers that JavaScript would round, such as most fractions,
        need plain Python, which is hundreds of times slower.

    Notes
    -----
    The hybrid returns a one-flip local optimum whenever it has had the time for one descent. Notebook 11
    explains it, and notebook 13 its moves for rules that are written as penalties. It finds those rules in
    the matrix, but cannot know that they matter: check them on the answer. Double swaps, which assignments
    and tours need, are made on problems of up to 20,000 variables.

    The hybrid's temperatures follow the largest weights. If a few are over a million times the others, the
    rest of the problem is searched less well.

    Under ``time_limit`` every worker runs a hybrid of its own. Under ``iterations`` the passes are split
    into one job, two from 128 passes, or four from 32,768, so more workers than that do not help.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> problem = bv.Problem.from_qubo([[2, -3], [-3, 2]], sense="min")
    >>> result = bv.solve(problem, seed=0)
    >>> result.value, result.solution
    (-2, {0: 1, 1: 1})

    The paper's B-VNS, on one of the paper's problems:

    >>> settings = bv.paper_settings("gka1a", "bvns")
    >>> bv.solve(bv.load("gka1a"), "bvns", seed=0, **settings).value
    3414

    A shake of your own, which flips a block of k adjacent bits, for a budget of work:

    >>> def block(k, state, rng):
    ...     first = rng.integers(0, len(state.bits) - k + 1)
    ...     return range(first, first + k)
    >>> result = bv.solve(bv.load("gka1a"), "vns", shake=block, seed=0, max_shakes=500)
    >>> result.value, result.shakes, result.stop_reason
    (3414, 500, 'max_shakes')
    """
    _check_request(problem, method, progress)
    model = problem.model
    seed = choose_seed(seed)
    budget = Budget(
        key=key_of(seed),
        iterations=None if iterations is None else check_count("iterations", iterations),
        seconds=math.inf if time_limit is None else check_number("time_limit", time_limit, least=0),
        needed=model.score_needed(None if target is None else check_number("target", target)),
        initial=None if initial is None else problem.to_bits(initial, "initial"),
        workers=min(check_count("workers", workers), usable_cores()),
        max_flips=NO_END if max_flips is None else check_count("max_flips", max_flips),
        max_shakes=NO_END if max_shakes is None else check_count("max_shakes", max_shakes),
    )
    _check_budget_of_work(method, budget)

    def report(seconds: float, score: int) -> None:
        if progress is not None:
            progress(seconds, model.value(score))

    if method == "hybrid":
        team = Team(_hybrid_workers(model, budget, options), budget, report)
    else:
        team = Team(_vns_workers(problem, budget, method, seed, options), budget, report)
    stop_reason = team.run()
    return _result(problem, method, seed, stop_reason, team)


def _check_request(problem: object, method: str, progress: object) -> None:
    if not isinstance(problem, Problem):
        raise TypeError(
            f"expected a Problem, not {type(problem).__name__}; see load, read and Problem.from_qubo"
        )
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}.{did_you_mean(method, METHODS)} Choose from {METHODS}.")
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function of (seconds, best_value), not {progress!r}")


def _check_budget_of_work(method: str, budget: Budget) -> None:
    if method == "hybrid" and budget.limits_work:
        raise ValueError(
            "the hybrid takes neither max_flips nor max_shakes, since most of its work is neither a flip nor "
            "a shake. Give it iterations, or compare it with other methods under a time_limit."
        )
    if method == "descent" and budget.max_shakes < NO_END:
        raise ValueError("method 'descent' makes no shakes, so max_shakes cannot end it. Use max_flips.")


def _vns_workers(
    problem: Problem, budget: Budget, method: str, seed: int, options: dict[str, Any]
) -> list[Worker]:
    model = problem.model
    ladder, _ = build_ladder(method, model.n, **options)
    if budget.is_unlimited:
        budget.iterations = default_iterations(model, ladder)
        budget.seconds = DEFAULT_SECONDS
    shake = options.get("shake")
    if IN_BROWSER and shake is None and is_exact_in_script(model):
        return [ScriptWorker(model, budget, ladder, options)]
    if not HAS_NUMBA:
        return [PlainWorker(problem, budget, method, seed, len(ladder), options)]
    # Where a budget of work runs out depends on all the earlier iterations. Python runs one thread at a time.
    if budget.limits_work or (shake is not None and not is_compiled(shake)):
        budget.workers = 1
    worker = vns.VnsWorker if shake is None else OwnShakeWorker
    return [worker(model, budget, index, ladder, options) for index in range(budget.workers)]


def _hybrid_workers(model: Model, budget: Budget, options: dict[str, Any]) -> list[Worker]:
    if not HAS_NUMBA:
        raise NeedsNumba(
            "The hybrid needs numba, which this Python lacks: it does not run in a browser. "
            'Use method="bvns" or "vns" here. For the hybrid, download your notebook and run it where '
            "the package is installed."
        )
    with budget.paused():
        from .hybrid import worker as hybrid  # only now, so that the paper's searches stand alone

    without = hybrid.parts_left_out(options)
    if budget.is_unlimited:
        budget.iterations = hybrid.default_iterations(model)
        budget.seconds = DEFAULT_SECONDS
    return [hybrid.HybridWorker(model, budget, index, without) for index in range(budget.workers)]


def _result(problem: Problem, method: str, seed: int, stop_reason: str, team: Team) -> Result:
    seconds = team.budget.elapsed()
    winner = team.winner()
    x = problem.from_bits(winner.best_bits)
    value = problem.evaluate(x)
    return Result(
        value=value,
        x=x,
        labels=problem.labels,
        method=method,
        seed=seed,
        stop_reason=stop_reason,
        seconds=seconds,
        cpu_seconds=sum(worker.stopwatch.seconds for worker in team.workers),
        iterations=sum(worker.counts.iterations for worker in team.workers),
        shakes=sum(worker.counts.shakes for worker in team.workers),
        flips=sum(worker.counts.flips for worker in team.workers),
        trace=_trace(problem.model, team.workers, winner.best_score, value),
        passes=sum(worker.counts.passes for worker in team.workers),
    )


def _trace(model: Model, workers: Sequence[Worker], final_score: int, final_value: Number) -> np.ndarray:
    """The workers' logs as one, up to the answer."""
    rows = []
    best_score = NO_SCORE
    for seconds, shakes, flips, score in sorted(entry for worker in workers for entry in worker.log):
        if best_score < score <= final_score:
            value = final_value if score == final_score else model.value(score)
            rows.append((seconds, shakes, flips, value))
            best_score = score
    return np.array(rows, dtype=TRACE)
