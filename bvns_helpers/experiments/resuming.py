"""How a run file of the paper's protocol was begun, so that `bvns reproduce` can go on in the same way."""

from pathlib import Path
from typing import NamedTuple

from .digests import digest
from .protocol import PAPER_METHODS, READINGS, former_settings, paper_instances, paper_settings
from .runfile import read_runs


class Beginning(NamedTuple):
    readings: set[str]
    has_former_settings: bool  # The first release gave B-VNS fewer levels on the small lattices.


def how_it_was_begun(path: str | None) -> Beginning:
    """A file names no settings, so this tries those of each reading against its digests."""
    file = Path(path or "").expanduser()  # The runner expands "~" too.
    if not file.is_file():
        return Beginning(set(), False)
    runs = read_runs(file)
    saved = set(zip(runs["instance"], runs["method"], runs["settings"], strict=True))
    readings = set()
    has_former_settings = False
    for name in paper_instances():
        for method in PAPER_METHODS:
            for reading in READINGS:
                if (name, method, digest([method, paper_settings(name, method, reading=reading)])) in saved:
                    readings.add(reading)
            former = former_settings(name, method)
            if former and (name, method, digest([method, paper_settings(name, method) | former])) in saved:
                readings.add("going_on")
                has_former_settings = True
    return Beginning(readings, has_former_settings)
