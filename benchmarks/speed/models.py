"""Problems with rules, written as penalties. Each generator returns a matrix to minimise and its offset."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.csgraph import connected_components

import bvns_helpers as bv


class Formulation(NamedTuple):
    """x'Cx, and the penalties x'Rx + constant, which are 0 where the rules are kept."""

    costs: np.ndarray
    rules: np.ndarray
    constant: float = 0
    optimum: float | None = None  # from an exact method, or known by construction

    def problem(self, stiffer: int = 1, unit: float = 1, shuffled: bool = False) -> bv.Problem:
        """`unit` scales the costs alone, so a fraction leaves no common divisor with the penalties."""
        Q = unit * self.costs + stiffer * self.rules
        order = np.random.default_rng(0).permutation(len(Q)) if shuffled else np.arange(len(Q))
        return bv.Problem.from_qubo(Q[np.ix_(order, order)], "min", stiffer * self.constant)


def squared(A: np.ndarray, b: np.ndarray | int, penalty: int) -> tuple[np.ndarray, int]:
    """penalty * |Ax - b|^2."""
    A, b = sparse.csr_array(A.astype(np.int64)), np.broadcast_to(b, len(A))
    return penalty * ((A.T @ A).toarray() - 2 * np.diag(b @ A)), penalty * int(b @ b)


def one_per_row(rows: int, columns: int) -> np.ndarray:
    return np.kron(np.eye(rows), np.ones(columns))


def one_per_row_and_column(n: int) -> np.ndarray:
    return np.vstack([one_per_row(n, n), np.kron(np.ones(n), np.eye(n))])


def slack_bits(most: int) -> np.ndarray:
    """Weights whose sums are 0 to `most`."""
    powers = 2 ** np.arange(int(most).bit_length() - 1)
    return np.append(powers, most - powers.sum())


def exact(costs: np.ndarray, A: np.ndarray, low: object, high: object) -> np.ndarray:
    """The cheapest bits with low <= Ax <= high, by SciPy's branch and cut."""
    rules, options = optimize.LinearConstraint(A, low, high), {"mip_rel_gap": 0}
    return optimize.milp(costs, constraints=rules, integrality=1, bounds=(0, 1), options=options).x.round()


def quadratic_assignment(A: np.ndarray, B: np.ndarray) -> Formulation:
    penalty = min(A.sum(axis=1).max() * B.max(), B.sum(axis=1).max() * A.max())
    return Formulation(np.kron(A, B), *squared(one_per_row_and_column(len(A)), 1, int(penalty)))


def random_assignment(n: int, seed: int, grid_width: int = 0) -> Formulation:
    """Uniform flows and distances; or sparse flows between the places of a grid."""
    rng = np.random.default_rng(seed)
    A, B = (upper + upper.T for upper in np.triu(rng.integers(100, size=(2, n, n)), 1))
    if grid_width:
        places = np.array(np.divmod(np.arange(n), grid_width)).T
        A, B = np.abs(places[:, None] - places).sum(axis=2), np.maximum(B - 40, 0) // 6
    return quadratic_assignment(A, B)


def tour(n: int, seed: int) -> Formulation:
    """Random cities in a square; a bit for each stop and city."""
    cities = 1000 * np.random.default_rng(seed).random((n, 2))
    distance = np.linalg.norm(cities[:, None] - cities, axis=2).round().astype(int)
    costs = np.kron(np.roll(np.eye(n, dtype=int), 1, axis=1), distance)
    return Formulation(costs, *squared(one_per_row_and_column(n), 1, distance.max()), shortest_tour(distance))


def shortest_tour(distance: np.ndarray) -> int:
    """Two roads at each city, then forbid each loop that misses a city, until there is none."""
    n = len(distance)
    u, v = np.triu_indices(n, 1)
    rules = [((u == city) | (v == city), 2, 2) for city in range(n)]
    while True:
        used = exact(distance[u, v], *map(np.array, zip(*rules, strict=True))) > 0
        roads = sparse.coo_array((used[used], (u[used], v[used])), shape=(n, n))
        loops, loop = connected_components(roads, directed=False)
        if loops == 1:
            return int(distance[u, v] @ used)
        rules += [((loop[u] == k) & (loop[v] == k), 0, (loop == k).sum() - 1) for k in range(loops)]


def with_slack(
    costs: np.ndarray, A: np.ndarray, most: np.ndarray, penalty: int, one_hot: int = 0
) -> Formulation:
    """Linear costs under Ax <= most. With `one_hot`, each run of that many bits holds exactly one 1."""
    chosen = one_per_row(len(costs) // one_hot, one_hot) if one_hot else np.zeros((0, len(costs)))
    rules, ones = np.vstack([A, chosen]), np.ones(len(chosen), dtype=int)
    optimum = costs @ exact(costs, rules, np.r_[0 * most, ones], np.r_[most, ones])
    slack = sparse.block_diag([slack_bits(limit)[None] for limit in most]).toarray()
    rules = np.hstack([rules, np.pad(slack, [(0, len(chosen)), (0, 0)])])
    diagonal = np.diag(np.pad(costs, (0, slack.shape[1])))
    return Formulation(diagonal, *squared(rules, np.r_[most, ones], penalty), int(optimum))


def knapsack(n: int, seed: int, limits: int = 1, correlated: bool = False) -> Formulation:
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 101, (limits, n))
    values = weights[0] + rng.integers(0, 21, n) if correlated else rng.integers(1, 101, n)
    return with_slack(-values, weights, weights.sum(axis=1) // rng.integers(2, 5), int(values.max()) + 1)


def loaded_machines(jobs: int, machines: int, seed: int) -> Formulation:
    """The generalised assignment problem: each job goes to one machine, and each machine has a capacity."""
    rng = np.random.default_rng(seed)
    costs, sizes = rng.integers(10, 51, jobs * machines), rng.integers(5, 26, jobs * machines)
    loads = np.kron(np.ones(jobs, dtype=int), np.eye(machines, dtype=int)) * sizes
    return with_slack(costs, loads, 8 * loads.sum(axis=1) // (10 * machines), 200, one_hot=machines)


def portfolio(assets: int, periods: int, most: int, seed: int) -> Formulation:
    """Long and short lots over time, with risk and trading costs, a limit on cash and one on lots held."""
    rng, side = np.random.default_rng(seed), np.tile([1, -1], 3 * assets)
    asset, slack = np.arange(6 * assets) // 6, [slack_bits(15), slack_bits(63)]
    factors = rng.normal(1, 0.7, (assets, 3))[asset] * side[:, None]
    width, lots = len(side) + 10, np.arange(len(side))
    costs = np.zeros((periods, width, periods, width), dtype=int)
    for t in range(periods):
        costs[t, : len(side), t, : len(side)] = (5 * factors @ factors.T).round()
        costs[t, lots, t, lots] += 200 - side * rng.normal(0, 1500, assets).astype(int)[asset]
        costs[t - 1, lots, t, lots] -= 200 * (t > 0)
    rules = np.hstack([[side, side**2], sparse.block_diag([bits[None] for bits in slack]).toarray()])
    penalties = squared(np.kron(np.eye(periods), rules), np.tile([10, most], periods), 10**7)
    return Formulation(costs.reshape(periods * width, -1), *penalties)


def random_graph(n: int, density: float, seed: int) -> np.ndarray:
    return np.triu(np.random.default_rng(seed).random((n, n)) < density, 1).astype(int)


def independent_set(edges: np.ndarray, optimum: int | None = None) -> Formulation:
    return Formulation(-np.eye(len(edges), dtype=int), 2 * edges, 0, optimum)


def hidden_set(groups: int, size: int, seed: int) -> Formulation:
    """Cliques with random edges between pairs of them, which spare one node of each: Xu's Model RB."""
    rng = np.random.default_rng(seed)
    edges, hidden = np.zeros((groups, size, groups, size), dtype=bool), rng.integers(size, size=groups)
    for _ in range(int(2.78 * groups * np.log(groups))):
        a, b = np.sort(rng.choice(groups, 2, replace=False))
        edges[a, :, b] |= rng.random((size, size)) < 0.25
        edges[a, hidden[a], b, hidden[b]] = False
    edges[range(groups), :, range(groups)] = True
    return independent_set(np.triu(edges.reshape(groups * size, -1), 1).astype(int), -groups)


def colouring(n: int, colours: int, density: float, seed: int) -> Formulation:
    """The fewest edges with both ends alike."""
    clashes = np.kron(random_graph(n, density, seed), np.eye(colours, dtype=int))
    return Formulation(clashes, *squared(one_per_row(n, colours), 1, 2))


def bisection(n: int, density: float, seed: int) -> Formulation:
    edges = random_graph(n, density, seed)
    degrees = (edges + edges.T).sum(axis=1)
    return Formulation(np.diag(degrees) - 2 * edges, *squared(np.ones((1, n)), n // 2, degrees.max() // 2))


def choose(k: int, n: int, seed: int) -> Formulation:
    """The k of n that differ most, in sum over their pairs."""
    differences = np.triu(np.random.default_rng(seed).integers(0, 101, (n, n)), 1)
    return Formulation(-differences, *squared(np.ones((1, n)), k, 100 * k))


def partition(n: int, seed: int) -> Formulation:
    """Numbers, some of which add up to half of the total. The value is the square of the miss."""
    numbers = np.random.default_rng(seed).integers(1, 10**5, n)
    return Formulation(np.zeros((n, n), dtype=int), *squared(numbers[None], numbers.sum() // 2, 1))
