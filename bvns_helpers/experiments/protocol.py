"""The paper's experiment: which instances each table lists, and the settings each method gets."""

import os
from typing import Any, NamedTuple

from ..instances.catalogue import Instance, catalogue, lookup

TABLES = (1, 2, 3, 4)
PAPER_METHODS = ("vns", "bvns")
RUNS = 30
SMALL_LATTICE = 125  # nodes
# These are the readings of what follows a failed shake, and the options that each adds to `paper_settings`.
READINGS: dict[str, dict[str, bool]] = {
    "textbook": {"revert": True},
    "going_on": {},
    "away": {"away_from_incumbent": True},
}
READING_NAMES = {"textbook": "textbook", "going_on": "going on", "away": "away from the incumbent"}
STUDY_READING = "away"  # It fits the paper's tables best: see data/readings/README.md.


class FamilyRule(NamedTuple):
    """What the paper's rule for a family of instances comes to on one of them."""

    k_max: int
    p_max: float
    chunks: int
    iterations: int


def check_reading(reading: str) -> str:
    if reading not in READINGS:
        raise ValueError(f"unknown reading {reading!r}; choose from {', '.join(map(repr, READINGS))}")
    return reading


def study_reading() -> str:
    """Return the reading that the notebooks use, which the environment variable BVNS_READING can change."""
    return check_reading(os.environ.get("BVNS_READING") or STUDY_READING)


def paper_instances(*tables: int) -> list[str]:
    """The instances of the given tables, or of all four, in the paper's order."""
    for table in tables:
        if table not in TABLES:
            raise ValueError(f"the paper has tables 1 to 4, not {table!r}")
    wanted = tables or TABLES
    return [name for name, instance in catalogue().items() if instance.table in wanted]


def paper_settings(name: str, method: str, *, reading: str = "going_on") -> dict[str, Any]:
    """The paper's options for a benchmark instance, as keywords for ``solve``.

    Each family has a rule, which also covers its instances outside the paper. Counts are rounded down, to
    at least 1. The study itself uses ``reading="away"``, which fits the paper's tables best.

    ========  =========  =========  =============  ==============
    Family    ``k_max``  ``p_max``  ``chunks``     ``iterations``
    ========  =========  =========  =============  ==============
    gka, bqp  0.02 n     0.02       ``k_max``      0.2 n
    G-set     100        100 / n    0.9 ``k_max``  0.2 n
    sg3dl     0.1 n      0.1        0.09 n         0.5 n
    ========  =========  =========  =============  ==============

    Parameters
    ----------
    name : str
        An instance's name, in upper or lower case. Its file need not be at hand.
    method : {"vns", "bvns", "jump_vns", "descent", "hybrid"}
        ``"jump_vns"`` also gets ``k_step=2``, the step of the paper's example. ``"descent"`` gets only
        ``iterations``, and so as many starts. ``"hybrid"`` is not in the paper, and gets nothing.
    reading : {"going_on", "away", "textbook"}
        What follows a failed shake. By default the search goes on from where it is. ``"away"`` adds
        ``away_from_incumbent=True``, and ``"textbook"`` sets ``revert=True``. Notebook 06 compares them.

    Returns
    -------
    dict
        A new dict of the options that this method takes.

    Raises
    ------
    ValueError
        If the instance, the method or the reading is unknown.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> bv.paper_settings("G1", "bvns")
    {'p_max': 0.125, 'chunks': 90, 'iterations': 160, 'revert': False}
    >>> bv.paper_settings("G1", "vns", reading="away")
    {'k_max': 100, 'iterations': 160, 'revert': False, 'away_from_incumbent': True}
    >>> settings = bv.paper_settings("gka1a", "vns")
    >>> bv.solve(bv.load("gka1a"), "vns", seed=0, **settings).value
    3414
    """
    rule = _family_rule(lookup(name))
    shared = {"iterations": rule.iterations, "revert": False} | READINGS[check_reading(reading)]
    settings: dict[str, dict[str, Any]] = {
        "vns": {"k_max": rule.k_max, **shared},
        "jump_vns": {"k_max": rule.k_max, "k_step": 2, **shared},
        "bvns": {"p_max": rule.p_max, "chunks": rule.chunks, **shared},
        "descent": {"iterations": rule.iterations},
        "hybrid": {},
    }
    if method not in settings:
        raise ValueError(f"unknown method {method!r}; choose from {', '.join(settings)}")
    return settings[method]


def _family_rule(instance: Instance) -> FamilyRule:
    """All these numbers are the paper's."""
    n = instance.n
    if instance.family == "gset":
        return FamilyRule(k_max=100, p_max=100 / n, chunks=90, iterations=n // 5)
    if instance.family == "sg3dl":
        # C = 0.9 * 0.1n is rounded once: 11 at n = 125 fits the paper's times.
        return FamilyRule(k_max=n // 10, p_max=0.1, chunks=9 * n // 100, iterations=n // 2)
    # Section 4.1 prints p_max = 0.002, but n * p_max = k_max needs the 0.02 of Section 4.3.
    k_max = max(1, n // 50)
    return FamilyRule(k_max=k_max, p_max=0.02, chunks=k_max, iterations=n // 5)


def former_settings(name: str, method: str) -> dict[str, Any]:
    """Where a stored run file may differ from `paper_settings`: C from a k_max that was already rounded."""
    instance = lookup(name)
    if method == "bvns" and instance.family == "sg3dl" and instance.n == SMALL_LATTICE:
        return {"chunks": 10}
    return {}
