"""The commands `reproduce` and `list`, as a user without the published files meets them."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

import bvns_helpers as bv
from bvns_helpers.cli import main, reproduce
from bvns_helpers.paper import tables

KEY = ["instance", "method", "run"]
PUBLISHED_FILES = os.environ.get("BVNS_DATA")
BVNS = [sys.executable, "-m", "bvns_helpers"]


@pytest.fixture(autouse=True)
def no_published_files(monkeypatch, tmp_path):
    monkeypatch.delenv("BVNS_DATA", raising=False)
    monkeypatch.setenv("BVNS_CACHE", str(tmp_path / "cache"))


def equals_the_record(path, count, reading="away"):
    both = pd.read_csv(path).merge(tables.recorded_runs(reading=reading), on=KEY)
    return len(both) == count and all(
        both[f"{c}_x"].equals(both[f"{c}_y"]) for c in ("seed", "value", "flips", "settings")
    )


def test_generated_instances_are_rerun_and_the_others_marked_as_recorded(tmp_path, capsys):
    assert (
        main(["reproduce", "--table", "1", "2", "--runs", "2", "--output", str(tmp_path / "runs.csv")]) == 0
    )
    out, err = capsys.readouterr()
    rows = [line.split()[:2] for line in out.splitlines() if line.startswith(("gka", "bqp"))]
    assert [source for _, source in rows] == ["rerun"] * 45 + ["recorded"] * 35
    assert "35 instances were not rerun" in out and "Table 3" not in out and err == ""
    assert equals_the_record(tmp_path / "runs.csv", 45 * 2 * 2)


def test_a_table_with_no_file_at_hand_is_shown_from_the_record(capsys):
    assert main(["reproduce", "--table", "4"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if line.startswith("sg3dl")]
    assert [row[1] for row in rows] == ["recorded"] * 10


@pytest.mark.parametrize(
    "flag, reading", [("", "away"), ("--reading going_on", "going_on"), ("--reading textbook", "textbook")]
)
def test_runs_and_the_record_that_stands_in_have_one_reading(flag, reading, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["G11", "sg3dl102000"])
    assert main(["reproduce", "--runs", "1", "--output", str(tmp_path / "runs.csv"), *flag.split()]) == 0
    assert equals_the_record(tmp_path / "runs.csv", 2, reading)
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].endswith(f"(--reading {reading})")
    (row,) = (line.split() for line in lines if line.startswith("sg3dl102000"))
    values = (
        tables.recorded_runs(reading=reading).query("instance == 'sg3dl102000' and method == 'vns'").value
    )
    assert row[1] == "recorded" and float(row[5]) == pytest.approx(int(row[2]) - values.mean(), abs=1e-3)


@pytest.mark.parametrize("reading", ["going_on", "textbook", "away"])
def test_a_file_resumes_under_the_reading_that_it_was_begun_with(reading, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1f", "gka2f"])
    path = tmp_path / "runs.csv"
    begun = tables.recorded_runs(reading=reading).query("instance == 'gka1f' and run == 0")
    begun.assign(format=1).to_csv(path, index=False)  # That of going on is a release's own file.
    before = path.read_bytes()
    assert main(["reproduce", "--runs", "2", "--output", str(path)]) == 0
    assert path.read_bytes().startswith(before) and equals_the_record(path, 8, reading)
    assert f"(--reading {reading}), with which" in capsys.readouterr().out


def test_a_file_named_from_the_home_folder_keeps_its_reading_too(tmp_path, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1f"])
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    tables.recorded_runs().head(1).assign(format=1).to_csv(tmp_path / "runs.csv", index=False)
    assert main(["reproduce", "--runs", "1", "--output", "~/runs.csv"]) == 0
    assert equals_the_record(tmp_path / "runs.csv", 3, "going_on")


def test_another_reading_cannot_join_a_file_even_on_other_instances(tmp_path, capsys):
    path = tmp_path / "runs.csv"
    tables.recorded_runs().query("instance == 'G1'").assign(format=1).to_csv(path, index=False)
    before = path.read_bytes()
    assert main(["reproduce", "--table", "1", "--reading", "away", "--output", str(path)]) == 1
    assert "under the reading going_on" in capsys.readouterr().err and path.read_bytes() == before


def test_a_file_of_two_readings_is_refused(tmp_path, capsys):
    parts = [tables.recorded_runs().head(1), tables.recorded_runs(reading="away").tail(1)]
    pd.concat(parts).assign(format=1).to_csv(tmp_path / "runs.csv", index=False)
    assert main(["reproduce", "--output", str(tmp_path / "runs.csv")]) == 1
    assert "away and going_on" in capsys.readouterr().err


def test_a_file_with_the_first_releases_levels_resumes_with_them(tmp_path, capsys, monkeypatch):
    if not PUBLISHED_FILES:
        pytest.skip("BVNS_DATA is not set, so the lattices are not at hand")
    monkeypatch.setenv("BVNS_DATA", PUBLISHED_FILES)
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1a", "sg3dl052000", "sg3dl054000"])
    path = tmp_path / "runs.csv"
    methods = ["vns", ("bvns", {"chunks": 10})]
    bv.run_experiment("sg3dl052000", methods, runs=1, path=path, progress=False)
    assert main(["reproduce", "--runs", "2", "--output", str(path)]) == 0
    assert "10 levels" in capsys.readouterr().out
    expected = bv.run_experiment(["sg3dl052000", "sg3dl054000"], methods, runs=2, progress=False)
    saved = pd.read_csv(path)
    assert len(saved) == 12 and len(saved.merge(expected, on=[*KEY, "value", "flips", "settings"])) == 8


def test_another_seed_gives_other_runs_and_cannot_join_the_same_file(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1a"])
    command = ["reproduce", "--runs", "2", "--output", str(tmp_path / "runs.csv")]
    assert main([*command, "--seed", "1"]) == 0
    assert not equals_the_record(tmp_path / "runs.csv", 4)
    assert main(command) == 1 and "another seed" in capsys.readouterr().err


def test_stored_times_of_zero_give_no_ratio(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1a"])
    runs = tables.recorded_runs().query("instance == 'gka1a'")
    runs.assign(seconds=0, format=1).to_csv(tmp_path / "runs.csv", index=False)
    assert main(["reproduce", "--output", str(tmp_path / "runs.csv")]) == 0
    assert "over VNS unknown: the clock was too coarse" in capsys.readouterr().out


def test_scheduler_makes_the_same_runs_on_a_dask_cluster(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1a", "gka2d"])
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster:
        options = ["--output", str(tmp_path / "runs.csv"), "--scheduler", cluster.scheduler_address]
        assert main(["reproduce", "--runs", "2", *options]) == 0
        assert cluster.scheduler.n_tasks >= 8
    assert equals_the_record(tmp_path / "runs.csv", 8)


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_is_one_line_and_keeps_the_finished_runs(tmp_path):
    path = tmp_path / "runs.csv"
    command = [*BVNS, "reproduce", "--table", "1", "--runs", "1000", "--workers", "2", "--output", path]

    def hear_ctrl_c():  # a shell starts its background jobs with SIGINT ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c) as process:
        while process.poll() is None and not (path.exists() and path.read_text().count("\n") > 2):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        [line] = process.communicate()[1].splitlines()
    assert process.returncode == 130 and f"interrupted after {len(pd.read_csv(path))} runs" in line


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("", "COMMAND"),
        ("reproduce --table 5", "--table"),
        ("reproduce --runs 0", "--runs must be at least 1"),
        ("reproduce --workers many", "--workers"),
        ("reproduce --reading reverting", "going_on"),
        ("reproduce --seed -1", "--seed"),
        ("reproduce --table 1 --scheduler tpc://127.0.0.1:1", "--scheduler"),
        ("list --all", "--all"),
    ],
)
def test_bad_input_is_one_line(arguments, cause):
    done = subprocess.run([*BVNS, *arguments.split()], capture_output=True, text=True)
    [line] = done.stderr.splitlines()
    assert done.returncode != 0 and cause in line and done.stdout == ""


def test_an_empty_output_file_is_begun_afresh(tmp_path, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1a"])
    (tmp_path / "runs.csv").touch()
    assert main(["reproduce", "--runs", "1", "--output", str(tmp_path / "runs.csv")]) == 0
    assert equals_the_record(tmp_path / "runs.csv", 2)


def test_output_never_overwrites_another_file(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(reproduce, "paper_instances", lambda *_: ["gka1a"])
    (notes := tmp_path / "notes.csv").write_text("my notes\n")
    assert main(["reproduce", "--output", str(notes)]) == 1
    assert "not a run file" in capsys.readouterr().err and notes.read_text() == "my notes\n"


def test_list_says_what_is_at_hand(capsys):
    assert main(["list", "--paper"]) == 0
    rows = {line.split()[0]: line.split()[1:] for line in capsys.readouterr().out.splitlines()[1:]}
    assert len(rows) == 112
    assert rows["G46"] == ["max-cut", "1000", "6649", "3", "6654", "generated"]
    assert rows["bqp50-1"][-2:] == ["needs", "fetch"]


@pytest.mark.parametrize("arguments", ["--help", "reproduce --help", "list"])
def test_help_and_list_import_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", *BVNS[1:], *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported and not imported & {"numpy", "numba", "pandas", "requests"}
