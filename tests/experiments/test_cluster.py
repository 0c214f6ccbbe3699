"""A real Dask cluster, on the loopback interface only."""

import os
import signal
import threading
import time

import pytest

import bvns_helpers as bv
from bvns_helpers.cli import main
from bvns_helpers.experiments.runfile import read_runs

from .test_runner import own_problem, same

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    bv.run_experiment("gka1d", runs=1)  # the workers then find the compiled code in the cache
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_large_problem_is_not_sent_for_each_run(client, monkeypatch):
    executor, problem, payloads = client.get_executor(), own_problem(n=200), []
    submit = executor.submit
    monkeypatch.setattr(executor, "submit", lambda call: payloads.append(call.args[1]) or submit(call))
    methods = {"vns": "vns", "mine": lambda problem, seed, iterations: [seed % 2] * problem.n}
    runs = bv.run_experiment(problem, methods, runs=40, iterations=1, executor=executor)
    same(runs, bv.run_experiment(problem, methods, runs=40, iterations=1))
    assert 1 <= sum(payload is not None for payload in payloads) <= 12


def test_reproduce_takes_a_scheduler(client, tmp_path):
    arguments = ["reproduce", "--table", "1", "--runs", "1", "--output", str(tmp_path / "runs.csv")]
    with distributed.get_task_stream(client) as tasks:
        assert main([*arguments, "--scheduler", client.scheduler.address]) == 0
    runs = read_runs(tmp_path / "runs.csv")
    methods = [(method, {"away_from_incumbent": True}) for method in ("vns", "bvns")]
    local = bv.run_experiment(runs.instance.unique(), methods, runs=1)
    same(local, local[["instance", "method"]].merge(runs))
    assert len(tasks.data) >= len(runs) == 90


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    path, victim = tmp_path / "runs.csv", next(iter(client.run(os.getpid).values()))
    rows_at_death = []

    def kill():
        while not path.exists() or path.read_bytes().count(b"\n") < 10:
            time.sleep(0.005)
        os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))  # on Windows, SIGTERM is as abrupt
        rows_at_death.append(path.read_bytes().count(b"\n"))

    threading.Thread(target=kill, daemon=True).start()
    runs = bv.run_experiment(["gka1f", "gka1d"], runs=30, path=path, executor=client.get_executor())
    assert rows_at_death[0] < len(runs)
    same(runs, bv.run_experiment(["gka1f", "gka1d"], runs=30))
