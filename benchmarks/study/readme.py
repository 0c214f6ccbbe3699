"""Remake the README's findings and its picture of the puzzle."""

from base64 import b64decode

from bvns_helpers import live
from bvns_helpers.experiments.protocol import STUDY_READING
from bvns_helpers.paper.findings import findings
from bvns_helpers.plots import use_style

from .generated import FIGURES, ROOT, rewrite

PAGE = ROOT / "README.md"


def blocks() -> dict[str, str]:
    return {"findings": findings(reading=STUDY_READING)}


def main() -> None:
    rewrite(PAGE, blocks())
    use_style()
    (FIGURES / "puzzle.png").write_bytes(b64decode(live.play().output["image/png"]))
