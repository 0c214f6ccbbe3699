"""Two tables that are kept apart: the paper's claims in its own sense, and our stricter test of quality."""

from math import inf

import pandas as pd

from ..stats import compare
from ..stats.across import Estimate, ratio_across
from ..stats.comparison import SIGNIFICANCE_LEVEL
from .cells import COSTS, estimate, members, pool, read_cells
from .claims import judge, judge_reach
from .criteria import ANY_SAVING, CLAIMS, FAILS, FASTER, HOLDS, VALUE_MARGIN, every, within
from .quotations import SAYS
from .sensitivity import gka_b, loss_in, printed_losses, verdict_at, without_gka_b
from .tables import published, recorded_runs

Finding = tuple[str, str]  # the evidence, and the verdict


def claims_table(*, reading: str = "going_on") -> pd.DataFrame:
    """Each claim in the paper's words, judged in the sense that the paper gave it."""
    pooled = pool(read_cells(reading=reading))
    runs = recorded_runs(reading=reading)
    found = {
        "reach": judge_reach(runs.groupby(["method", "instance"])["value"].max()),
        "good on QUBO": _by_their_test(runs, "QUBO"),
        "good on max-cut": _by_their_test(runs, "max-cut"),
        "fast on max-cut": _speed(pooled, "fast on max-cut", "fast on each"),
        "reason": _reason(pooled),
        "fast on small QUBO": _speed(pooled, "fast on small QUBO"),
        "level on large QUBO": _speed(pooled, "level on large QUBO"),
        "best": ("We read this as Section 4.2 argues it: as good, and faster", "as the rows above"),
        "binomial": _binomial(pooled),
        "jump": _conjecture(pooled, "jump", "Using every second level loses", bounds=(0, inf)),
        "larger": _conjecture(pooled, "larger", "Doubling one parameter gains", bounds=(-inf, 0)),
    }
    rows = {key: (str(SAYS[key]), *finding) for key, finding in found.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["the paper says", "we find", "verdict"])


def _by_their_test(runs: pd.DataFrame, group: str) -> Finding:
    """Mann-Whitney tests on 30 runs. The claim fails if a loss is more than so many tests give by luck."""
    names = members(group)
    tests = compare(runs[runs["instance"].isin(names)], "value")
    ours = tests[tests["p"] < SIGNIFICANCE_LEVEL]
    sure_losses = tests[tests["better"] == "vns"]  # after Holm's correction
    is_significant = published().set_index("instance").loc[names, "p_dif"] < SIGNIFICANCE_LEVEL
    theirs = printed_losses(names)["units"][is_significant]
    evidence = (
        f"On {len(names)} {group} instances, their test finds B-VNS worse on {(ours['effect'] < 0).sum()} "
        f"and better on {(ours['effect'] > 0).sum()} (their tables: {(theirs > 0).sum()} and "
        f"{(theirs < 0).sum()}). Holm's correction for so many tests, which we add, leaves "
        f"{len(sure_losses)} worse"
    )
    return evidence, f"{HOLDS if sure_losses.empty else FAILS} by their test"


def printed_time_ratio(names: list[str]) -> Estimate:
    """B-VNS's time over VNS's in the paper's tables."""
    paper = published().set_index("instance").loc[names]
    return ratio_across(paper["bvns_seconds"] / paper["vns_seconds"])


def _speed(pooled: pd.DataFrame, *keys: str) -> Finding:
    """The planned checks of these claims, under each cost, beside the paper's times."""
    group = CLAIMS[keys[0]].checks[0].group
    flips, passes = (estimate(pooled, "bvns", cost, group).mean for cost in COSTS)
    evidence = (
        f"On {group}, B-VNS makes {passes:.3f} of VNS's passes and {flips:.3f} of its flips. "
        f"Their times give {printed_time_ratio(members(group)).mean:.2f}"
    )
    by_cost = {}
    for cost in COSTS:
        checks = [check for key in keys for check in CLAIMS[key].checks if check.measure == cost]
        _, by_cost[cost] = judge(CLAIMS[keys[0]]._replace(checks=checks, combine=every), pooled)
    if by_cost["passes"] == by_cost["flips"]:
        return evidence, by_cost["passes"]
    return (
        f"{evidence}. In flips, our own program's cost, it {by_cost['flips']}",
        f"{by_cost['passes']} in passes",
    )


def _reason(pooled: pd.DataFrame) -> Finding:
    """The paper's reason holds if B-VNS is substantially faster with its smaller C, and not without."""
    flips, passes = (estimate(pooled, "bvns_all_levels", cost, "max-cut") for cost in COSTS)
    evidence = f"With C = k_max, those ratios rise to {passes.mean:.3f} and {flips.mean:.3f}"
    saving_is_gone = within(flips, *FASTER) == within(passes, *FASTER) == FAILS
    _, on_the_saving = judge(CLAIMS["fast on max-cut"], pooled)
    return evidence, on_the_saving if saving_is_gone else FAILS


def _binomial(pooled: pd.DataFrame) -> Finding:
    """The paper suggests a saving and gives it no size, so any saving with equal levels will do."""
    on_qubo = estimate(pooled, "bvns", "passes", "QUBO with n < 500")
    on_graphs = estimate(pooled, "bvns", "passes", "max-cut", baseline="vns_few_levels")
    evidence = (
        f"We read speed as time. With equal levels, B-VNS makes {on_qubo.mean:.2f} of VNS's passes on QUBO "
        f"with n < 500, and {on_graphs.mean:.2f} on max-cut"
    )
    return evidence, f"{every([within(on_qubo, *ANY_SAVING), within(on_graphs, *ANY_SAVING)])} in passes"


def _losses(pooled: pd.DataFrame, key: str, names: list[str], yardstick: str = "percent") -> list[Estimate]:
    return [loss_in(yardstick, pooled, check, names) for check in CLAIMS[key].checks]


def _sizes(losses: list[Estimate]) -> str:
    sizes = sorted(abs(loss.mean) for loss in losses)
    return f"{sizes[0]:.2f}%" if len(sizes) == 1 else f"{sizes[0]:.2f} to {sizes[-1]:.2f}%"


def _conjecture(pooled: pd.DataFrame, key: str, words: str, bounds: tuple[float, float]) -> Finding:
    """The paper expects an effect and gives it no size, so only its direction is judged."""
    losses = _losses(pooled, key, members(CLAIMS[key].checks[0].group))
    evidence = f"A conjecture, which the paper does not test. {words} {_sizes(losses)}"
    return evidence, every([within(loss, *bounds) for loss in losses])


def margin_table() -> pd.DataFrame:
    """The planned verdicts on quality, beside the paper's own losses and what each verdict turns on."""
    pooled = pool(read_cells())
    rows = {}
    for key, label, turns_on in [
        ("good on QUBO", "B-VNS is as good on QUBO", _on_ten_instances(pooled)),
        ("good on graphs", "B-VNS is as good on the G-set", _on_the_yardstick(pooled, "good on graphs")),
        (
            "good on lattices",
            "B-VNS is as good on the lattices",
            _on_the_yardstick(pooled, "good on lattices"),
        ),
        ("jump", "Jump VNS is worse", _without_ten_instances(pooled, "jump")),
        ("larger", "Each larger parameter is better on QUBO", _without_ten_instances(pooled, "larger")),
    ]:
        names = members(CLAIMS[key].checks[0].group)
        losses = _losses(pooled, key, names)
        if key.startswith("good"):
            sizes = f"{losses[0]:.3f}", f"{printed_losses(names)['percent'].mean():.3f}"
        else:
            sizes = " to ".join(f"{x:.2f}" for x in sorted({min(losses).mean, max(losses).mean})), "not run"
        rows[key] = (label, *sizes, judge(CLAIMS[key], pooled)[1], turns_on)
    columns = [
        "by our margin",
        "our loss (%)",
        "their tables",
        "verdict",
        "what it turns on (after the data)",
    ]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def _on_ten_instances(pooled: pd.DataFrame) -> str:
    (percent,) = _losses(pooled, "good on QUBO", gka_b())
    (units,) = _losses(pooled, "good on QUBO", gka_b(), "units")
    others = without_gka_b("QUBO")
    (loss,) = _losses(pooled, "good on QUBO", others)
    return (
        f"The ten gka b lose {percent.mean:.1f}%, or {units.mean:.0f} units. On the other {len(others)} it "
        f"{verdict_at(VALUE_MARGIN, CLAIMS['good on QUBO'], [loss])}: {loss.mean:.3f}% "
        f"(their tables: {printed_losses(others)['percent'].mean():.3f}%)"
    )


def _on_the_yardstick(pooled: pd.DataFrame, key: str) -> str:
    names = members(CLAIMS[key].checks[0].group)
    (edges,) = _losses(pooled, key, names, "units")
    (sds,) = _losses(pooled, key, names, "sd")
    return f"Measuring in percent. The loss is {edges.mean:.2f} edges, or {sds.mean:.2f} standard deviations"


def _without_ten_instances(pooled: pd.DataFrame, key: str) -> str:
    claim = CLAIMS[key]
    losses = _losses(pooled, key, without_gka_b(claim.checks[0].group))
    verdict = verdict_at(VALUE_MARGIN, claim, losses)
    return f"Without gka b the effect is {_sizes(losses)}, and it {verdict}"
