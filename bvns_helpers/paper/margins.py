"""Our own, stricter test of quality: the planned verdicts by our margin, and what each turns on."""

import pandas as pd

from ..stats.across import Estimate
from .cells import members, pool, read_cells
from .claims import judge
from .criteria import CLAIMS, VALUE_MARGIN
from .sensitivity import gka_b, loss_in, printed_losses, verdict_at, without_gka_b


def claim_losses(
    pooled: pd.DataFrame, key: str, names: list[str], yardstick: str = "percent"
) -> list[Estimate]:
    """Return the loss of each of a planned claim's checks, on these instances."""
    return [loss_in(yardstick, pooled, check, names) for check in CLAIMS[key].checks]


def range_of_sizes(losses: list[Estimate]) -> str:
    sizes = sorted(abs(loss.mean) for loss in losses)
    return f"{sizes[0]:.2f}%" if len(sizes) == 1 else f"{sizes[0]:.2f} to {sizes[-1]:.2f}%"


def margin_table(*, reading: str = "going_on") -> pd.DataFrame:
    """The planned verdicts on quality, beside the paper's own losses and what each verdict turns on."""
    pooled = pool(read_cells(reading=reading))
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
        losses = claim_losses(pooled, key, names)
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
    (percent,) = claim_losses(pooled, "good on QUBO", gka_b())
    (units,) = claim_losses(pooled, "good on QUBO", gka_b(), "units")
    others = without_gka_b("QUBO")
    (loss,) = claim_losses(pooled, "good on QUBO", others)
    return (
        f"The ten gka b lose {percent.mean:.1f}%, or {units.mean:.0f} units. On the other {len(others)} it "
        f"{verdict_at(VALUE_MARGIN, CLAIMS['good on QUBO'], [loss])}: {loss.mean:.3f}% "
        f"(their tables: {printed_losses(others)['percent'].mean():.3f}%)"
    )


def _on_the_yardstick(pooled: pd.DataFrame, key: str) -> str:
    names = members(CLAIMS[key].checks[0].group)
    (edges,) = claim_losses(pooled, key, names, "units")
    (sds,) = claim_losses(pooled, key, names, "sd")
    return f"Measuring in percent. The loss is {edges.mean:.2f} edges, or {sds.mean:.2f} standard deviations"


def _without_ten_instances(pooled: pd.DataFrame, key: str) -> str:
    claim = CLAIMS[key]
    losses = claim_losses(pooled, key, without_gka_b(claim.checks[0].group))
    verdict = verdict_at(VALUE_MARGIN, claim, losses)
    return f"Without gka b the effect is still {range_of_sizes(losses)}, and by our margin it {verdict}"
