"""The study's findings in words, from the record. The README, the report and the notebooks quote these."""

import pandas as pd

from ..experiments.protocol import READING_NAMES, STUDY_READING
from .agreement import agreement
from .cells import COSTS, estimate, pool, read_cells
from .longer_shakes import fit_of_longer_shakes, verdicts_with_longer_shakes
from .tables import distance_from_paper, record_path, recorded_runs

# Released notebooks reach the two texts on longer shakes through this module.
__all__ = ["findings", "fit_of_longer_shakes", "verdicts_with_longer_shakes", "which_reading"]


def findings(*, reading: str = "going_on") -> str:
    """Return four findings that need no term of the field, as a Markdown list."""
    sideways = pd.read_csv(record_path("sideways", reading))
    pooled = pool(pd.concat([read_cells(reading=reading), sideways]))
    texts = [_on_the_tables(reading), _on_speed(pooled), _on_quality(pooled), _on_ties(pooled)]
    return "\n".join(f"- {text}" for text in texts)


def which_reading(reading: str) -> str:
    """Return a notebook's statement, in Markdown, of the reading that its runs were made under."""
    statement = f"This notebook uses the reading of the paper that we call **{READING_NAMES[reading]}**."
    if reading == STUDY_READING:
        return f'{statement} For another, set `reading` above to `"going_on"` or `"textbook"`.'
    return (
        f"{statement} Its numbers and figures follow that reading, but its text was written for the study's "
        f'own, `"{STUDY_READING}"`, and may not describe them.'
    )


def _on_the_tables(reading: str) -> str:
    agrees = agreement(distance_from_paper(recorded_runs(reading=reading)))["agrees"]
    count = f"Our program matches its results on {agrees.sum()} of its {len(agrees)} test problems."
    if reading == STUDY_READING:
        return (
            f"**The paper's experiment can be repeated.** {count} To get there, we had to infer a rule of "
            "the search that its text does not give."
        )
    return (
        f"**The paper's experiment can mostly be repeated.** {count} That is under the reading called "
        f"*{READING_NAMES[reading]}*. The reading called *{READING_NAMES[STUDY_READING]}* matches more."
    )


def _on_speed(pooled: pd.DataFrame) -> str:
    least, most = sorted(1 - estimate(pooled, "bvns", cost, "max-cut").mean for cost in COSTS)
    return (
        f"**B-VNS is faster, as the paper says.** On max-cut it needs {100 * least:.0f} to {most:.0%} less "
        "computation than VNS, depending on what is counted. That is mostly because its authors let it try "
        "fewer sizes of shake. The coin tosses themselves save less, though they also help on small QUBOs."
    )


def _on_quality(pooled: pd.DataFrame) -> str:
    loss = estimate(pooled, "bvns", "loss", "all instances").mean
    return (
        "**Its answers are very nearly as good.** Over all the test problems they score on average "
        f"{loss:.2f}% lower than those of VNS. Most of that comes from ten very small problems."
    )


def _on_ties(pooled: pd.DataFrame) -> str:
    gain = -estimate(pooled, "vns_sideways_short", "loss", "max-cut").mean
    return (
        "**Another detail matters more than the shake.** Some flips leave the score unchanged, but open the "
        f"way to better ones. A search that makes them scores {gain:.1f}% higher on max-cut, for the same "
        "effort. This finding is ours, and not a claim of the paper."
    )
