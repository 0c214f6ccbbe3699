"""Seeds and digests that are the same in every process, so that an experiment can resume."""

import dis
import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

# Letters only: a spreadsheet would read a digest such as 1234e567 as a number.
LETTERS = str.maketrans("0123456789abcdef", "abcdefghijklmnop")
CONSTANTS = (bool, int, float, complex, str, bytes, tuple, frozenset, np.generic, type(None))
CONTAINERS = (list, dict, set, np.ndarray)
WRITERS = ("append", "extend", "insert", "add", "update", "setdefault", "pop", "remove", "clear")


def run_seed(seed: int, instance: str, method: str, run: int) -> int:
    """31 bits that depend on these four alone, and fit any solver's seed."""
    text = ascii((seed, instance, method, run))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big") >> 1


def digest(thing: Any) -> str:
    return hashlib.sha256(ascii(_describe(thing, ())).encode()).hexdigest()[:8].translate(LETTERS)


def _describe(thing: Any, parents: tuple[int, ...]) -> Any:
    """Nested lists of plain values, with no memory address, file name or line number in them."""
    if id(thing) in parents:
        return "itself"
    describe = partial(_describe, parents=(*parents, id(thing)))
    if isinstance(thing, np.ndarray | np.generic):
        return describe(thing.tolist())
    if isinstance(thing, list | tuple):
        return [describe(item) for item in thing]
    if isinstance(thing, Mapping | set | frozenset):
        return sorted(ascii(describe(item)) for item in getattr(thing, "items", lambda: thing)())
    if isinstance(thing, CONSTANTS):
        return thing
    if isinstance(thing, partial):
        return describe([thing.func, thing.args, thing.keywords])
    if isinstance(thing, MethodType):
        return describe([thing.__func__, thing.__self__])
    if isinstance(thing, CodeType):
        return describe([thing.co_code, thing.co_consts, thing.co_names])
    if isinstance(thing, FunctionType):
        inner = getattr(thing, "__wrapped__", None)
        return describe([thing.__code__, thing.__defaults__, thing.__kwdefaults__, inner, _context(thing)])
    if hasattr(thing, "py_func"):  # compiled by numba
        return describe(thing.py_func)
    if hasattr(thing, "__qualname__"):
        return thing.__qualname__
    if hasattr(thing, "__array__"):  # a DataFrame, whose text would be cut short
        return describe(np.asarray(thing))
    if not callable(thing) and " at 0x" not in repr(thing):
        return repr(thing)
    fields = {
        name: v for name, v in getattr(thing, "__dict__", {}).items() if isinstance(v, (*CONSTANTS, dict))
    }
    return describe([type(thing), type(thing).__call__ if callable(thing) else None, fields])


def _context(function: FunctionType) -> dict[str, Any]:
    """The data and neighbouring functions that a function reads from outside itself.

    What it writes to is left out: that is a log or a counter, not a setting.
    """
    steps = list(_instructions(function.__code__))
    names = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    found = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            found[name] = cell.cell_contents
    for at, step in enumerate(steps):
        if step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
            found.pop(step.argval, None)
        elif step.opname in ("LOAD_GLOBAL", "LOAD_DEREF") and isinstance(found.get(step.argval), CONTAINERS):
            after = steps[at + 1 : at + 3]
            if after[0].argval in WRITERS or after[-1].opname in ("STORE_SUBSCR", "COPY"):
                del found[step.argval]  # log.append(x), log[key] = x or log[key] += 1

    def counts(value: Any) -> bool:
        neighbour = callable(value) and getattr(value, "__module__", None) == function.__module__
        return neighbour or isinstance(value, (*CONSTANTS, *CONTAINERS, partial))

    return {name: value for name, value in found.items() if counts(value)}


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
