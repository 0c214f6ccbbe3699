"""`@kernel`: numba's `njit`, with the options that every compiled function here shares."""

import gc
import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numba
from numba.core import event

from . import private

NOTICE = "bvns: compiling the solver for this machine. It takes some seconds, and is kept for next time."
SAME_NOTICE_SECONDS = 2  # kernels that compile this soon after each other share one notice

OPTIONS: dict[str, Any] = {
    "nogil": True,  # so that threads search in parallel
    "error_model": "numpy",  # no test for division by zero
    "forceinline": True,  # a call from one kernel to another costs nothing
}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first call. A kernel takes arrays and scalars, and cannot allocate."""
    options: dict[str, Any] = OPTIONS | private.options()
    with _jit_enabled():
        compiled: Any = numba.njit(function, **options)
    compiled.is_bvns_kernel = True
    private.keep_on_disk(compiled)
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """A kernel that only other kernels call. It is compiled as a part of them, which is quicker."""
    with _jit_enabled():
        return numba.njit(function, inline="always")


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """Vector instructions have no Python form, so NUMBA_DISABLE_JIT is for the user's own functions."""
    config: Any = numba.config
    disabled = config.DISABLE_JIT
    config.DISABLE_JIT = False
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects, and looking them over slows it."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class WhileCompiling(event.Listener):
    """numba tells this when it starts and ends compiling a function, which it does one thread at a time."""

    def __init__(self) -> None:
        self.in_progress: list[ExitStack] = []  # a kernel compiles those that it calls
        self.last_ended = float("-inf")

    def on_start(self, compiling: event.Event) -> None:
        if not _is_kernel(compiling):
            return
        if not self.in_progress and time.monotonic() - self.last_ended > SAME_NOTICE_SECONDS:
            _announce()
        settings = ExitStack()
        settings.enter_context(_jit_enabled())
        settings.enter_context(_no_garbage_collection())
        self.in_progress.append(settings)

    def on_end(self, compiling: event.Event) -> None:
        if _is_kernel(compiling):
            self.in_progress.pop().close()
            self.last_ended = time.monotonic()


def _is_kernel(compiling: event.Event) -> bool:
    return hasattr(compiling.data["dispatcher"], "is_bvns_kernel")


def _announce() -> None:
    """Print the notice on stderr. A notebook shows that stream in red, so there it goes to stdout."""
    # A pool's workers would each repeat the notice, and a notebook would show their stderr in red too.
    if os.environ.get("BVNS_QUIET") or multiprocessing.parent_process():
        return
    if _goes_to_notebook(sys.stderr):
        # A check that captures stdout would take the notice for something that the student had printed.
        if _goes_to_notebook(sys.stdout):
            print(NOTICE, flush=True)
    elif sys.stderr:  # With no stderr, `print` would use stdout.
        print(NOTICE, file=sys.stderr, flush=True)


def _goes_to_notebook(stream: object) -> bool:
    iostream = sys.modules.get("ipykernel.iostream")
    return iostream is not None and isinstance(stream, iostream.OutStream)


listener = WhileCompiling()
event.register("numba:compile", listener)
