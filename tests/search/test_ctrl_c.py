"""Ctrl-C at chosen moments of a solve. Each test sends the real signal, and none depends on timing."""

import itertools
import signal
import sys
import threading
from concurrent.futures import wait

import numpy as np
import pytest

import bvns_helpers as bv
from bvns_helpers import solver
from bvns_helpers.hybrid.scheduler import Scheduler
from bvns_helpers.search import plain, threads

PROBLEM = bv.Problem.from_qubo(np.random.default_rng(0).integers(-9, 10, (12, 12)), "min", offset=5)
MOMENTS = 150  # at most, for each method


@pytest.fixture(autouse=True)
def many_cores(monkeypatch):
    monkeypatch.setattr(solver, "usable_cores", lambda: 8)


@pytest.fixture(autouse=True)
def hears_ctrl_c():
    """A shell starts its background jobs deaf to it."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


def press_ctrl_c(*_):
    signal.raise_signal(signal.SIGINT)


def assert_is_whole(result):
    assert result.stop_reason == "interrupted"
    assert result.trace["value"][-1:].tolist() == [result.value] == [PROBLEM.evaluate(result.x)]
    assert (np.diff(result.trace["value"]) < 0).all()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def solve_with_ctrl_c_at(moment, method):
    """Press Ctrl-C before this line of the search, counted from 0. Return the result and the lines run."""
    lines = itertools.count()
    depth = 0

    def on_event(frame, event, argument):
        nonlocal depth
        if frame.f_code is threads.Team._work.__code__:
            depth += {"call": 1, "return": -1}.get(event, 0)
        if not depth or not frame.f_globals.get("__name__", "").startswith("bvns_helpers."):
            return None
        if event == "line" and next(lines) == moment:
            press_ctrl_c()
        return on_event

    tracer = sys.gettrace()
    sys.settrace(on_event)
    try:
        return bv.solve(PROBLEM, method, seed=0, iterations=2), next(lines)
    finally:
        sys.settrace(tracer)


@pytest.mark.parametrize(
    "method, has_numba",
    [("hybrid", True), *itertools.product(["vns", "jump_vns", "bvns", "descent"], [True, False])],
)
def test_on_whichever_line_it_comes_the_trace_ends_in_the_answer(method, has_numba, monkeypatch):
    monkeypatch.setattr(solver, "HAS_NUMBA", has_numba)
    monkeypatch.setattr(threads, "REPORT_SECONDS", np.inf)  # so that every solve runs the same lines
    bv.solve(PROBLEM, method, seed=0, iterations=2)  # which fills the caches, for the same reason
    _, lines = solve_with_ctrl_c_at(None, method)
    assert lines > 10
    for moment in range(0, lines, 1 + lines // MOMENTS):
        result, _ = solve_with_ctrl_c_at(moment, method)
        assert_is_whole(result)


def test_while_a_thread_is_being_started_it_leaves_none_running(monkeypatch):
    start, run = threading.Thread.start, Scheduler.run
    started = []
    thread_is_searching = threading.Event()
    may_go_on = threading.Event()

    def start_and_press(thread):
        started.append(thread)
        start(thread)
        thread_is_searching.wait()
        press_ctrl_c()

    def wait_and_run(scheduler):
        if threading.current_thread() in started:
            thread_is_searching.set()
            may_go_on.wait()
        yield from run(scheduler)

    def release_and_wait(*arguments):
        may_go_on.set()
        return wait(*arguments)

    monkeypatch.setattr(threads, "wait", release_and_wait)
    monkeypatch.setattr(threading.Thread, "start", start_and_press)
    monkeypatch.setattr(Scheduler, "run", wait_and_run)
    try:
        assert_is_whole(bv.solve(PROBLEM, seed=0, time_limit=600, workers=2))
        assert not started[0].is_alive()
    finally:
        may_go_on.set()


@pytest.mark.parametrize("method", ["hybrid", "bvns"])
def test_a_second_press_while_the_threads_stop_loses_nothing(method, monkeypatch):
    join = threading.Thread.join
    joined = []

    def press_and_join(thread):
        press_ctrl_c()
        join(thread)
        joined.append(thread)

    monkeypatch.setattr(threading.Thread, "join", press_and_join)
    assert_is_whole(bv.solve(PROBLEM, method, seed=0, time_limit=600, workers=2, progress=press_ctrl_c))
    assert joined


def test_it_breaks_off_a_progress_function_and_a_plain_descent(monkeypatch):
    def press_and_go_on(*_):
        press_ctrl_c()
        pytest.fail("Ctrl-C has to wait for this function, which might never return")

    assert_is_whole(bv.solve(PROBLEM, "bvns", seed=0, time_limit=600, progress=press_and_go_on))
    monkeypatch.setattr(solver, "HAS_NUMBA", False)
    monkeypatch.setattr(plain, "descend", press_and_go_on)
    assert_is_whole(bv.solve(PROBLEM, "bvns", seed=0, time_limit=600))


def test_the_users_own_handler_still_decides(monkeypatch):
    heard = []

    def only_listen(number, frame):
        heard.append(number)

    monkeypatch.setattr(threads, "REPORT_SECONDS", 0)
    signal.signal(signal.SIGINT, only_listen)
    try:
        result = bv.solve(PROBLEM, seed=0, iterations=50, progress=press_ctrl_c)
    finally:
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    assert heard and result.stop_reason == "iterations" and handler is only_listen
