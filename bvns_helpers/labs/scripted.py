"""A make-believe town whose descents end as a script says, so that a climb through it can be followed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .attempt import NotRight
from .comparing import is_plan, quoted

MASTS = 4000
START_VALUE = 100
LATER_VALUE = 90  # Every descent after those of the script ends at this value.
SHAKE_NAMES = ["exact_shake", "coin_shake"]


class TooManyDescents(NotRight):
    """A climb has gone on for far longer than its script needs."""


class Shake(NamedTuple):
    """This holds what is known of a shake whose plan was given to `descend`."""

    origin: int  # This is the number of the plan at which the shake began.
    distance: int
    name: str = ""  # The name and the strength are known only if the shake was watched.
    strength: Any = None


@cache
def plan(number: int) -> np.ndarray:
    """Plan 0 is the start, and plan k is where the k-th descent ends. They are unrelated."""
    return np.random.default_rng([number, MASTS]).integers(2, size=MASTS).astype(bool)


class ScriptedTown:
    """Stands in for a Town, with `value` and `descend`, and records the shakes that a climb makes.

    Its plans lie far apart, so we can tell which of them a shaken plan came from.
    """

    n = MASTS

    def __init__(self, values: Sequence[int], most_descents: int) -> None:
        self.values = [START_VALUE, *values, *[LATER_VALUE] * most_descents]
        self.most_descents = most_descents
        self.shakes: list[Shake] = []
        self.shaken: list[bytes] = []  # These are the plans that the shakes made.
        # Whenever an unchanged copy of a plan is descended, we note how many shakes came before it.
        self.unshaken: list[int] = []
        self._numbers = {plan(0).tobytes(): 0}  # This maps each plan so far to its number.
        self._ends: dict[bytes, int] = {}  # This maps a shaken plan to the end of its descent.
        self._watched: dict[bytes, tuple[str, Any]] = {}  # These shaken plans are yet to be descended.
        self._handed_out: np.ndarray | None = None  # This is the array that `descend` last returned.

    def value(self, x: ArrayLike) -> int:
        number = self.number_of(x)
        return 0 if number is None else self.values[number]

    def descend(self, x: ArrayLike) -> np.ndarray:
        """As in a real town, a local optimum stays where it is, and one plan always descends to one end."""
        key = as_bits(x).tobytes()
        if key in self._watched:
            end = self._follow(x, *self._watched.pop(key))
        elif key in self._numbers:
            end = self._numbers[key]
            if x is not self._handed_out:
                self.unshaken.append(len(self.shakes))
        elif key in self._ends:
            end = self._ends[key]
        else:
            end = self._follow(x)
        self._handed_out = plan(end).astype(int)
        return self._handed_out

    def _follow(self, x: ArrayLike, name: str = "", strength: Any = None) -> int:
        """Note a new shake, and give the number of the plan at which its descent ends."""
        if len(self.shakes) == self.most_descents:
            raise TooManyDescents
        bits = as_bits(x)
        distances = [np.count_nonzero(bits != plan(number)) for number in range(len(self.shakes) + 1)]
        origin = int(np.abs(np.subtract(distances, MASTS / 2)).argmax())  # unrelated plans differ in half
        self.shakes.append(Shake(origin, int(distances[origin]), name, strength))
        self.shaken.append(bits.tobytes())
        end = len(self.shakes)
        self._numbers[plan(end).tobytes()] = end
        self._ends[bits.tobytes()] = end
        return end

    def number_of(self, x: ArrayLike) -> int | None:
        """Return the number of plan x, or None if it is neither the start nor the end of a descent."""
        return self._numbers.get(as_bits(x).tobytes())

    def watch(self, name: str, shake: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap a shake so that it tells this town the strength behind each plan that it makes."""

        def watched(*arguments: Any, **named: Any) -> Any:
            shaken = shake(*arguments, **named)
            _, strength, *_ = signature(shake).bind(*arguments, **named).args
            if np.shape(shaken) == (MASTS,):
                self._watched[np.asarray(shaken, dtype=bool).tobytes()] = (name, strength)
            return shaken

        return watched

    @contextmanager
    def watching(self, notebook: dict[str, Any]) -> Iterator[None]:
        """Watch the student's own shakes inside the block. Otherwise a shake of 0 bits could not be seen."""
        own = {name: notebook[name] for name in SHAKE_NAMES if callable(notebook.get(name))}
        try:
            notebook.update({name: self.watch(name, shake) for name, shake in own.items()})
            yield
        finally:
            notebook.update(own)

    def summary(self) -> str:
        start, *ends = self.values[: len(self.shakes) + 1]
        return f"In the check's town the start was worth {start}, and the descents ended at {quoted(ends)}."


def as_bits(x: Any) -> np.ndarray:
    bits = np.asarray(x)
    if bits.shape != (MASTS,) or not is_plan(bits):
        raise ValueError(f"a plan of this town is {MASTS} bits, each 0 or 1, and not {quoted(x)}")
    return bits.astype(bool)
