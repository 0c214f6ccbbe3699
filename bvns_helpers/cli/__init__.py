"""The `bvns` command.

Each subcommand is a module with `add_arguments(parser)` and `run(arguments) -> Status`, and its docstring is
its help. It imports the heavy libraries only once it runs, so that `--help` answers at once.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from . import fetch, listing, reproduce, solve
from .terminal import Status, escape_what_the_output_lacks, print_escaped

COMMANDS = {
    "reproduce": (reproduce, "rerun the paper's experiment and print its tables beside ours"),
    "solve": (solve, "solve one file or named instance"),
    "list": (listing, "show the benchmark instances and which are at hand"),
    "fetch": (fetch, "download the instances that cannot be generated"),
}


class Parser(argparse.ArgumentParser):
    """Reports a malformed command line in one line, without the usage."""

    def error(self, message: str) -> NoReturn:
        self.exit(Status.BAD_COMMAND_LINE, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. Each of its warnings and errors becomes one line on standard error."""
    escape_what_the_output_lacks()
    arguments = _parser().parse_args(argv)
    command, _ = COMMANDS[arguments.command]

    def complain(message: str) -> None:
        one_line = " ".join(message.split())
        print_escaped(f"bvns {arguments.command}: {one_line}", to_stderr=True)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            status = command.run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # as in `bvns list | head`; Python would complain again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.BROKEN_PIPE
    except KeyboardInterrupt:
        complain("interrupted")
        return Status.INTERRUPTED
    except (ValueError, OSError, RuntimeError, MemoryError) as error:
        complain(str(error).strip() or repr(error))
        return Status.FAILED


def _parser() -> Parser:
    parser = Parser(prog="bvns", description="VNS and B-VNS for QUBO and max-cut problems.")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (command, summary) in COMMANDS.items():
        command.add_arguments(subparsers.add_parser(name, help=summary, description=command.__doc__))
    return parser
