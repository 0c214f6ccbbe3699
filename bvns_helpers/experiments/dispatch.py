"""Keeping runs in flight, on threads of our own or through any `concurrent.futures` executor."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from ..support.machine import IN_BROWSER, usable_cores
from .one_run import Outcome, make_pooled_run, make_run
from .plan import PlannedRun, runs_users_python
from .remote import Packer

POLL_SECONDS = 0.1  # an endless wait ignores Ctrl-C on Windows
RUNS_PER_WORKER = 2  # one under way and one queued, so that no worker waits for us


class Dispatcher:
    """Starts planned runs a few at a time. Once `stop` is set, those in this process give up."""

    def __init__(self, executor: Executor | None, workers: int | None, stop: threading.Event) -> None:
        self._owns_executor = executor is None
        if executor is None:
            self._workers = 1 if IN_BROWSER else workers or usable_cores()
            executor = ThreadPoolExecutor(self._workers)
        else:
            self._workers = workers or _count_workers(executor)
        self._executor = executor
        self._stop = stop
        self._packer = Packer()
        self._in_flight: dict[Future, PlannedRun] = {}
        self._landed: SimpleQueue[Future] = SimpleQueue()

    def outcomes(self, runs: Iterable[PlannedRun]) -> Iterator[tuple[PlannedRun, Outcome | Exception]]:
        """Each run as it ends, with its outcome or its exception."""
        waiting = deque(runs)
        while waiting or self._in_flight:
            if waiting and self._has_room_for(waiting[0]) and self._landed.empty():
                self._start(waiting.popleft())
                continue
            try:
                future = self._landed.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            run = self._in_flight.pop(future)
            outcome = _outcome_or_error(future)
            if outcome is None:  # the worker asks for the problem
                self._start(run, with_problem=True)
            else:
                yield run, outcome

    def close(self) -> list[tuple[PlannedRun, Outcome]]:
        """Stop what is in flight, and return the runs that had finished meanwhile."""
        self._stop.set()
        finished = [(run, future.result()) for future, run in self._in_flight.items() if _has_outcome(future)]
        for future in self._in_flight:
            future.cancel()
        self._in_flight.clear()
        if self._owns_executor:
            self._executor.shutdown(wait=False)
        return finished

    def _stays_in_this_thread(self, run: PlannedRun) -> bool:
        """Here Ctrl-C reaches a user's function, and no other run disturbs a generator that it seeded."""
        is_python = runs_users_python(run.method.solver, run.method.options)
        return self._owns_executor and (self._workers == 1 or is_python)

    def _has_room_for(self, run: PlannedRun) -> bool:
        if self._stays_in_this_thread(run):  # it starts at once, and so needs a free core
            return len(self._in_flight) < self._workers
        return len(self._in_flight) < self._workers * RUNS_PER_WORKER

    def _start(self, run: PlannedRun, with_problem: bool = False) -> None:
        arguments = (run.instance.problem, run.method.solver, run.method.options, run.seed, self._stop)
        future: Future = Future()
        try:
            if self._stays_in_this_thread(run):
                future.set_result(make_run(*arguments))
            elif isinstance(self._executor, ThreadPoolExecutor):
                future = self._executor.submit(make_pooled_run, *arguments)
            else:
                future = self._executor.submit(self._packer.pack(run, with_problem))
        except Exception as error:
            future.set_exception(error)
        self._in_flight[future] = run
        future.add_done_callback(self._landed.put)


def _count_workers(executor: Executor) -> int:
    """How many runs an executor makes at once. The interface does not say, so ask the known ones."""
    with suppress(AttributeError):
        dask_threads = executor._client.nthreads()  # type: ignore[attr-defined]
        return sum(dask_threads.values()) or usable_cores()
    return getattr(executor, "_max_workers", None) or usable_cores()


def _has_outcome(future: Future) -> bool:
    if not future.done() or future.cancelled():
        return False
    return future.exception() is None and future.result() is not None


def _outcome_or_error(future: Future) -> Outcome | Exception | None:
    try:
        return future.result()
    except CancelledError:
        return RuntimeError("the executor cancelled the run")
    except BrokenExecutor as error:
        cause = "A solver crashed, memory ran out, or a script lacks `if __name__ == '__main__':`"
        return type(error)(f"{str(error).rstrip('.')}. {cause}")
    except Exception as error:
        return error
