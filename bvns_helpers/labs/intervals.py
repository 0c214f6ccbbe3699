"""Judge a confidence interval, which may come from a formula or from a bootstrap."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from .attempt import Attempt, NotRight
from .comparing import advice, as_array

# The pairs of samples differ in size, in which is ahead, and in whose spread matters more. Their means are
# whole numbers, and the mean of SKEWED is far from its median.
SKEWED = np.tile([60, 70, 80, 170, 220], reps=6)
NARROW = np.tile([90, 110, 95, 105], reps=4)
WIDE = np.tile([40, 240, 80, 200], reps=4)
SMALL_PAIRS = [(SKEWED, NARROW), (SKEWED, WIDE)]
# Only a formula is tried on these. For a bootstrap they are too small, or would take too long.
FEW = np.tile([1000, 9000], reps=3)
MORE_PAIRS = [
    (FEW, NARROW),
    (NARROW, FEW),
    (np.tile([9000, 1000], reps=40), np.tile([2000, 3000, 7000], reps=40)),
    (np.tile([-3.5, -1.0], reps=40), np.tile([-2.25, 1.0], reps=40)),
    (np.tile([0.1, 0.9], reps=4), np.tile([0.2, 0.7], reps=5)),
]

NORMAL_QUANTILE = 1.959  # A normal 95% interval goes just over this many standard errors each way.
ROUNDING = 0.051  # A formula's ends may be rounded to one decimal.

BOOTSTRAP_ALLOWANCE_FACTOR = 4
# These three bounds are in standard errors. A bootstrap is not centred exactly. The bounds on its width
# refuse a 90% interval, which goes 1.6 each way, and a 99% interval, which goes 2.6.
BOOTSTRAP_OFF_CENTRE = 0.5
BOOTSTRAP_NARROWEST = 1.78
BOOTSTRAP_WIDEST = 2.35
EXTRA_BOOTSTRAP_CALLS = 8  # A bootstrap of few resamples may miss those bounds by bad luck.


class Interval(NamedTuple):
    """This holds what the student's function returned for two samples."""

    a: np.ndarray
    b: np.ndarray
    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2

    @property
    def difference(self) -> float:
        return self.a.mean() - self.b.mean()

    def error(self, ddof: int) -> float:
        return standard_error(self.a, self.b, ddof)


def standard_error(a: np.ndarray, b: np.ndarray, ddof: int) -> float:
    return np.sqrt(a.var(ddof=ddof) / len(a) + b.var(ddof=ddof) / len(b))


def check_interval(attempt: Attempt) -> None:
    attempt.allowance_factor = BOOTSTRAP_ALLOWANCE_FACTOR
    rng = np.random.default_rng(0)

    def call(a: np.ndarray, b: np.ndarray) -> Interval:
        ends = attempt(a=a, b=b)
        if isinstance(ends, Iterator):  # A generator of two numbers is as good as a pair.
            ends = list(islice(ends, 3))
        low, high = as_array(ends, (2,), "two numbers, low and high")
        return Interval(a, b, low, high)

    def mirrored(runs: np.ndarray) -> np.ndarray:
        """Return other runs with the same mean and variance, by mirroring and shuffling these."""
        return rng.permutation(2 * round(runs.mean()) - runs)

    a, b = SMALL_PAIRS[0]
    first = call(a, b)
    second = call(mirrored(a), mirrored(b))
    is_formula = np.allclose([first.low, first.high], [second.low, second.high], rtol=1e-6)
    if is_formula:
        for a, b in SMALL_PAIRS + MORE_PAIRS:
            interval = call(a, b)
            if not suits_a_formula(interval):
                with attempt.keeping_last_call():
                    raise NotRight(f"{fault_in(interval)}\n{advice_on_formula(call)}")
        return

    for a, b in SMALL_PAIRS:
        intervals = [call(mirrored(a), mirrored(b)), call(a, b)]
        if not suits_a_bootstrap(intervals):
            intervals += [call(rng.permutation(a), rng.permutation(b)) for _ in range(EXTRA_BOOTSTRAP_CALLS)]
        if not suits_a_bootstrap(intervals):
            raise NotRight(fault_in(intervals[-1]))


def suits_a_formula(interval: Interval) -> bool:
    """Accept any width from the normal interval with ddof=0 up to Student's for the smaller sample."""
    degrees = min(len(interval.a), len(interval.b)) - 1
    student = 1.96 + 2.4 / degrees + 4 / degrees**2  # This is just over the quantile of Student's t.
    narrowest = NORMAL_QUANTILE * interval.error(ddof=0) - ROUNDING
    widest = max(2, student) * interval.error(ddof=1) + ROUNDING
    return abs(interval.middle - interval.difference) <= ROUNDING and narrowest <= interval.margin <= widest


def suits_a_bootstrap(intervals: list[Interval]) -> bool:
    error = intervals[0].error(ddof=0)
    off_centre = np.mean([abs(interval.middle - interval.difference) for interval in intervals]) / error
    width = np.mean([interval.margin for interval in intervals]) / error
    return bool(off_centre <= BOOTSTRAP_OFF_CENTRE and BOOTSTRAP_NARROWEST <= width <= BOOTSTRAP_WIDEST)


def fault_in(interval: Interval) -> str:
    margin = 2 * interval.error(ddof=1)
    return (
        f"It returned ({interval.low:.2f}, {interval.high:.2f}), but two standard errors each way give "
        f"({interval.difference - margin:.2f}, {interval.difference + margin:.2f})."
    )


# Each mistake computes a wrong standard error from the two variances, u and v, and the two sizes, m and n.
WRONG_ERRORS: dict[str, Callable[[float, float, int, int], float]] = {
    "it goes one standard error each way. Go two.": lambda u, v, m, n: np.sqrt(u / m + v / n) / 2,
    "the square root is missing from the standard error.": lambda u, v, m, n: u / m + v / n,
    "the variances are not divided by the numbers of runs.": lambda u, v, m, n: np.sqrt(u + v),
    "the two standard errors are added. Add their squares, and then take the root.": (
        lambda u, v, m, n: np.sqrt(u / m) + np.sqrt(v / n)
    ),
    "a standard deviation stands where its square, the variance, should.": (
        lambda u, v, m, n: np.sqrt(np.sqrt(u) / m + np.sqrt(v) / n)
    ),
    "both variances are divided by a's number of runs. Each has its own.": (
        lambda u, v, m, n: np.sqrt((u + v) / m)
    ),
    "both variances are divided by b's number of runs. Each has its own.": (
        lambda u, v, m, n: np.sqrt((u + v) / n)
    ),
    "the variances are pooled, as if the two programs had the same spread.": (
        lambda u, v, m, n: np.sqrt(((m - 1) * u + (n - 1) * v) / (m + n - 2) * (1 / m + 1 / n))
    ),
}


def advice_on_formula(call: Callable[[np.ndarray, np.ndarray], Interval]) -> str:
    try:
        intervals = [call(a, b) for a, b in SMALL_PAIRS + MORE_PAIRS]
    except NotRight:
        return ""
    middles = [interval.middle for interval in intervals]
    differences = np.array([interval.difference for interval in intervals])
    findings = {
        "the ends are swapped. The lower should come first.": (
            all(suits_a_formula(each._replace(low=each.high, high=each.low)) for each in intervals)
        ),
        "it is centred on b's mean minus a's, which has the wrong sign.": np.allclose(middles, -differences),
        "the difference has lost its sign. It may be negative.": np.allclose(middles, abs(differences)),
    }
    for description, error in WRONG_ERRORS.items():
        findings[description] = np.allclose(middles, differences) and has_error(intervals, error)
    return advice(findings)


def has_error(intervals: list[Interval], error: Callable[[float, float, int, int], float]) -> bool:
    """Say whether every interval goes about twice this error each way, with either ddof=0 or ddof=1."""
    margins = [interval.margin for interval in intervals]
    for ddof in (0, 1):
        errors = np.array(
            [error(a.var(ddof=ddof), b.var(ddof=ddof), len(a), len(b)) for a, b, *_ in intervals]
        )
        if any(np.allclose(margins, factor * errors, rtol=1e-3) for factor in (1.96, 2)):
            return True
    return False
