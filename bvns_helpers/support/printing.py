"""Printing where the output lacks some characters. On Windows, a pipe or a file has only a code page's."""

import sys

# The marks of the labs' verdicts. Any other missing character is written as an escape.
STAND_INS = {"✓": "+", "✗": "x", "○": "o"}


def print_safely(*parts: str, sep: str = " ") -> None:
    """`print`, which never fails for want of a character."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print("".join(_writable(character, encoding) for character in sep.join(parts)))


def _writable(character: str, encoding: str) -> str:
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        return STAND_INS.get(character) or character.encode("ascii", "backslashreplace").decode()
    return character
