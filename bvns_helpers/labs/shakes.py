"""Judge a shake by how often it flips each bit, so that it may draw its random numbers in any way."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .attempt import Attempt, NotRight
from .comparing import advice, as_plan, every_plan

# A count is refused if a right shake would give one so extreme with less than this probability. A check tests
# both tails of fewer than 2,000 counts, so it refuses a right shake with a probability under 1e-7.
FALSE_ALARM = 1e-11
POOR_FIT = 1e-5  # A known mistake is ruled out if it would give the counts with less than this probability.
SHAKE_ALLOWANCE_FACTOR = 0.1  # A shake is short, so an endless one can be stopped early.
MOST_BITS_TO_LIST = 5  # Up to this many bits, we count how often each set of them flips.


class Trial(NamedTuple):
    n: int
    strength: float  # This is k or p.
    calls: int


# No trial has more than a few thousand sets of k bits, so a shake may even list them all.
EXACT_TRIALS = [Trial(2, 1, 300), Trial(2, 2, 50), Trial(4, 2, 600), Trial(5, 3, 300)]
EXACT_TRIALS += [Trial(12, 6, 400), Trial(60, 2, 600)]
# Near 0 and 1, a chance that is out by a hundredth makes many times the flips, or the misses.
COIN_TRIALS = [Trial(2, 0.3, 1000), Trial(4, 0.7, 1000)]
COIN_TRIALS += [Trial(100, p, 150) for p in (0.25, 0.996, 0.00001)]
COIN_TRIALS += [Trial(1000, 0.00045, 60)]  # Rounded to three decimals, this chance is 0.

# A shake that draws 6 bits of 8 often draws one twice, so any bias in how it replaces that bit shows.
# The second, longer trial is made only if the first looks uneven. Each comes with its limit of probability.
EVENNESS_TRIALS = [(Trial(8, 6, 1500), 0.2), (Trial(8, 6, 8000), FALSE_ALARM)]


class Sample(NamedTuple):
    n: int
    strength: float
    x: np.ndarray
    flipped: np.ndarray  # This has a row for each call, with a 1 for each bit that flipped.

    @property
    def distances(self) -> np.ndarray:
        return self.flipped.sum(axis=1)


def check_exact_shake(attempt: Attempt) -> None:
    check_shake(attempt, "k", EXACT_TRIALS, exact_fault, exact_findings)
    check_evenness(attempt)


def check_coin_shake(attempt: Attempt) -> None:
    check_shake(attempt, "p", COIN_TRIALS, coin_fault, coin_findings)


def check_shake(
    attempt: Attempt,
    strength_name: str,
    trials: Sequence[Trial],
    fault_in: Callable[[Sample], str],
    findings_in: Callable[[list[Sample]], dict[str, bool]],
) -> None:
    attempt.allowance_factor = SHAKE_ALLOWANCE_FACTOR
    rng = np.random.default_rng(0)
    samples = []
    for trial in trials:
        samples.append(take_sample(attempt, strength_name, trial, rng))
        fault = fault_in(samples[-1])
        if fault:
            break
    else:
        return

    with attempt.keeping_last_call():
        for trial in trials[len(samples) :]:
            with suppress(NotRight):  # A shake that leaves out a bit may be unable to draw k of them.
                samples.append(take_sample(attempt, strength_name, trial, rng))
    enough = len(samples) >= len(trials) - 1
    why = advice(common_findings(samples) | findings_in(samples)) if enough else ""
    raise NotRight(f"{fault}\n{why}")


def take_sample(attempt: Attempt, strength_name: str, trial: Trial, rng: np.random.Generator) -> Sample:
    n, strength, calls = trial
    x = rng.permutation(np.arange(n) % 2)
    shaken = [as_plan(attempt(x=x, **{strength_name: strength}, rng=rng), n) for _ in range(calls)]
    return Sample(n, strength, x, np.array(shaken) ^ x)


def check_evenness(attempt: Attempt) -> None:
    """Test the counts of all the sets of k bits together, which shows a bias too slight for any one count."""
    rng = np.random.default_rng(1)
    for trial, limit in EVENNESS_TRIALS:
        sample = take_sample(attempt, "k", trial, rng)
        if fault := exact_fault(sample):
            raise NotRight(fault)
        sets = [pattern for pattern in every_plan(trial.n) if pattern.sum() == trial.strength]
        counts = np.array([(sample.flipped == pattern).all(axis=1).sum() for pattern in sets])
        if not is_uneven(counts, limit):
            return
    commonest = np.flatnonzero(sets[counts.argmax()]).tolist()
    rarest = np.flatnonzero(sets[counts.argmin()]).tolist()
    raise NotRight(
        f"In {trial.calls} calls it flipped the bits {commonest} {counts.max()} times, "
        f"and the bits {rarest} {counts.min()} times.\n"
        f"Every set should come about {counts.mean():.0f} times, and the counts differ by more than luck.\n"
        "If a bit is drawn twice, all the bits that are left must have the same chance to replace it."
    )


def is_uneven(counts: np.ndarray, limit: float) -> bool:
    """Say whether equally likely outcomes would give counts so uneven with a probability under `limit`.

    This is a G-test. Lab 2 does without SciPy, so we use Chernoff's bound on the chi-squared tail.
    """
    seen = counts[counts > 0]
    statistic = 2 * seen @ np.log(seen / counts.mean())
    degrees = len(counts) - 1
    ratio = max(statistic / degrees, 1)
    return math.exp(-degrees / 2 * (ratio - 1 - math.log(ratio))) < limit


def exact_fault(sample: Sample) -> str:
    """Say what is wrong with a sample of exact shakes. The text is empty if nothing is."""
    k = int(sample.strength)
    wrong = sample.distances[sample.distances != k]
    if len(wrong):
        return f"One call changed {wrong[0]} of the bits, not {k}."
    if sample.n > MOST_BITS_TO_LIST:
        return fault_in_bits(sample, k / sample.n)
    return fault_in_sets(sample, lambda size: (size == k) / math.comb(sample.n, k))


def coin_fault(sample: Sample) -> str:
    """Say what is wrong with a sample of coin shakes. The text is empty if nothing is."""
    p = sample.strength
    if sample.n > MOST_BITS_TO_LIST:
        return fault_in_bits(sample, p)
    in_sets = fault_in_sets(sample, lambda size: p**size * (1 - p) ** (sample.n - size))
    return in_sets or fault_in_bits(sample, p)


def fault_in_sets(sample: Sample, chance_of: Callable[[int], float]) -> str:
    """Each set of bits must flip, with no others, about as often as the chance for its size says."""
    calls = len(sample.flipped)
    for pattern in every_plan(sample.n):
        count = (sample.flipped == pattern).all(axis=1).sum()
        chance = chance_of(pattern.sum())
        if is_unlikely(count, calls, chance, FALSE_ALARM):
            which = f"just the bits {np.flatnonzero(pattern).tolist()}" if pattern.any() else "nothing"
            return f"In {calls} calls it flipped {which} {count} times, not about {chance * calls:.0f}."
    return ""


def fault_in_bits(sample: Sample, chance: float) -> str:
    """Bits must flip about as often as `chance` says: all together, by thirds, and one by one.

    The bound for coins holds for an exact shake too, whose counts vary less.
    """
    calls = len(sample.flipped)
    bits = np.arange(sample.n)
    thirds = np.array_split(bits, 3) if sample.n > MOST_BITS_TO_LIST else []
    for group in [bits, *thirds, *bits[:, None]]:
        count = sample.flipped[:, group].sum()
        tosses = calls * len(group)
        if is_unlikely(count, tosses, chance, FALSE_ALARM):
            which = f"bits {group[0]} to {group[-1]}" if len(group) > 1 else f"bit {group[0]}"
            return f"In {calls} calls it made {count} flips of {which}, not about {chance * tosses:.0f}."
    return ""


def is_unlikely(heads: int, tosses: int, chance: float, limit: float) -> bool:
    """Say whether so many heads, or so few, have a probability under `limit`, by Chernoff's bound."""
    surprise = 0.0
    for seen, expected in [(heads, tosses * chance), (tosses - heads, tosses * (1 - chance))]:
        if seen:
            surprise += seen * math.log(seen / expected) if expected > 0 else math.inf
    return math.exp(-surprise) < limit


def common_findings(samples: list[Sample]) -> dict[str, bool]:
    """For each mistake that either shake can have, say whether every sample shows it."""
    ever = [sample.flipped.sum(axis=0) > 0 for sample in samples]  # This says which bits ever flipped.
    bits_flipped = {bit for sample, seen in zip(samples, ever, strict=True) for bit in sample.x[seen]}
    never_last = not any(seen[-1] for seen in ever)
    never_first = not any(seen[0] for seen in ever)
    only_that_one = any(len(seen) > MOST_BITS_TO_LIST and (~seen).sum() == 1 for seen in ever)
    return {
        "it returns x as it was.": not bits_flipped,
        "the last bit never flips. range(n), rng.integers(n) and rng.choice(n) already stop at n - 1.": (
            never_last and only_that_one
        ),
        "the first bit never flips. Positions begin at 0.": never_first and only_that_one,
        "it flips the same bits in every call. Draw from `rng`, and seed no generator of your own.": (
            all((sample.flipped == sample.flipped[0]).all() for sample in samples)
        ),
        "only bits 0 and 1 ever flip. Draw positions from range(len(x)): x itself holds only 0 and 1.": (
            not any(seen[2:].any() for seen in ever) and all(seen[:2].all() for seen in ever)
        ),
        "a 1 never becomes 0. To flip b, write 1 - b.": bits_flipped == {0},
        "a 0 never becomes 1. To flip b, write 1 - b.": bits_flipped == {1},
    }


def exact_findings(samples: list[Sample]) -> dict[str, bool]:
    within_k = all(sample.distances.max() <= sample.strength for sample in samples)
    flips_once = fits(samples, lambda n, k: 1 - (1 - 1 / n) ** k)
    flips_back = fits(samples, lambda n, k: (1 - (1 - 2 / n) ** k) / 2)
    flips_half = fits(samples, lambda n, k: k / n / 2)
    return {
        "it falls short of k just as bits drawn with replacement do. No bit may be picked twice.": (
            within_k and (flips_once or flips_back)
        ),
        "it changes k / 2 bits on average, as when a bit is drawn afresh. To flip b, write 1 - b.": (
            within_k and flips_half and any(map(varies, samples)) and all(map(flips_both_ways, samples))
        ),
    }


def coin_findings(samples: list[Sample]) -> dict[str, bool]:
    one_coin = all(np.isin(sample.distances, [0, sample.n]).all() for sample in samples)
    never_empty = all(sample.distances.min() > 0 for sample in samples)
    adds_a_flip = fits(samples, lambda n, p: p + (1 - p) ** n / n)
    tosses_again = fits(samples, lambda n, p: p / (1 - (1 - p) ** n))
    flips_once = fits(samples, lambda n, p: 1 - (1 - p / n) ** n)
    flips_back = fits(samples, lambda n, p: (1 - (1 - 2 * p / n) ** n) / 2)
    return {
        "it flips all the bits or none. Each bit needs a coin of its own.": one_coin,
        "the distance is fixed. It should vary, as a number of heads does.": not any(map(varies, samples)),
        "a bit flips with chance 1 - p, not p.": fits(samples, lambda n, p: 1 - p),
        "a bit changes with chance p / 2, as when it is drawn afresh. To flip b, write 1 - b.": (
            fits(samples, lambda n, p: p / 2)
        ),
        "it always flips something. A shake that flips nothing is allowed.": (
            never_empty and (adds_a_flip or tosses_again)
        ),
        "it flips too few, just as bits drawn with replacement do. No bit may be picked twice.": (
            flips_once or flips_back
        ),
    }


def varies(sample: Sample) -> bool:
    return bool(np.ptp(sample.distances))


def flips_both_ways(sample: Sample) -> bool:
    """Say whether some 0 became 1 and some 1 became 0."""
    return set(sample.x[sample.flipped.any(axis=0)]) == {0, 1}


def fits(samples: list[Sample], chance: Callable[[int, float], float]) -> bool:
    """Say whether in every sample the bits flip as often as this function of n and the strength says."""
    return not any(
        is_unlikely(sample.flipped.sum(), sample.flipped.size, chance(sample.n, sample.strength), POOR_FIT)
        for sample in samples
    )
