"""What a command gives back to the terminal: text that is safe to show, and an exit status."""

import io
import sys
from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_COMMAND_LINE = 2
    # As a shell reports them: 128 plus the number of the signal.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def escape_what_the_output_lacks() -> None:
    """On Windows a pipe or a file has only a code page's characters. Standard error escapes the others."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def print_escaped(message: str, *, to_stderr: bool = False) -> None:
    """Print text from a file, whose characters the terminal might obey or be unable to show."""
    stream = sys.stderr if to_stderr else sys.stdout
    printable = "".join(map(_escaped, message))
    encoding = stream.encoding or "utf-8"
    print(printable.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def _escaped(character: str) -> str:
    return character if character.isprintable() else repr(character).strip("'")
