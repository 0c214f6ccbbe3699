"""Suggestions for a misspelt name."""

from collections.abc import Iterable
from difflib import get_close_matches

# A slip of the fingers is this like its word. Another option is not: num_sweeps has 0.63 with num_reads.
TYPO = 0.8


def did_you_mean(name: object, known: Iterable[str], most: int = 1, likeness: float = 0.6) -> str:
    """A sentence to append to an error, with its leading space; or "", if no known name is close."""
    by_lower_case = {each.lower(): each for each in known}
    close = get_close_matches(str(name).lower(), by_lower_case, n=most, cutoff=likeness)
    if not close:
        return ""
    return f" Did you mean {' or '.join(repr(by_lower_case[each]) for each in close)}?"
