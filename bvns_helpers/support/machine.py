"""How many cores there are to use, and which clock can time a short run."""

import os
import sys
import time
from collections.abc import Callable
from itertools import pairwise

FINE_TICK = 1e-5  # seconds
IN_BROWSER = sys.platform == "emscripten"  # where Python has no threads


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def choose_clock() -> Callable[[], float]:
    """The thread's CPU time, which stands still while it waits for a core, if that ticks finely enough.

    On Windows it ticks every 15.6 ms, which is longer than most runs. There the wall clock has to do.
    """
    if not hasattr(time, "thread_time"):  # as in a browser
        return time.perf_counter
    readings = [time.thread_time() for _ in range(1000)]
    if any(0 < later - earlier < FINE_TICK for earlier, later in pairwise(readings)):
        return time.thread_time
    return time.perf_counter


clock = choose_clock()
