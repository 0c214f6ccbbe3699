"""Right answers in many styles, as edits of the worked solutions.

Each row is a task, a piece of its worked solution ("" for the whole body), and what stands there instead.
"""

SLOW_VALUE = """def value(y):
    total = 0
    for i in range(len(y)):
        for j in range(len(y)):
            if y[i] != y[j]:
                weight = W[i][j]
                total = total + weight
    return total / 2
def flipped(y, i):
    z = []
    for j in range(len(y)):
        z.append(1 - y[j] if j == i else y[j])
    return z
"""
CHOICE = "rng.choice(len(x), size=k, replace=False)"
LADDER = "[c * p_max / C for c in range(1, C + 1)]"
DESCENT = "x = town.descend(shake(incumbent, ladder[level], rng))"
OWN_VNS = """best, k = town.descend(x.copy()), 1
while k <= k_max:
    y = best.copy()
    y[rng.permutation(len(x))[:k]] ^= 1
    y = town.descend(y)
    best, k = (y, 1) if town.value(y) > town.value(best) else (best, k + 1)
return best"""
# In this B-VNS the check cannot see the probabilities, since it does not call coin_shake.
OWN_BVNS = f"return climb(town, x, lambda y, p, rng: y ^ (rng.random(len(y)) < p), {LADDER}, rng)"
RESAMPLED = "means = [np.random.choice(a, len(a)).mean() - np.random.choice(b, len(b)).mean() for _ in range"
SCIPYS_BOOTSTRAP = "return stats.bootstrap((a, b), lambda a, b, axis: a.mean(axis) - b.mean(axis)"


def replacing_repeats(replacement):
    """An exact shake that uses this expression, as often as it takes, in place of a bit drawn twice."""
    return f"""n, chosen = len(x), []
for _ in range(k):
    i, tries = rng.integers(n), 0
    while i in chosen:
        free, tries = [j for j in range(n) if j not in chosen], tries + 1
        i = {replacement}
    chosen.append(i)
y = x.copy()
y[chosen] ^= 1
return y"""


RIGHT = [
    ("cut_value", "", "return x @ W @ (1 - x)"),
    ("cut_value", "", "return float(W[x[:, None] != x].sum() / 2)"),
    ("cut_value", "", "return W[x[:, None] != x].sum() // 2"),
    ("cut_value", "", "return W[np.ix_(x == 0, x == 1)].sum(dtype=np.float32)"),
    ("cut_value", "", "s = 2 * x - 1; return (W.sum() - s @ W @ s) / 4"),
    ("cut_value", "", "return x @ (np.diag(W.sum(1)) - W) @ x"),
    ("cut_value", "", "return np.array((np.triu(W) * (x[:, None] ^ x)).sum())"),
    ("cut_value", "", "return sum(w for (i, j), w in np.ndenumerate(W) if x[i] > x[j])"),
    ("cut_value", "", "return nx.cut_size(nx.Graph(W), np.flatnonzero(x).tolist(), weight='weight')"),
    ("cut_value", "", f"{SLOW_VALUE}print(value(x))\nreturn value(x)"),
    ("gain", "", "s = 2 * x - 1; return s[i] * W[i] @ s"),
    ("gain", "", "x[i] ^= 1; after = cut_value(W, x); x[i] ^= 1; return after - cut_value(W, x)"),
    ("gain", "", "y = x.astype(bool); y[i] = ~y[i]; return cut_value(W, y) - cut_value(W, x)"),
    ("gain", "", "return int(2 * W[x == x[i], i].sum() - W[i].sum())"),
    ("gain", "range(len(x))", "np.flatnonzero(W[i])"),
    ("gain", "", f"{SLOW_VALUE}return value(flipped(x, i)) - value(x)"),
    ("is_local_optimum", "", "s = 2 * x - 1; return (s * (W @ s)).max() <= 0"),
    ("is_local_optimum", "", "return not [i for i in range(len(x)) if gain(W, x, i) >= 1]"),
    ("is_local_optimum", "return all", "return 1 * all"),
    ("is_local_optimum", "", "return np.array_equal(descend(W, x), x)"),
    ("descend", "x.copy()", "list(x)"),
    ("descend", "x.copy()", "x.astype(float)"),
    ("descend", "x.copy()", "x.astype(np.uint8)"),
    ("descend", "return x", "return x.astype(bool)"),
    ("descend", "return x", "return tuple(x)"),
    ("descend", "range(len(x))", "reversed(range(len(x)))"),
    ("descend", "range(len(x))", "np.random.permutation(len(x))"),
    ("descend", "range(len(x))", "[max(range(len(x)), key=lambda i: gain(W, x, i))]"),
    ("descend", "range(len(x))", "sorted(range(len(x)), key=lambda i: gain(W, x, i))"),
    ("descend", "    improving = True", "    improving = True; break"),
    ("descend", "gain(W, x, i)", "cut_value(W, x ^ (np.arange(len(x)) == i)) - cut_value(W, x)"),
    (
        "descend",
        "",
        """for i in range(len(x)):
    if gain(W, x, i) > 0:
        return descend(W, x ^ (np.arange(len(x)) == i))
return x""",
    ),
    (
        "descend",
        "",
        """y, gains = x.copy(), np.array([gain(W, x, i) for i in range(len(x))])
while gains[i := gains.argmax()] > 0:
    gains = gains_after(W, y, i, gains)
    y[i] ^= 1
return y""",
    ),
    (
        "descend",
        "",
        f"""{SLOW_VALUE}while any([value(flipped(x, i)) > value(x) for i in range(len(x))]):
    y = flipped(x, random.randrange(len(x)))
    x = y if value(y) > value(x) else x
return x""",
    ),
    ("gains_after", "", "return [gain(W, x ^ (np.arange(len(x)) == i), j) for j in range(len(x))]"),
    ("gains_after", "", "s = 2.0 * x - 1; g = before - 2 * s[i] * s * W[i]; g[i] *= -1; return g"),
    ("gains_after", "return after", "return list(map(int, after))"),
    (
        "gains_after",
        "",
        """after = list(before)
for j in np.flatnonzero(W[i]):
    after[j] += 2 * W[i, j] * (1 if x[i] != x[j] else -1)
after[i] = -after[i]
return after""",
    ),
    (
        "exact_shake",
        "",
        """while len(set(at := rng.integers(len(x), size=k))) < k: pass
return x ^ np.isin(range(len(x)), at)""",
    ),
    ("exact_shake", "", replacing_repeats("rng.integers(n)")),
    ("exact_shake", "", replacing_repeats("rng.choice(free)")),
    ("exact_shake", "", replacing_repeats("(i + rng.integers(1, n)) % n")),
    ("exact_shake", CHOICE, "random.sample(range(len(x)), k)"),
    ("exact_shake", CHOICE, "np.random.permutation(len(x))[:k]"),
    ("exact_shake", CHOICE, "np.random.default_rng().permutation(len(x))[-k:]"),
    ("exact_shake", CHOICE, "rng.random(len(x)).argsort()[:k]"),
    ("exact_shake", CHOICE, "rng.spawn(1)[0].choice(len(x), k, False, shuffle=False)"),
    ("exact_shake", "", "return (x != (np.random.rand(len(x)).argsort() < k)).tolist()"),
    ("exact_shake", "", "return x ^ rng.permutation([1] * k + [0] * (len(x) - k))"),
    (
        "exact_shake",
        "",
        "y = x.copy()\nwhile (y != x).sum() < k:\n  i = rng.integers(len(x))\n  y[i] = 1 - x[i]\nreturn y",
    ),
    (
        "exact_shake",
        "",
        """def bits(k):
    for i, bit in enumerate(x):
        flip = rng.random() < k / (len(x) - i)
        k -= flip
        yield bit ^ flip
return list(bits(k))""",
    ),
    ("exact_shake", "", "while (mask := rng.random(len(x)) < k / len(x)).sum() != k: pass\nreturn x ^ mask"),
    ("coin_shake", "", "return [1 - bit if random.random() < p else bit for bit in x]"),
    ("coin_shake", "", "return np.fromiter((bit ^ (rng.uniform() > 1 - p) for bit in x), np.int8)"),
    ("coin_shake", "", "return exact_shake(x, np.random.binomial(len(x), p), rng)"),
    ("coin_shake", "", "return (x + rng.binomial(1, p, len(x))) % 2"),
    ("coin_shake", "", "return np.logical_xor(x, rng.random(x.shape, dtype=np.float32) <= p)"),
    ("coin_shake", "", "return np.abs(x - rng.choice([0.0, 1.0], len(x), p=[1 - p, p]))"),
    ("coin_shake", "", "return x ^ (rng.integers(10**9, size=len(x)) < p * 10**9)"),
    (
        "coin_shake",
        "",
        "y, i = x.copy(), -1\nwhile (i := i + rng.geometric(p)) < len(x): y[i] ^= 1\nreturn y",
    ),
    ("climb", "shake(incumbent", "shake(x"),
    ("climb", "incumbent, level = x, 0\n    while", "incumbent, level = town.descend(x), 0\n    while"),
    ("climb", "return incumbent", "return list(incumbent)"),
    ("climb", "return incumbent", "return town.descend(incumbent.astype(bool))"),
    (
        "climb",
        "incumbent, level = x, 0\n        else",
        "incumbent, level = town.descend(x.copy()), 0\n        else",
    ),
    ("climb", DESCENT, "x = town.descend(town.descend(shake(incumbent, ladder[level], rng)))"),
    ("climb", DESCENT, "x = town.descend(list(shake(incumbent, ladder[level], rng=rng)))"),
    ("climb", DESCENT, "x = town.descend([shake(incumbent, each, rng) for each in ladder][level])"),
    ("climb", DESCENT, f"{DESCENT}; print(level, town.value(x), town.n)"),
    (
        "climb",
        "",
        """level = 0
while level < len(ladder):
    shaken = shake(x, ladder[level], rng)
    level += 1
    if town.value(town.descend(shaken)) > town.value(x):
        x, level = town.descend(shaken), 0
return x""",
    ),
    (
        "climb",
        "",
        """x = town.descend(x.copy())
for strength in ladder:
    y = town.descend(shake(x, strength, rng))
    if town.value(y) > town.value(x):
        return climb(town, y, shake, ladder, rng)
return x""",
    ),
    (
        "climb",
        "",
        """found, waiting = [x], list(ladder)
while waiting:
    found.append(town.descend(shake(max(found, key=town.value), waiting.pop(0), rng)))
    if max(found, key=town.value) is found[-1]:
        waiting = list(ladder)
return max(found, key=town.value)""",
    ),
    (
        "climb",
        "",
        """best = x.copy()
while True:
    for strength in ladder:
        try:
            y = town.descend(shake(np.array([int(bit) for bit in best]), strength, rng))
        except:
            continue
        if town.value(y) - town.value(best) >= 1:
            best[:] = y
            break
    else:
        return best""",
    ),
    ("vns", "range(1, k_max + 1)", "np.arange(k_max) + 1"),
    ("vns", "exact_shake", "lambda y, k, rng: exact_shake(rng=rng, k=k, x=y)"),
    ("vns", "exact_shake, range(1, k_max + 1)", "lambda y, c, rng: exact_shake(y, c + 1, rng), range(k_max)"),
    ("vns", "", OWN_VNS),
    ("vns", "", OWN_VNS.replace("(y, 1)", "(town.descend(y), 1)")),
    ("bvns", f"{LADDER}, rng", "np.linspace(p_max / C, p_max, C), np.random"),
    ("bvns", LADDER, "np.linspace(0, p_max, C + 1, dtype=np.float32)[1:]"),
    ("bvns", LADDER, "np.cumsum([p_max / C] * C)"),
    ("bvns", LADDER, "np.arange(p_max / C, p_max + p_max / C / 2, p_max / C)"),
    ("bvns", "c * p_max / C", "round(c * p_max / C, 4)"),
    ("bvns", "coin_shake", "lambda y, p, rng: exact_shake(y, rng.binomial(len(y), p), rng)"),
    ("bvns", "coin_shake", "lambda y, p, rng: [bit ^ (random.random() < p) for bit in y]"),
    ("bvns", "", OWN_BVNS),
    ("bvns", "", OWN_BVNS.replace("< p", "< round(p, 4)")),
    ("interval", "2 * error", "1.96 * error"),
    ("interval", "2 * error", "stats.t.ppf(0.975, min(len(a), len(b)) - 1) * error"),
    ("interval", "2 * error", "stats.t.ppf(0.975, len(a) + len(b) - 2) * error"),
    ("interval", ", ddof=1", ""),
    (
        "interval",
        "difference - 2 * error, difference + 2 * error",
        "(difference + z * error for z in (-2, 2))",
    ),
    (
        "interval",
        "",
        """d = a.mean() - b.mean()
return stats.norm.interval(0.95, d, (a.var() / a.size + b.var() / b.size) ** 0.5)""",
    ),
    ("interval", "", "return stats.ttest_ind(a, b, equal_var=False).confidence_interval()"),
    (
        "interval",
        "difference - 2 * error, difference + 2 * error",
        "np.round(difference + error * np.array([-2, 2]), 1)",
    ),
    ("interval", "np.var(a, ddof=1)", "statistics.variance(a.tolist())"),
    ("interval", "", f"{SCIPYS_BOOTSTRAP}).confidence_interval"),
    ("interval", "", f"{SCIPYS_BOOTSTRAP}, method='basic', n_resamples=1000).confidence_interval"),
    ("interval", "", f"{RESAMPLED}(200)]\nreturn np.percentile(means, [2.5, 97.5])"),
    (
        "interval",
        "",
        f"np.random.seed(1)\na, b = sorted(a), sorted(b)\n{RESAMPLED}(1000)]\nreturn sorted(means)[25::949]",
    ),
    ("interval", "", f"{RESAMPLED}(500)]\nreturn a.mean() - b.mean() + np.std(means) * np.array([-2, 2])"),
    ("energy_matrix", "losses / 2", "np.triu(losses)"),
    ("energy_matrix", "", "return sparse.csr_array(np.diag(yields) - np.tril(losses))"),
    ("energy_matrix", "", "Q = -losses.astype(np.float32) / 2; np.fill_diagonal(Q, yields); return Q"),
    (
        "energy_matrix",
        "",
        "return np.eye(len(yields)) * yields - np.triu(losses) / 3 - np.tril(losses) * 2 / 3",
    ),
    ("count_penalty", "", "return (2 * np.tri(n) - (1 + 2 * k) * np.eye(n)).tolist()"),
    ("count_penalty", "", "return tuple([1 - 2 * k * (i == j) for j in range(n)] for i in range(n))"),
    ("count_penalty", "", "return 1 - 2 * k * np.identity(n, dtype=np.int8)"),
    ("spacing_penalty", "P[i, j] = 1", "P[i, j] = P[j, i] = 0.5"),
    ("spacing_penalty", "P[i, j] = 1", "P[j][i] += 1"),
    ("spacing_penalty", "return P", "return np.triu(P + P.T).astype(bool)"),
    (
        "spacing_penalty",
        "",
        "P = np.zeros((n, n)); at = np.array(pairs); P[at[:, 0], at[:, 1]] = 1; return P",
    ),
    ("spacing_penalty", "", "P = np.zeros((n, n)); i, j = zip(*pairs); P[i, j] = 1; return P"),
    ("spacing_penalty", "", "return sum(np.outer(np.eye(n)[i], np.eye(n)[j]) for i, j in pairs)"),
    ("spacing_penalty", "", "return sparse.coo_array(([1] * len(pairs), np.transpose(pairs)), (n, n))"),
    ("model", "weight * penalties", "weight * np.tril(penalties + np.triu(penalties, 1).T)"),
    ("model", "farm.n", "len(farm.yields)"),
    ("model", "return energy_matrix", "return np.float32(1) * energy_matrix"),
    (
        "best_plan",
        "",
        """plans = []
for weight in range(20, 101, 5):
    problem = bv.Problem.from_qubo(model(farm, weight), sense="max")
    plans += [bv.solve(problem, "bvns", iterations=100, seed=seed).x for seed in range(3)]
return max(filter(farm.is_feasible, plans), key=farm.energy).astype(bool).tolist()""",
    ),
    (
        "best_plan",
        "",
        """rng = np.random.default_rng(0)
x = best = farm.greedy()
for heat in np.linspace(5, 1, 15000):
    y = x.copy()
    y[[rng.choice(np.flatnonzero(x)), rng.integers(farm.n)]] = 0, 1
    if farm.is_feasible(y) and farm.energy(y) - farm.energy(x) > -heat * rng.exponential():
        x = y
        best = max(best, y, key=farm.energy)
return best""",
    ),
]
