"""Call a student's function safely, although it may raise, print, change its input or never end."""

import builtins
import dis
import inspect
import io
import sys
import traceback
from bdb import BdbQuit
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from copy import deepcopy
from dataclasses import is_dataclass
from itertools import pairwise
from types import CodeType
from typing import Any

import numpy as np

from .answers import as_builtin
from .guard import WorkCounter, WorkLimitExceeded, counting_work

Case = dict[str, Any]  # A case holds the arguments of one call, by name and in order.

ALLOWANCE = 2_500_000  # One call may run this many lines of the student's Python.

# These limits keep a report short.
LONG_ARGUMENT = 600  # An argument of this many characters or more is left out.
LONGEST_QUOTE = 200  # A result or a printed line is cut to this many characters.
MOST_PRINTED_LINES = 10


class NotRight(BaseException):
    """The answer is wrong, and the message says how.

    This is not an Exception, so that an `except Exception` in the student's code does not catch it.
    """


class Endless(NotRight):
    """The call used up its allowance of work."""


class ReturnedNone(NotRight):
    """The function has a `return` with a value, but on this case it returned None."""


class NoKeyboard(BaseException):
    """The debugger or the student's code called input(), which cannot read what is typed here."""


class NotDone(Exception):
    """The answer is still the worksheet's `...`."""


class Attempt:
    """A student's answer. Calling it runs their function on a case, which is kept for the report."""

    def __init__(self, name: str, answer: Any) -> None:
        self.name = name
        self.answer = answer
        self.notebook = notebook_of(answer)
        self.case: Case = {}
        self.printed = io.StringIO()
        self.allowance_factor = 1.0  # A check may scale ALLOWANCE to suit its task.

    def __call__(self, **case: Any) -> Any:
        if not callable(self.answer):
            raise NotRight(
                f"Pass the function itself, without calling it: {self.name}, not {self.name}(...)."
            )
        self.case = case
        self.printed = io.StringIO()
        copies = {name: deepcopy(value) if is_data(value) else value for name, value in case.items()}
        result = self._run(copies)
        if result is ...:
            raise NotDone
        check_unchanged(case, copies)
        if result is None and can_return_a_value(self.answer):
            raise ReturnedNone(
                "It returned None. Either it reached its end without coming to a `return`, "
                "or the value after `return` was None."
            )
        if result is None:
            raise NotRight("It returned None, as a function does without a `return` that gives a value.")
        return result

    def last_call(self) -> list[str]:
        """Return the lines of a report that show the last case, and what the function printed on it."""
        if not self.case:
            return []
        arguments = []
        for name, value in self.case.items():
            text = as_text(value)
            if 0 < len(text) < LONG_ARGUMENT:
                arguments.append(f"    {name} = {text}")
        call = f"Calling {self.name}({', '.join(self.case)})"
        lines = [f"{call} with" if arguments else f"{call}:", *arguments]
        for line in self.printed.getvalue().splitlines()[:MOST_PRINTED_LINES]:
            lines.append(f"It printed: {line[:LONGEST_QUOTE]}")
        return lines

    @contextmanager
    def keeping_last_call(self) -> Iterator[None]:
        """Let a check make more calls to find advice, while the report still shows the call that failed."""
        case = self.case
        printed = self.printed
        try:
            yield
        finally:
            self.case = case
            self.printed = printed

    def notes_on_global_data(self) -> list[str]:
        """Return a line for each town, farm or matrix that the function reads from a global variable."""
        if not inspect.isfunction(self.answer):
            return []
        lines = []
        for name in sorted(set(globals_read(self.answer.__code__))):
            value = self.notebook.get(name)
            is_matrix = isinstance(value, np.ndarray) and value.ndim == 2
            if is_matrix or type(value).__name__ in ("Town", "Farm"):
                lines.append(f"It reads the notebook's `{name}`, but the check brings data of its own.")
        return lines

    def _run(self, case: Case) -> Any:
        screen = sys.stdout

        def show_the_debugger() -> None:
            sys.stdout = screen

        counter = WorkCounter(
            self.notebook, self.allowance_factor * ALLOWANCE, on_breakpoint=show_the_debugger
        )
        try:
            with checking_input(), redirect_stdout(self.printed), counting_work(counter):
                return self.answer(*case.values())
        except WorkLimitExceeded as stop:
            lines = ["It was still running when the check stopped it.", *self._where(stop)]
            raise Endless("\n".join(lines)) from None
        except (Exception, SystemExit) as error:
            if is_debugger_quit(error):
                raise BdbQuit from None
            lines = [f"It raised {type(error).__name__}: {error}", *self._where(error), *advice_on(error)]
            raise NotRight("\n".join(lines)) from None

    def _where(self, error: BaseException) -> list[str]:
        """Quote the last of the student's own lines in the traceback, if there is one."""
        frames = traceback.walk_tb(error.__traceback__)
        own = [(frame, line) for frame, line in frames if frame.f_globals is self.notebook]
        last = traceback.StackSummary.extract(own[-1:])
        return [f"in {place.name}, at: {place.line or f'line {place.lineno}'}" for place in last]


@contextmanager
def checking_input() -> Iterator[None]:
    """Raise NoKeyboard if input() fails inside the block, even if the student's code catches the error.

    In a browser that got the lab over plain http, input() raises or returns None.
    """
    real_input = builtins.input
    has_failed = False

    def checked_input(prompt: object = "", /) -> str:
        nonlocal has_failed
        try:
            line = real_input(prompt)
        except EOFError:  # This is Ctrl-D, with which one may leave the debugger.
            raise
        except Exception:
            line = None
        if not isinstance(line, str):
            has_failed = True
            raise NoKeyboard
        return line

    builtins.input = checked_input
    try:
        yield
    finally:
        builtins.input = real_input
        if has_failed:
            raise NoKeyboard


def is_debugger_quit(error: BaseException) -> bool:
    """Say whether the student left the debugger. From Python 3.14, its `quit` may call sys.exit()."""
    last_frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
    is_exit_in_pdb = isinstance(error, SystemExit) and last_frame.f_globals.get("__name__") == "pdb"
    return isinstance(error, BdbQuit) or is_exit_in_pdb


def can_return_a_value(answer: Any) -> bool:
    """Return False only if it is certain that every `return` in the function gives None."""
    if not inspect.isfunction(answer):
        return True
    for before, step in pairwise(dis.get_instructions(answer)):
        follows_none = before.opname == "LOAD_CONST" and before.argval is None and not step.is_jump_target
        if step.opname == "RETURN_VALUE" and not follows_none:
            return True
        if step.opname == "RETURN_CONST" and step.argval is not None:  # Python 3.12 and 3.13 have this.
            return True
    return False


def notebook_of(answer: Any) -> dict[str, Any]:
    """Return the notebook's global variables, by which we tell the student's code from a library's."""
    function = inspect.unwrap(getattr(answer, "func", answer))  # Look inside a partial or a decorator.
    return getattr(function, "__globals__", vars(sys.modules["__main__"]))


def globals_read(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):  # This is a comprehension or an inner function.
            yield from globals_read(constant)


def advice_on(error: BaseException) -> Iterator[str]:
    """Explain the few errors that beginners meet most often."""
    if "ellipsis" in str(error).lower() and "valid indices" not in str(error):
        yield "A `...` is still there: in this task, or in an earlier one that it calls."
    if type(error) is NameError:
        yield advice_on_name(error)
    if isinstance(error, AttributeError) and isinstance(error.obj, np.random.Generator):
        yield "`rng` is NumPy's generator. It has random, integers, choice and permutation."
    last_frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
    if "not callable" in str(error) and not callable(last_frame.f_locals.get("shake", print)):
        yield "`shake` is not a function here. To pass a function, write its name with no brackets after it."


def advice_on_name(error: NameError) -> str:
    return (
        f"Python does not know `{error.name}`. If a cell above defines or imports it, run the cells above "
        "first: choose Run > Run All Above Selected Cell. Then run this cell again."
    )


def check_unchanged(case: Case, copies: Case) -> None:
    for name, original in case.items():
        if copies[name] is not original and contents(copies[name]) != contents(original):
            raise NotRight(
                f"It changed its input `{name}` in place, and the caller still needs the original.\n"
                "Work on a .copy(). Neither `y = x` nor `y = x[:]` copies a NumPy array."
            )


def is_data(value: object) -> bool:
    """Say whether an argument can be copied and shown, unlike a generator, a function or a town."""
    return isinstance(value, np.ndarray | list | int | float) or is_dataclass(value)


def contents(value: object) -> object:
    """Convert an argument to Python's own numbers and lists, which == compares as a whole."""
    if is_dataclass(value):
        return [as_builtin(part) for part in vars(value).values()]
    return as_builtin(value)


def as_text(value: object) -> str:
    """Write an argument as a report shows it. The text is empty if the argument is not data."""
    if is_dataclass(value):
        return ", ".join(f"{name} {as_text(part)}" for name, part in vars(value).items())
    if is_data(value):
        return repr(as_builtin(value))
    return ""
