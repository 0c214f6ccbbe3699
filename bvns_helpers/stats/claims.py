"""The paper's claims, judged by fixed rules from the study's runs. Notebook 07 explains the rules."""

import os
from pathlib import Path

import pandas as pd

from ..experiments.runfile import read_runs
from ..instances.catalogue import catalogue
from .across import Estimate, across, contrast, paired, ratio_across
from .comparison import compare
from .summary import summarize

# Both were set before the study's runs were compared.
VALUE_MARGIN = 0.1  # percent of the best-known value: a smaller loss counts as "as good"
TIME_MARGIN = 0.05  # a smaller saving is not "substantially faster"

HOLDS, OTHER_REASON, FAILS, UNDECIDED = "holds", "holds for another reason", "does not hold", "undecided"


def within(estimate: Estimate, low: float, high: float) -> str:
    """The verdict on a claim that the true figure lies between `low` and `high`."""
    if low < estimate.low and estimate.high < high:
        return HOLDS
    return FAILS if estimate.high < low or high < estimate.low else UNDECIDED


def faster(ratio: Estimate) -> str:
    """The verdict on "substantially faster": surely some saving, and by our estimate the margin or more."""
    if ratio.high < 1 and ratio.mean <= 1 - TIME_MARGIN:
        return HOLDS
    return FAILS if ratio.low > 1 - TIME_MARGIN else UNDECIDED


def either(*verdicts: str) -> str:
    return next(verdict for verdict in (HOLDS, UNDECIDED, FAILS) if verdict in verdicts)


def explained(verdict: str, ratio: Estimate, without_cause: Estimate) -> str:
    """A speed-up has another reason if taking that reason away removes over half of the saving."""
    return OTHER_REASON if verdict == HOLDS and 1 - without_cause.mean < (1 - ratio.mean) / 2 else verdict


def describe_instances(runs: pd.DataFrame) -> pd.DataFrame:
    """Add each benchmark instance's family, size and kind."""
    family = runs["instance"].map(lambda name: catalogue()[name].family)
    n = runs["instance"].map(lambda name: catalogue()[name].n)
    return runs.assign(
        family=family, n=n, kind=family.isin(["gka", "bqp"]).map({True: "QUBO", False: "max-cut"})
    )


def verdicts(runs: pd.DataFrame, ablations: str | os.PathLike[str]) -> pd.DataFrame:
    """Columns claim, evidence and verdict, from the protocol's runs and the folder data/ablations."""
    runs = describe_instances(runs)
    variants, costly = (
        describe_instances(read_runs(Path(ablations, f"{n}.csv"))) for n in ("variants", "costly")
    )
    rows = [
        _good_solutions(runs),
        _as_good(runs.query("kind == 'QUBO'"), "QUBO"),
        _as_good(runs.query("family == 'gset'"), "the G-set graphs"),
        _as_good(runs.query("family == 'sg3dl'"), "the sg3dl lattices"),
        _faster_on_small_qubo(
            *(part.query("kind == 'QUBO' and n < 500") for part in (runs, variants, costly))
        ),
        _comparable(runs.query("kind == 'QUBO' and n >= 500")),
        _faster_on_maxcut(runs.query("kind == 'max-cut'"), variants.query("kind == 'max-cut'")),
        _faster_on_each(runs.query("kind == 'max-cut'")),
        _binomial_helps(variants.query("kind == 'max-cut'")),
    ]
    return pd.DataFrame(rows, columns=["claim", "evidence", "verdict"])


Row = tuple[str, str, str]


def _good_solutions(runs: pd.DataFrame) -> Row:
    known = {name: catalogue()[name].paper_best_known or 0 for name in runs["instance"].unique()}
    reached = (summarize(runs, known).set_index("method")["best_dif"] <= 0).groupby("method").sum()
    evidence = f"VNS reaches {reached['vns']} of the paper's {len(known)}, and B-VNS {reached['bvns']}."
    verdict = HOLDS if reached.min() > len(known) / 2 else FAILS
    return "Both methods reach most best-known values", evidence, verdict


def _as_good(runs: pd.DataFrame, where: str) -> Row:
    loss = across(paired(runs)["loss"], confidence=0.9)  # the interval of two one-sided tests at 5%
    evidence = f"B-VNS loses {loss:.3f} percent of the best-known value; the margin is {VALUE_MARGIN}."
    return f"B-VNS is as good as VNS on {where}", evidence, within(loss, -VALUE_MARGIN, VALUE_MARGIN)


def _faster_on_small_qubo(runs: pd.DataFrame, variants: pd.DataFrame, costly: pd.DataFrame) -> Row:
    ours, slow = ratio_across(paired(runs)["seconds"]), contrast(costly, "bvns")["seconds"]
    # The paper's local search was far slower than ours, so the claim may stand on either.
    ratio, ablation = (slow, costly) if faster(slow) == HOLDS else (ours, variants)
    never_empty = contrast(ablation, "bvns_no_empty")["seconds"]
    evidence = (
        f"Time ratio {ours:.2f} with our local search and {slow:.2f} with a costly one; "
        f"{never_empty:.2f} with {'the costly one' if ablation is costly else 'ours'} and no empty shakes."
    )
    verdict = explained(either(faster(ours), faster(slow)), ratio, never_empty)
    return "B-VNS is substantially faster on QUBO with n < 500", evidence, verdict


def _comparable(runs: pd.DataFrame) -> Row:
    ratio = ratio_across(paired(runs)["seconds"])
    verdict = within(ratio, 1 - TIME_MARGIN, 1 + TIME_MARGIN)
    return "The two are about as fast on QUBO with n = 500", f"Time ratio {ratio:.2f}.", verdict


def _faster_on_maxcut(runs: pd.DataFrame, variants: pd.DataFrame) -> Row:
    ratio = ratio_across(paired(runs)["seconds"])
    level, fewer = (contrast(variants, label)["seconds"] for label in ("bvns_all_levels", "vns_few_levels"))
    evidence = f"Time ratio {ratio:.2f}, but {level:.2f} with C = k_max. VNS cut to C levels has {fewer:.2f}."
    return "B-VNS is substantially faster on max-cut", evidence, explained(faster(ratio), ratio, level)


def _faster_on_each(runs: pd.DataFrame) -> Row:
    better = compare(runs, "seconds")["better"]
    wins, losses = (better == "bvns").sum(), (better == "vns").sum()
    evidence = f"After Holm's correction it is faster on {wins} of {len(better)} and slower on {losses}."
    verdict = HOLDS if wins == len(better) else FAILS if losses else UNDECIDED
    return "With the paper's settings, it is faster on every max-cut instance", evidence, verdict


def _binomial_helps(variants: pd.DataFrame) -> Row:
    matched = contrast(variants, "bvns", baseline="vns_few_levels")
    better = within(matched["loss"], -float("inf"), -VALUE_MARGIN)
    evidence = (
        f"Against VNS with the same levels: time ratio {matched['seconds']:.2f}, "
        f"loss {matched['loss']:.2f} percent."
    )
    return (
        "The binomial distribution itself helps on max-cut",
        evidence,
        either(faster(matched["seconds"]), better),
    )
