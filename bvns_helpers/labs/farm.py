"""The wind farm of lab 3. Its numbers are made up, and its wakes are a cartoon of real ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..plots import VERMILION

Plan = np.ndarray | Sequence[int]  # a bit for each site: 1 if a turbine stands there

SIDE = 8  # The sites form a square grid with this many along each side.
PLACES = np.array([(east, north) for north in range(SIDE) for east in range(SIDE)])
TURBINES = 10

HILLS = 3
HILL_SPREAD = 8  # At this squared distance, a hill has 1 / e of its height.
YIELD_ON_THE_FLAT = 70
BONUS_AT_THE_TOP = 30

STRONGEST_WAKE = 40
WAKE_LENGTH = 5  # At this distance along the wind, a wake has 1 / e of its strength.
WAKE_WIDTH = 0.6  # A wake is this wide at the turbine.
WAKE_WIDENING = 0.25  # It widens by this much per step along the wind.


@dataclass
class Farm:
    yields: np.ndarray  # yields[i] is the energy of a turbine that stands alone on site i.
    losses: np.ndarray  # losses[i, j], like losses[j, i], is what turbines on i and j lose between them.
    pairs: list[tuple[int, int]]  # The sites of each pair are too close for both to be used.
    k: int  # the number of turbines to build

    @classmethod
    def survey(cls, seed: int) -> "Farm":
        """A grid of sites on three hills, in a wind from the west."""
        hills = np.random.default_rng(seed).uniform(1, SIDE - 2, (HILLS, 2))
        squared_distances = ((PLACES[:, None] - hills) ** 2).sum(axis=-1)
        height = np.exp(-squared_distances / HILL_SPREAD).sum(axis=1)
        yields = YIELD_ON_THE_FLAT + BONUS_AT_THE_TOP * height / height.max()

        along, across = np.abs(PLACES[:, None] - PLACES).T  # These are distances along and across the wind.
        width = WAKE_WIDTH + WAKE_WIDENING * along
        losses = STRONGEST_WAKE * np.exp(-along / WAKE_LENGTH - (across / width) ** 2)
        np.fill_diagonal(losses, 0)

        adjacent = np.maximum(along, across) == 1
        pairs = [pair for pair in combinations(range(len(PLACES)), 2) if adjacent[pair]]
        return cls(np.rint(yields).astype(int), np.rint(losses).astype(int), pairs, TURBINES)

    @property
    def n(self) -> int:
        return len(self.yields)

    def energy(self, x: Plan) -> int:
        """What the turbines of plan x yield, less what each pair of them loses."""
        built = np.flatnonzero(x)
        lost = sum(self.losses[pair] for pair in combinations(built, 2))
        return int(self.yields[built].sum() - lost)

    def crowded(self, x: Plan) -> list[tuple[int, int]]:
        """The pairs of turbines that stand too close."""
        return [(i, j) for i, j in self.pairs if x[i] and x[j]]

    def is_feasible(self, x: Plan) -> bool:
        """Whether plan x keeps both rules."""
        return bool(np.count_nonzero(x) == self.k) and not self.crowded(x)

    def greedy(self) -> np.ndarray:
        """Build one turbine at a time, each on the allowed site where it adds the most energy."""
        x = np.zeros(self.n, dtype=int)
        alone = np.eye(self.n, dtype=int)  # Row i is the plan with site i alone.
        for _ in range(self.k):
            one_more = x + alone[x == 0]
            allowed = [plan for plan in one_more if not self.crowded(plan)]
            x = max(allowed, key=self.energy).copy()
        return x

    def draw(self, x: Plan, title: str, *, ax: Axes | None = None) -> Axes:
        """Windier sites are darker. An orange line joins turbines that stand too close."""
        ax = ax or plt.gca()
        ax.imshow(self.yields.reshape(SIDE, SIDE), origin="lower", cmap="Blues", vmin=65, vmax=120)
        for pair in self.crowded(x):
            ax.plot(*PLACES[list(pair)].T, color=VERMILION, linewidth=2.5)
        east, north = PLACES[np.flatnonzero(x)].T
        ax.scatter(east, north, marker="2", s=320, color="black", linewidths=2, zorder=3)
        verdict = "feasible" if self.is_feasible(x) else "breaks a rule"
        ax.set_title(f"{title}: energy {self.energy(x)}\n{len(east)} turbines, {verdict}")
        ax.set(xticks=[], yticks=[], xlabel="wind →")
        return ax
