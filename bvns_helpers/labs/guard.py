"""Stop a student's function that never ends.

The guard counts work and never reads a clock, so a slow computer gives the same verdict as a fast one.
Each line of the student's own code costs one unit of work. Lines inside a library are not counted, so a
library runs at full speed. A loop of slow library calls would then take very long to stop, so each of the
slow functions that the labs use has a fixed cost per call.
"""

import dis
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from numbers import Real
from types import BuiltinFunctionType, CodeType, FrameType
from typing import Any

# Each cost is roughly the number of lines of Python that would take as long as one call.
COST_PER_CALL = {
    "Farm.crowded": 30,
    "Farm.energy": 30,
    "Farm.is_feasible": 30,
    "Farm.survey": 2000,
    "Problem.from_qubo": 2000,
    "ScriptedTown.descend": 200,
    "ScriptedTown.value": 100,
    "ScriptedTown.watch.<locals>.watched": 200,  # This is the wrapper round a shake.
    "Town.descend": 2000,
    "Town.value": 50,
    "array2string": 100,  # NumPy calls this to print an array.
}
# The cost of a call of `solve` depends on the iterations or the seconds that it is given.
SOLVE_SETUP_COST = 3000
COST_PER_ITERATION = 60
COST_PER_ITERATION_WITHOUT_NUMBA = 2400
COST_PER_SECOND = 600_000
ASSUMED_SECONDS = 0.5  # A solve that is given no limit is assumed to take this long.
MAX_SEARCH_COST = 6_000_000  # A solve with huge limits may still end early, by reaching its target.


class WorkLimitExceeded(BaseException):
    """The student's function has done more work than one call is allowed.

    This is not an Exception, so that an `except Exception` in the student's code does not catch it.
    """


class WorkCounter:
    """Counts down the work that one call of the student's function may still do.

    `notebook` holds the notebook's global variables. Code that runs with those globals is the student's,
    and all other code belongs to a library. `on_breakpoint` is called just before a debugger starts.
    """

    def __init__(self, notebook: dict[str, Any], allowance: float, on_breakpoint: Callable[[], None]) -> None:
        self.notebook = notebook
        self.remaining = allowance
        self.on_breakpoint = on_breakpoint

    def count_line(self) -> None:
        self.remaining -= 1
        if self.remaining < 0:
            raise WorkLimitExceeded

    def count_library_call(self, frame: FrameType) -> bool:
        """Subtract the cost of the call that begins in this frame. Return False if it costs nothing."""
        name = frame.f_code.co_qualname
        if name == "set_trace":  # breakpoint() calls this function to start the debugger.
            self.on_breakpoint()
        is_solve = name == "solve" and frame.f_globals.get("__name__") == "bvns_helpers.solver"
        cost = cost_of_solve(frame) if is_solve else COST_PER_CALL.get(name, 0)
        self.remaining -= cost
        return cost > 0


def cost_of_solve(frame: FrameType) -> float:
    """Estimate the cost of the call of `solve` that begins in this frame, from its arguments."""
    iterations = frame.f_locals.get("iterations")
    seconds = frame.f_locals.get("time_limit")
    if iterations is None and seconds is None:
        seconds = ASSUMED_SECONDS
    per_iteration = COST_PER_ITERATION if frame.f_globals["HAS_NUMBA"] else COST_PER_ITERATION_WITHOUT_NUMBA

    # A solve ends at the first limit that it reaches, so the cheapest limit decides the cost.
    search_cost: float = MAX_SEARCH_COST
    for limit, rate in [(iterations, per_iteration), (seconds, COST_PER_SECOND)]:
        if isinstance(limit, Real) and float(limit) >= 0:
            search_cost = min(search_cost, float(limit) * rate)
    return SOLVE_SETUP_COST + search_cost


if sys.version_info >= (3, 12):
    # sys.monitoring has six tool ids. This one is not reserved for debuggers, profilers and the like.
    TOOL_ID = 4

    @contextmanager
    def counting_work(counter: WorkCounter) -> Iterator[None]:
        """Count the work that is done inside the `with` block, using sys.monitoring.

        Once the allowance is used up, every line of the student's code raises WorkLimitExceeded. That
        includes the lines of a bare `except:`, so the student's code cannot catch the error and carry on.
        """
        monitoring = sys.monitoring
        events = monitoring.events

        def on_line(code: CodeType, line_number: int) -> object:
            if sys._getframe(1).f_globals is not counter.notebook:
                return monitoring.DISABLE  # Python will not report this line of a library again.
            counter.count_line()
            return None

        def on_jump(code: CodeType, source: int, target: int) -> object:
            """Count a backward jump as a line, because a loop written on one line never starts a new one."""
            if target > source or sys._getframe(1).f_globals is not counter.notebook:
                return monitoring.DISABLE
            counter.count_line()
            return None

        def on_call(code: CodeType, offset: int) -> object:
            return None if counter.count_library_call(sys._getframe(1)) else monitoring.DISABLE

        if monitoring.get_tool(TOOL_ID) is None:
            monitoring.use_tool_id(TOOL_ID, "the labs' checks")
        monitoring.register_callback(TOOL_ID, events.LINE, on_line)
        monitoring.register_callback(TOOL_ID, events.JUMP, on_jump)
        monitoring.register_callback(TOOL_ID, events.PY_START, on_call)
        monitoring.restart_events()
        try:
            monitoring.set_events(TOOL_ID, events.LINE | events.JUMP | events.PY_START)
            yield
        finally:
            monitoring.set_events(TOOL_ID, events.NO_EVENTS)

else:
    # `while True: pass` compiles to an instruction that jumps to itself, and so never starts a new line.
    JUMP_TO_ITSELF = bytes([dis.opmap["JUMP_BACKWARD"], 1])

    def counting_work(counter: WorkCounter) -> AbstractContextManager[None]:
        """Count the work that is done inside the `with` block, on Python 3.11.

        That version allows only one trace function at a time. If a debugger is using it, we leave it to
        the debugger, and count calls instead of lines.
        """
        has_debugger = sys.gettrace() is not None or not isinstance(sys.settrace, BuiltinFunctionType)
        return counting_calls(counter) if has_debugger else counting_lines(counter)

    @contextmanager
    def counting_calls(counter: WorkCounter) -> Iterator[None]:
        """Count each call and return in the student's code as a line, using a profile function.

        This cannot stop a loop that calls nothing, or a loop that has a bare `except:`.
        """

        def on_event(frame: FrameType, event: str, argument: object) -> None:
            if frame.f_globals is counter.notebook:
                counter.count_line()
            elif event == "call":
                counter.count_library_call(frame)

        profiler = sys.getprofile()
        try:
            sys.setprofile(on_event)
            yield
        finally:
            sys.setprofile(profiler)

    @contextmanager
    def counting_lines(counter: WorkCounter) -> Iterator[None]:
        """Count each line of the student's code, using a trace function."""

        def on_call(frame: FrameType, event: str, argument: object) -> Any:
            if frame.f_globals is not counter.notebook:
                counter.count_library_call(frame)
                return None
            frame.f_trace_opcodes = JUMP_TO_ITSELF in frame.f_code.co_code
            return on_line

        def on_line(frame: Any, event: str, argument: object) -> Any:
            try:
                if event in ("line", "opcode"):
                    counter.count_line()
            except WorkLimitExceeded:
                frame.f_trace = TraceRestarter(frame)
                raise
            return on_line

        class TraceRestarter:
            """Turns tracing back on, so that a bare `except:` in the student's loop cannot escape the guard.

            When a trace function raises, Python turns tracing off and clears the frame's `f_trace`. We
            store this object in `f_trace` just before that, so Python deletes it and runs its `__del__`.
            """

            def __init__(self, frame: Any) -> None:
                self.frame = frame

            def __del__(self) -> None:
                sys.settrace(on_call)
                self.frame.f_trace = on_line

        try:
            sys.settrace(on_call)
            yield
        finally:
            if sys.gettrace() is on_call:  # If breakpoint() has started a debugger, it must keep running.
                sys.settrace(None)
