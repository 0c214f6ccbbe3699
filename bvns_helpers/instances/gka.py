"""The QUBO problems of Glover, Kochenberger and Alidaee, from Pardalos and Rodgers' generator."""

from collections.abc import Iterator, Mapping
from math import floor

MODULUS = 2**31 - 1


def uniform_stream(state: int) -> Iterator[float]:
    while True:
        state = 16807 * state % MODULUS
        yield state / MODULUS


def gka_terms(recipe: Mapping[str, str]) -> list[tuple[int, int, int]]:
    """(i, j, q) for i <= j, from 0: the upper triangle of the symmetric matrix to minimise."""
    n, seed, density = int(recipe["n"]), int(recipe["seed"]), float(recipe["density"])
    diagonal = int(recipe["diagonal_low"]), int(recipe["diagonal_high"])
    coupling = int(recipe["coupling_low"]), int(recipe["coupling_high"])
    structure, values = uniform_stream(seed), uniform_stream(2 * seed)

    def draw(low: int, high: int) -> int:
        return floor(low + next(values) * (high - low + 1))

    terms = []
    for i in range(n):
        terms.append((i, i, draw(*diagonal)))
        terms += [(i, j, draw(*coupling)) for j in range(i + 1, n) if next(structure) < density]
    return terms
