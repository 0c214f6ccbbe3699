"""The record of the three readings is the plan's, replays from its seeds, and is what its page shows."""

import numpy as np
import pandas as pd
import pytest

import bvns_helpers as bv
from benchmarks.study import claims, confirmation, generated, reading_results, rounding, sideways
from bvns_helpers.experiments.protocol import PAPER_METHODS, READINGS, RUNS, paper_instances, study_reading
from bvns_helpers.experiments.runfile import read_runs
from bvns_helpers.instances.catalogue import lookup
from bvns_helpers.paper import tables
from bvns_helpers.paper.agreement import agreement
from bvns_helpers.paper.cells import pool, read_cells

# These are written out, so that a change to READINGS cannot change what a stored file means.
OPTIONS = {"textbook": {"revert": True}, "going_on": {}, "away": {"away_from_incumbent": True}}


def test_the_confirmation_has_every_planned_run():
    cells = pd.read_csv(confirmation.FOLDER / "confirmation.csv")
    assert cells[["reading", "seed", "instance", "variant", "runs"]].to_numpy().tolist() == [
        [reading, seed, name, method, RUNS]
        for reading, seed in confirmation.SEEDS.items()
        for name in paper_instances()
        for method in PAPER_METHODS
    ]


@pytest.mark.parametrize(
    ("reading", "seed"), [(name, seed) for name in ("away", "textbook") for seed in claims.SETS[name]]
)
def test_a_set_of_checks_has_every_planned_run_and_replays(reading, seed):
    cells = read_cells(reading=reading).query("seed == @seed")
    planned = pd.read_csv(claims.FOLDER / "plan.csv", index_col="instance").stack()
    assert cells.set_index(["instance", "variant"])["runs"].to_dict() == planned[planned > 0].to_dict()
    cell = cells.query("instance == 'G12' and variant == 'jump_vns'").iloc[0].drop("reading").to_dict()
    assert claims.run_cell(seed, "G12", "jump_vns", cell["runs"], reading=reading) == pytest.approx(cell)


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize(("part", "name", "count"), [(rounding, "gka2e", 80), (sideways, "gka1f", 112)])
def test_the_other_cells_are_whole_and_replay(reading, part, name, count):
    record = part.__name__.rpartition(".")[2]
    cells = pd.read_csv(tables.record_path(record, reading)).drop(columns="reading", errors="ignore")
    assert cells["instance"].nunique() == count
    stored = cells.query("instance == @name").to_dict("records")
    assert part.cells(part.SEED, name, reading) == [pytest.approx(cell) for cell in stored]


@pytest.mark.parametrize(("reading", "options"), OPTIONS.items())
def test_the_sweep_replays_under_its_own_reading(reading, options):
    runs = read_runs(tables.record_path("sweep", reading))
    run = runs.query("instance == 'G14' and method == 'C=0.5 p=1'").iloc[0]
    settings = bv.paper_settings("G14", "bvns") | {"chunks": 50} | options
    assert bv.solve(bv.load("G14"), "bvns", seed=run.seed, **settings).flips == run.flips


@pytest.mark.parametrize("reading", READINGS)
def test_the_confirmation_replays(reading):
    cells = pd.read_csv(confirmation.FOLDER / "confirmation.csv")
    stored = cells.query("reading == @reading and instance == 'gka3f'").drop(columns="reading")
    again = confirmation.protocol_cells(reading, "gka3f")
    assert again == [pytest.approx(cell) for cell in stored.to_dict("records")]


@pytest.mark.parametrize(("reading", "options"), OPTIONS.items())
def test_the_recorded_protocol_is_whole_and_replays_under_its_own_reading(reading, options):
    runs = tables.recorded_runs(reading=reading)
    assert runs.groupby(["instance", "method"]).size().tolist() == [RUNS] * 224
    for run in runs.query("instance in ['gka3f', 'G11'] and run < 2").itertuples():
        settings = bv.paper_settings(run.instance, run.method) | options
        result = bv.solve(bv.load(run.instance), run.method, seed=run.seed, **settings)
        assert (result.value, result.shakes, result.flips) == (run.value, run.shakes, run.flips)


def test_runs_of_two_readings_are_not_pooled_in_silence():
    both = pd.concat(tables.recorded_runs(reading=reading) for reading in ("going_on", "away"))
    with pytest.warns(UserWarning, match="different settings, but are pooled"):
        bv.compare(both.query("instance == 'G11'"))


@pytest.mark.parametrize("other", ["going_on", "textbook"])
def test_cells_of_two_readings_are_not_pooled(other):
    with pytest.raises(ValueError, match=f"readings \\['away', '{other}'\\]"):
        pool(pd.concat([read_cells(reading="away"), pd.read_csv(tables.record_path("sideways", other))]))


@pytest.mark.parametrize("asked", READINGS)
@pytest.mark.parametrize("rerun", READINGS)
def test_a_rerun_stands_in_only_for_its_own_reading(asked, rerun, tmp_path, monkeypatch, recwarn):
    tables.recorded_runs(reading=rerun).query("instance == 'G11'").assign(format=1).to_csv(
        tmp_path / "runs.csv", index=False
    )
    monkeypatch.setenv("BVNS_RUNS", str(tmp_path / "runs.csv"))
    monkeypatch.setenv("BVNS_READING", rerun)
    # A released notebook names no reading, and makes its fresh runs by going on.
    runs = tables.study_runs() if asked == "going_on" else tables.study_runs(reading=asked)
    assert set(runs["settings"]) == set(tables.recorded_runs(reading=asked)["settings"])
    assert ("rerun" in set(runs["source"])) == (asked == rerun) == (not recwarn.list)


@pytest.mark.parametrize(("reading", "options"), OPTIONS.items())
def test_a_reading_changes_only_the_settings_of_methods_that_shake(reading, options):
    for method in ("vns", "bvns", "jump_vns"):
        assert bv.paper_settings("G1", method, reading=reading) == bv.paper_settings("G1", method) | options
    assert bv.paper_settings("G1", "descent", reading=reading) == {"iterations": 160}


def test_the_environment_can_change_the_notebooks_reading(monkeypatch):
    monkeypatch.delenv("BVNS_READING", raising=False)
    assert study_reading() == "away"
    monkeypatch.setenv("BVNS_READING", "textbook")
    assert study_reading() == "textbook"
    monkeypatch.setenv("BVNS_READING", "reverting")
    with pytest.raises(ValueError, match="unknown reading"):
        study_reading()


@pytest.mark.parametrize("read", [tables.recorded_runs, tables.study_runs, read_cells])
def test_an_unknown_reading_is_refused(read):
    with pytest.raises(ValueError, match="unknown reading 'reverting'; choose from 'textbook'"):
        read(reading="reverting")


def test_the_gap_on_the_held_out_graphs_is_worked_out_rightly():
    names = ["G12", "G13", "G15", "G51", "G52", "sg3dl104000", "sg3dl106000", "sg3dl108000", "sg3dl1010000"]
    assert confirmation.held_out_graphs() == names
    cells = pd.read_csv(confirmation.FOLDER / "confirmation.csv").query(
        "reading == 'away' and instance in @names"
    )
    our_values = [
        lookup(cell.instance).best_known * (1 - cell.shortfall / 100) for cell in cells.itertuples()
    ]
    paper = tables.published().set_index("instance").loc[names]
    their_values = paper["best_known"] - (paper["vns_avg_dif"] + paper["bvns_avg_dif"]) / 2
    assert confirmation.fits()["away"].held_out_gap == pytest.approx(
        their_values.mean() - np.mean(our_values)
    )


@pytest.mark.parametrize(
    ("change", "failed", "holds_up"),
    [
        ({}, [], True),
        ({"graphs_agreeing": 26}, ["graphs"], False),
        ({"held_out_gap": -1.0}, ["held-out graphs"], False),
        ({"qubos_agreeing": 74}, ["QUBOs"], False),
        ({"best_misfit": 6.0}, ["best values"], True),
        ({"time_ratio": 0.92}, ["times"], True),
        ({"best_misfit": 6.0, "price_spread": 0.2}, ["best values", "times"], False),
    ],
)
def test_each_planned_check_can_fail(change, failed, holds_up):
    fits = confirmation.fits()
    passed = confirmation.checks("away", fits | {"away": fits["away"]._replace(**change)})
    assert [check for check, has_passed in passed.items() if not has_passed] == failed
    assert confirmation.holds_up(passed) == holds_up


def test_the_page_shows_the_record():
    page = reading_results.PAGE.read_text(encoding="utf-8")
    remedy = "run: python benchmarks/run.py reading_results"
    assert page == generated.with_blocks(page, reading_results.blocks()), remedy


def test_the_prose_of_the_page_says_what_the_record_shows():
    fits = confirmation.fits()
    assert [sum(confirmation.checks(reading, fits).values()) for reading in READINGS] == [1, 1, 5]

    cells = confirmation.read_confirmation()
    assert cells.query("instance == 'G47'")["z"].abs().min() > 5
    in_step_1 = agreement(cells.query("reading == 'away'")).query("not agrees").drop("G47")
    step_3 = tables.distance_from_paper(tables.recorded_runs(reading="away"))
    in_step_3 = agreement(step_3).query("not agrees").drop("G47")
    assert (len(in_step_1), len(in_step_3)) == (2, 3) and set(in_step_1.index).isdisjoint(in_step_3.index)
    assert pd.concat([in_step_1, in_step_3])["z"].abs().max() < 4.5

    differing = [row for row in reading_results.verdict_table().splitlines() if "**no**" in row]
    assert len(differing) == 2 and "lattices" in differing[0] and "n = 500, in passes" in differing[1]
