"""Run the paper's protocol and print each table beside the published one. An instance whose file is not at
hand (see `bvns fetch`) is shown from the project's recorded runs, and marked as recorded."""

import argparse
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from itertools import groupby
from typing import TYPE_CHECKING, Any

from ..experiments.protocol import (
    PAPER_METHODS,
    READING_NAMES,
    READINGS,
    RUNS,
    STUDY_READING,
    TABLES,
    former_settings,
    paper_instances,
)
from ..instances import is_available
from .terminal import Status

if TYPE_CHECKING:
    import pandas as pd

LEGEND = """\
BestDif and AvgDif: the paper's best-known value minus the best and the mean value of the runs.
seconds: mean CPU time of a run; compare it within a row only. p-value: Mann-Whitney, VNS against B-VNS."""
CONNECT_SECONDS = 10  # how long to wait for a Dask scheduler


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--table", type=int, choices=TABLES, nargs="+", action="extend", help="tables to run (default: all)")
    add("--runs", type=int, default=RUNS, help=f"runs of each method on each instance (default: {RUNS})")
    add("--seed", type=int, default=0, help="the experiment's seed (default: 0, that of the recorded runs)")
    add(
        "--reading",
        choices=READINGS,
        help=f"what follows a failed shake (default: that of --output, or for a new file {STUDY_READING})",
    )
    add("--workers", type=int, help="runs to make at once (default: one a core)")
    add("--output", metavar="CSV", help="keep each run in this file; the same command resumes from it")
    add("--scheduler", metavar="ADDRESS", help="make the runs on the Dask cluster with this scheduler")


def run(arguments: argparse.Namespace) -> Status:
    _check_at_least("--runs", arguments.runs, 1)
    _check_at_least("--seed", arguments.seed, 0)
    _check_at_least("--workers", arguments.workers, 1)
    from ..experiments.resuming import how_it_was_begun
    from ..paper.tables import fill_from_record, our_tables

    begun = how_it_was_begun(arguments.output)
    reading = _chosen_reading(arguments, begun.readings)
    tables = sorted(set(arguments.table or TABLES))
    instances = paper_instances(*tables)
    at_hand = [name for name in instances if is_available(name)]
    runs = None
    if at_hand:
        runs = _rerun(at_hand, arguments, reading, begun.has_former_settings)
        if runs.attrs["interrupted"]:
            _report_interruption(len(runs), arguments.output)
            return Status.INTERRUPTED

    origin = f", with which {arguments.output} was begun" if begun.readings else ""
    print(f"Reading of the paper: {READING_NAMES[reading]} (--reading {reading}){origin}\n")
    if begun.has_former_settings:
        print("As in that file, B-VNS has 10 levels on the small lattices. A new file would get 11.\n")
    for table, ours in our_tables(fill_from_record(runs, instances, reading)).groupby("table"):
        _print_table(table, ours)
    print(LEGEND)
    absent = len(instances) - len(at_hand)
    if absent:
        print(
            f"{absent} instances were not rerun: their rows are recorded runs. `bvns fetch` gets their files."
        )
    return Status.DONE


def _check_at_least(flag: str, value: int | None, least: int) -> None:
    if value is not None and value < least:
        raise ValueError(f"{flag} must be at least {least}, not {value}")


def _chosen_reading(arguments: argparse.Namespace, saved: set[str]) -> str:
    """Return the reading that was asked for, or else the run file's, or else the study's."""
    reading = arguments.reading or min(saved, default=STUDY_READING)
    if saved - {reading}:
        raise ValueError(
            f"{arguments.output} holds runs under the reading {' and '.join(sorted(saved))}, and a file may "
            "have only one; use another --output" + (", or leave out --reading" if len(saved) == 1 else "")
        )
    return reading


def _rerun(
    instances: list[str], arguments: argparse.Namespace, reading: str, has_former_settings: bool
) -> "pd.DataFrame":
    import pandas as pd

    from ..experiments.runner import UnfinishedRuns, run_experiment

    def methods_on(name: str) -> list[tuple[str, dict[str, Any]]]:
        if has_former_settings:
            return [(method, former_settings(name, method)) for method in PAPER_METHODS]
        return [(method, READINGS[reading]) for method in PAPER_METHODS]

    parts = []
    with _executor(arguments.scheduler) as executor, warnings.catch_warnings():
        # The runner warns of Ctrl-C and of failed runs, and this command reports both in its own line.
        warnings.simplefilter("ignore", UnfinishedRuns)
        for methods, names in groupby(instances, methods_on):
            part = run_experiment(
                list(names),
                methods,
                runs=arguments.runs,
                seed=arguments.seed,
                path=arguments.output,
                workers=arguments.workers,
                executor=executor,
            )
            parts.append(part)
            failures = part.attrs["failures"]
            if part.attrs["interrupted"]:
                break
            if failures:
                raise RuntimeError(f"{len(failures)} runs failed; the first was {failures[0]}")
    runs = pd.concat(parts)
    runs.attrs = parts[-1].attrs
    return runs


@contextmanager
def _executor(address: str | None) -> Iterator[Executor | None]:
    """The Dask cluster at this address; without one, None leaves the runs to this machine."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise RuntimeError("--scheduler needs Dask: pip install distributed") from None
    try:  # a Client that fails on a malformed address hangs at exit
        resolve_address(address)
    except (ValueError, OSError) as error:
        raise ValueError(
            f"--scheduler needs an address such as tcp://host:8786, not {address!r}: {error}"
        ) from None
    with Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
        if not client.nthreads():
            print(f"bvns reproduce: waiting for a worker to join {address}", file=sys.stderr)
        yield client.get_executor()


def _report_interruption(finished: int, output: str | None) -> None:
    advice = "the same command resumes" if output else "with --output they would have been kept"
    print(f"bvns reproduce: interrupted after {finished} runs; {advice}", file=sys.stderr)


def _print_table(table: int, ours: "pd.DataFrame") -> None:
    from ..paper.tables import TITLES, published, side_by_side

    theirs = published().set_index("table").loc[table]
    print(f"Table {table}: {TITLES[table]}\n")
    print(f"{side_by_side(ours).to_string()}\n")
    print(f" ours: {_summary(ours)}")
    print(f"paper: {_summary(theirs)}\n")


def _summary(rows: "pd.DataFrame") -> str:
    difs = f"VNS {rows.vns_avg_dif.mean():.1f}, B-VNS {rows.bvns_avg_dif.mean():.1f}"
    if rows[["vns_seconds", "bvns_seconds"]].eq(0).any(axis=None):
        ratio = "unknown: the clock was too coarse, and some runs took 0 s"
    else:
        ratio = f"{(rows.bvns_seconds / rows.vns_seconds).median():.2f}"
    return f"mean AvgDif {difs}; median time of B-VNS over VNS {ratio}"
