"""A student who reads only a handout's words, and shares no code with the teacher's solutions."""

import itertools
import math
import re
import statistics

import numpy as np


class Words:
    def __init__(self, text):
        self.text = text

    def __contains__(self, phrase):
        return phrase in self.text

    def number(self, pattern):
        return float(found[1]) if (found := re.search(pattern, self.text)) else None

    def is_listed(self, i):
        """Whether i is in the text's first list of the form 1, 4, 7, ..."""
        first, second = map(int, re.search(r"(\d), (\d), \d+, \.\.\.", self.text).groups())
        return i >= first and (i - first) % (second - first) == 0


def flipped(x, masts):
    return [1 - bit if i in masts else bit for i, bit in enumerate(x)]


def homework_1(value, _, rule, scan, update):
    def cut_value(W, x):
        pairs = list(itertools.combinations(range(len(x)), 2))
        cut = sum(W[i, j] for i, j in pairs if x[i] != x[j])
        price, channel = value.number(r"minus (\d)"), value.number(r"hannel (\d)")
        if "licence" in value:
            return cut - price * list(x).count(channel)
        if "noisy" in value:
            return cut - price * sum(W[i, j] for i, j in pairs if x[i] == x[j] == channel)
        if "built for" in value:
            return cut - price * sum((bit == channel) != (i % 2 == 0) for i, bit in enumerate(x))
        return cut - price * sum(a != b for a, b in itertools.pairwise(x))

    def gain(W, x, i):
        return cut_value(W, flipped(x, [i])) - cut_value(W, x)

    def is_worth(W, x, i):
        if "hospitals" in rule and rule.is_listed(i):
            return False
        if "kept in use" in rule and list(x).count(x[i]) - 1 < rule.number(r"at least (\d)"):
            return False
        return gain(W, x, i) > (rule.number(r"more than (\d)") or 0)

    def is_local_optimum(W, x):
        return not any(is_worth(W, x, i) for i in range(len(x)))

    def descend(W, x):
        masts = list(range(len(x)))
        while not is_local_optimum(W, x):
            if "passes" in scan:
                first = scan.number(r"masts \*\*(\d),")
                for i in masts[::-1] if first is None else sorted(masts, key=lambda i: i % 2 != first):
                    x = flipped(x, [i] * bool(is_worth(W, x, i)))
                continue
            gains = {i: gain(W, x, i) for i in masts if is_worth(W, x, i)}
            if "**gains" in scan:
                wanted = (max if "gains most" in scan else min)(gains.values())
                gains = [i for i in gains if gains[i] == wanted]
            x = flipped(x, [(min if "lowest index" in scan else max)(gains)])
        return x

    def gains_after(W, x, i, before):
        step = 1 if "next mast" in update else -1 if "mast before" in update else len(x) // 2
        return [gain(W, flipped(x, [i, (i + step) % len(x)]), j) for j in range(len(x))]

    return [cut_value, gain, is_local_optimum, descend, gains_after]


def homework_2(exact, coin, rule, distances, probabilities, paired):
    def exact_shake(x, k, rng):
        n = len(x)
        if "in a row" in exact:
            starts = range(n - k + 1) if "never runs past" in exact else range(n)
            start = rng.choice(starts)
            return flipped(x, [(start + step) % n for step in range(k)])
        parity = rng.random() < 0.5
        allowed = [
            i for i in range(n) if (i % 2 == parity if "fair coin" in exact else not exact.is_listed(i))
        ]
        return flipped(x, rng.permutation(allowed)[:k])

    def coin_shake(x, p, rng):
        def chance(i):
            if "grows along" in coin:
                return p * (i + 1) / len(x)
            return p / coin.number(r"p / (\d)") if x[i] == coin.number(r"\*\*one on channel (\d)") else p

        heads = [i for i in range(len(x)) if rng.random() < chance(i)]
        if "share a coin" in coin:
            heads = [i for i in range(len(x)) if i - i % 2 in heads]
        if "no coin shows heads" in coin:
            heads = heads or [rng.integers(len(x))]
        return flipped(x, heads)

    def climb(town, x, shake, ladder, rng, level=0):
        if level == len(ladder):
            return x
        for _ in range(int(rule.number(r"After (\d) failures") or 1)):
            y = town.descend(shake(x, ladder[level], rng))
            if town.value(y) > town.value(x):
                down = 1 if "go down one" in rule else 0 if "stay at this" in rule else level
                return climb(town, y, shake, ladder, rng, max(0, level - down))
        return climb(town, x, shake, ladder, rng, level + 1)

    def vns_ladder(k_max):
        levels = [int(k) for k in re.search(r": ([\d, ]+), \.\.\.", distances.text)[1].split(",")]
        while levels[-1] < k_max:
            a, b, c = levels[-3:]
            levels.append(c * c // b if a * c == b * b else a - 3 * b + 3 * c)
        levels = [k for k in levels if k <= k_max]
        return sorted({*levels, k_max}) if "end with" in distances else levels

    def bvns_ladder(p_max, C):
        levels = np.arange(1, C + 1)
        if ratio := probabilities.number(r"divided by (\d)"):
            sizes = ratio**levels
        elif "square" in probabilities:
            sizes = np.sqrt(levels) if "root" in probabilities else levels * levels
        else:
            sizes = np.arange(1, 2 * C, 2)
        return p_max * sizes / sizes[-1]

    def interval(a, b):
        errors, percent = paired.number(r"([\d.]+) standard errors"), paired.number(r"(\d+)% interval")
        assert errors == round(statistics.NormalDist().inv_cdf(0.5 + percent / 200), 2)
        gaps = (a - b).tolist()
        margin = errors * statistics.stdev(gaps) / math.sqrt(len(gaps))
        return statistics.mean(gaps) - margin, statistics.mean(gaps) + margin

    return [exact_shake, coin_shake, climb, vns_ladder, bvns_ladder, interval]


def matrix_of(formula, n):
    """That of a quadratic formula, less its constant, from its values at plans of one or two 1s."""

    def at(*sites):
        return formula([int(i in sites) for i in range(n)]) - formula([0] * n)

    return [[at(i) if i == j else (at(i, j) - at(i) - at(j)) / 2 for j in range(n)] for i in range(n)]


def homework_3(changes, count, contracts, weights, _):
    def energy(yields, losses, x):
        def new_yield(i):
            if "uses" in changes:
                return yields[i] - changes.number(r"uses (\d+)")
            if "taller" in changes:
                return yields[i] + changes.number(r"add (\d+)") * changes.is_listed(i)
            return min(yields[i], changes.number(r"yield above (\d+)"))

        def new_loss(loss):
            limit = changes.number(r"(?:loss above|loss below|take) (\d+)")
            if "loss below" in changes:
                return loss * (loss >= limit)
            return min(loss, limit) if "loss above" in changes else max(0, loss - limit)

        built = [i for i, bit in enumerate(x) if bit]
        return sum(map(new_yield, built)) - sum(
            new_loss(losses[at]) for at in itertools.combinations(built, 2)
        )

    def miscount(k, x):
        s = sum(x)
        if "either" in count:
            return (s - k) * (s - (k + 1 if "$k + 1$" in count else k - 1))
        t = sum(bit for i, bit in enumerate(x) if count.is_listed(i))
        return (s + t - k) ** 2 if "permits" in count else (s - k) ** 2 + (t - 1) ** 2

    def broken(pairs, x):
        forbidden = {
            "site `j` must be used too": [(1, 0)],
            "only if site `i`": [(0, 1)],
            "or neither": [(0, 1), (1, 0)],
            "at least one": [(0, 0)],
            "exactly one": [(0, 0), (1, 1)],
        }
        [bad] = [bits for words, bits in forbidden.items() if words in contracts]
        return sum((x[i], x[j]) in bad for i, j in pairs)

    def penalty(farm, x):
        per_count = weights.number(r"a plan \*\*`(\d)") or 1
        per_contract = weights.number(r"contract \*\*`(\d)") or 1
        return per_count * miscount(farm.k, x) + per_contract * broken(farm.pairs, x)

    def least_weight(farm):
        plans = itertools.product([0, 1], repeat=farm.n)
        scores = [(energy(farm.yields, farm.losses, x), penalty(farm, x)) for x in plans]
        best = max(value for value, fine in scores if not fine)
        return max([0, *((value - best) // fine + 1 for value, fine in scores if fine)])

    return [
        lambda yields, losses: matrix_of(lambda x: energy(yields, losses, x), len(yields)),
        lambda n, k: matrix_of(lambda x: miscount(k, x), n),
        lambda n, pairs: matrix_of(lambda x: broken(pairs, x), n),
        lambda farm, w: matrix_of(
            lambda x: energy(farm.yields, farm.losses, x) - w * penalty(farm, x), farm.n
        ),
        least_weight,
    ]


def answers_to(homework):
    read = {1: homework_1, 2: homework_2, 3: homework_3}[homework.lab]
    return read(*(Words(task.text) for task in homework.tasks))
