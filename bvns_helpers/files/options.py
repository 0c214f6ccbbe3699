"""What the caller of `read` can settle, and the error that asks them to."""

from dataclasses import dataclass
from numbers import Integral

from ..problem.review import REPEATS

CHOICES: dict[str, tuple[object, ...]] = {
    "sense": ("min", "max"),
    "header": (True, False),
    "repeats": REPEATS,
    "decimal": (".", ","),
}


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read`. None leaves the matter to the file."""

    sense: str | None = None
    index: int | None = None
    header: bool | None = None
    repeats: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        _check_choice("sense", self.sense)
        _check_choice("header", self.header)
        _check_choice("repeats", self.repeats)
        _check_choice("decimal", self.decimal)
        if self.index is not None and (not isinstance(self.index, Integral) or self.index < 1):
            raise ValueError(f"index counts from 1, so it cannot be {self.index!r}")


class OptionNeeded(ValueError):
    """The file can be read once `option` is given. A hint tries each of the `values`."""

    def __init__(self, message: str, option: str, *values: object) -> None:
        super().__init__(message)
        self.option = option
        self.values = values or CHOICES[option]


def _check_choice(option: str, value: object) -> None:
    if value is not None and value not in CHOICES[option]:
        raise ValueError(f"{option} must be one of {', '.join(map(repr, CHOICES[option]))}, not {value!r}")
