"""The paper's claims, each judged in the sense that it gave them. Our stricter test is in margins.py."""

from collections.abc import Sequence
from math import inf

import pandas as pd

from ..experiments.protocol import PAPER_METHODS, READINGS
from ..stats import compare
from ..stats.across import Estimate, ratio_across
from ..stats.comparison import SIGNIFICANCE_LEVEL
from .cells import COSTS, estimate, members, pool, read_cells
from .claims import judge, judge_reach
from .criteria import ANY_SAVING, CLAIMS, FAILS, FASTER, HOLDS, TIME_MARGIN, every, within
from .margins import claim_losses, margin_table, range_of_sizes
from .quotations import SAYS
from .sensitivity import printed_losses
from .tables import published, recorded_runs

# Notebooks reach `margin_table` through this module.
__all__ = ["claims_table", "claims_under_all_readings", "margin_table", "printed_time_ratio"]

Finding = tuple[str, str]  # the evidence, and the verdict
BY_PASSES = "if passes are counted"  # The paper's program seems to spend its time on passes.


def claims_table(*, reading: str = "going_on") -> pd.DataFrame:
    """Each claim in the paper's words, judged in the sense that the paper gave it."""
    pooled = pool(read_cells(reading=reading))
    runs = recorded_runs(reading=reading)
    best_values = runs.groupby(["method", "instance"])["value"].max()
    found = {
        "reach": _reach(best_values),
        "misses in Table 1": _misses(best_values, table=1, methods=PAPER_METHODS, who="In Table 1 we miss"),
        "misses in Table 2": _misses(
            best_values, table=2, methods=["bvns"], who="In Table 2 our B-VNS misses"
        ),
        "good on QUBO": _by_their_test(runs, "QUBO"),
        "good on max-cut": _by_their_test(runs, "max-cut"),
        "fast on max-cut": _speed(pooled, "fast on max-cut", "fast on each"),
        "reason": _reason(pooled),
        "fast on small QUBO": _speed(pooled, "fast on small QUBO"),
        "five as fast": _five_as_fast(pooled),
        "level on large QUBO": _level_on_large_qubo(pooled),
        "no risk": _no_risk(pooled),
        "best": ("Also said of small QUBOs. We read: as good, and faster", "as above"),
        "binomial": _binomial(pooled),
        "jump": _conjecture(pooled, "jump", "Using every second level loses", bounds=(0, inf)),
        "larger": _conjecture(pooled, "larger", "Doubling one gains", bounds=(-inf, 0)),
    }
    rows = {key: (str(SAYS[key]), *finding) for key, finding in found.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["the paper says", "we find", "verdict"])


def claims_under_all_readings(reading: str) -> pd.DataFrame:
    """Return one reading's `claims_table`, with a column that says if all three readings give its verdict."""
    tables = {name: claims_table(reading=name) for name in READINGS}
    verdicts = pd.DataFrame({name: table["verdict"] for name, table in tables.items()})
    is_unanimous = verdicts.nunique(axis="columns") == 1
    return tables[reading].assign(**{"all three readings": is_unanimous.map({True: "same", False: "differ"})})


def _reach(best_values: pd.Series) -> Finding:
    evidence, verdict = judge_reach(best_values)
    vns, bvns = ((published()[f"{method}_best_dif"] <= 0).sum() for method in PAPER_METHODS)
    return f"{evidence} (theirs: {vns} and {bvns})", verdict


def _misses(best_values: pd.Series, table: int, methods: Sequence[str], who: str) -> Finding:
    """The claim is that these methods miss the best-known value only where the paper's table shows it."""
    paper = published().set_index("instance").query("table == @table")
    ours = [
        name
        for name, best_known in paper["best_known"].items()
        if any(best_values[method, name] < best_known for method in methods)
    ]
    their_best_difs = paper[[f"{method}_best_dif" for method in methods]]
    theirs = paper.index[(their_best_difs > 0).any(axis="columns")]
    differing = sorted(set(ours) ^ set(theirs))
    verdict = f"differs on {', '.join(differing)}" if differing else HOLDS
    return f"{who} {' and '.join(ours) or 'none'}", verdict


def _by_their_test(runs: pd.DataFrame, group: str) -> Finding:
    """Mann-Whitney tests on 30 runs. The claim fails if a loss is more than so many tests give by luck."""
    names = members(group)
    tests = compare(runs[runs["instance"].isin(names)], "value")
    ours = tests[tests["p"] < SIGNIFICANCE_LEVEL]
    sure_losses = tests[tests["better"] == "vns"]  # after Holm's correction
    is_significant = published().set_index("instance").loc[names, "p_dif"] < SIGNIFICANCE_LEVEL
    theirs = printed_losses(names)["units"][is_significant]
    evidence = (
        f"On {group}, their test finds B-VNS worse on {(ours['effect'] < 0).sum()} and better on "
        f"{(ours['effect'] > 0).sum()} (theirs: {(theirs > 0).sum()} and {(theirs < 0).sum()}). "
        f"Holm's correction leaves {len(sure_losses)} worse"
    )
    return evidence, f"{HOLDS if sure_losses.empty else FAILS} after that correction"


def printed_time_ratio(names: list[str]) -> Estimate:
    """B-VNS's time over VNS's in the paper's tables."""
    paper = published().set_index("instance").loc[names]
    return ratio_across(paper["bvns_seconds"] / paper["vns_seconds"])


def _verdict_by_cost(pooled: pd.DataFrame, cost: str, *keys: str) -> str:
    """Judge the planned checks of these claims under one cost."""
    checks = [check for key in keys for check in CLAIMS[key].checks if check.measure == cost]
    _, verdict = judge(CLAIMS[keys[0]]._replace(checks=checks, combine=every), pooled)
    return verdict


def _speed(pooled: pd.DataFrame, *keys: str) -> Finding:
    """The planned checks of these claims, under each cost, beside the paper's times."""
    group = CLAIMS[keys[0]].checks[0].group
    flips, passes = (estimate(pooled, "bvns", cost, group).mean for cost in COSTS)
    theirs = printed_time_ratio(members(group)).mean
    evidence = f"Passes {passes:.2f}, flips {flips:.2f} (their times: {theirs:.2f})"
    by_flips, by_passes = (_verdict_by_cost(pooled, cost, *keys) for cost in COSTS)
    return evidence, by_passes if by_passes == by_flips else f"{by_passes} {BY_PASSES}"


def _level_on_large_qubo(pooled: pd.DataFrame) -> Finding:
    """Passes show a saving at this size that the paper did not time, so they cannot count against it."""
    evidence, _ = _speed(pooled, "level on large QUBO")
    verdict = _verdict_by_cost(pooled, "flips", "level on large QUBO")
    return f"{evidence}. Passes do not model these times", f"{verdict} if flips are counted"


def _reason(pooled: pd.DataFrame) -> Finding:
    """The paper's reason holds if B-VNS is substantially faster with its smaller C, and not without."""
    flips, passes = (estimate(pooled, "bvns_all_levels", cost, "max-cut") for cost in COSTS)
    evidence = f"With C = k_max, passes rise to {passes.mean:.2f} and flips to {flips.mean:.2f}"
    saving_is_gone = within(flips, *FASTER) == within(passes, *FASTER) == FAILS
    _, on_the_saving = judge(CLAIMS["fast on max-cut"], pooled)
    return evidence, on_the_saving if saving_is_gone else FAILS


def _five_as_fast(pooled: pd.DataFrame) -> Finding:
    """The paper finds B-VNS faster on all the small Beasley problems but five, where it could not tell."""
    paper = published().set_index("instance").loc[members("QUBO with n < 500")].query("table == 2")
    saves = pd.Series(
        {name: within(estimate(pooled, "bvns", "passes", [name]), *ANY_SAVING) for name in paper.index}
    )
    is_tied = paper["p_time"] >= SIGNIFICANCE_LEVEL
    evidence = (
        f"They list {is_tied.sum()} of {len(paper)} small Beasley problems as ties, and find B-VNS faster on "
        f"the rest. It saves passes on {(saves == HOLDS).sum()}"
    )
    return evidence, f"{every(list(saves[~is_tied]))} {BY_PASSES}"


def _no_risk(pooled: pd.DataFrame) -> Finding:
    """The risk is of longer times. It is avoided if, with equal parameters, no cost is over our margin."""
    equal = {"QUBO": "bvns", "max-cut": "bvns_all_levels"}
    ratios = [estimate(pooled, variant, cost, group) for group, variant in equal.items() for cost in COSTS]
    evidence = f"The risk is of longer times. Mean work is at most {max(ratios).mean:.2f} on QUBO and max-cut"
    return evidence, every([within(ratio, 0, 1 + TIME_MARGIN) for ratio in ratios])


def _binomial(pooled: pd.DataFrame) -> Finding:
    """The paper suggests a saving and gives it no size, so any saving with equal levels will do."""
    on_qubo = estimate(pooled, "bvns", "passes", "QUBO with n < 500")
    on_graphs = estimate(pooled, "bvns", "passes", "max-cut", baseline="vns_few_levels")
    evidence = (
        f"With equal levels, passes are {on_qubo.mean:.2f} on small QUBOs and {on_graphs.mean:.2f} on max-cut"
    )
    return evidence, f"{every([within(on_qubo, *ANY_SAVING), within(on_graphs, *ANY_SAVING)])} {BY_PASSES}"


def _conjecture(pooled: pd.DataFrame, key: str, words: str, bounds: tuple[float, float]) -> Finding:
    """The paper expects an effect and gives it no size, so only its direction is judged."""
    losses = claim_losses(pooled, key, members(CLAIMS[key].checks[0].group))
    evidence = f"A conjecture. {words} {range_of_sizes(losses)}"
    return evidence, every([within(loss, *bounds) for loss in losses])
