"""Copy the tour's last figure to docs/headline.png, for the README."""

from base64 import b64decode
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    tour = nbformat.read(ROOT / "notebooks" / "00_tour.ipynb", as_version=4)
    shown = [output.get("data", {}) for cell in tour.cells for output in cell.get("outputs", [])]
    pictures = [data["image/png"] for data in shown if "image/png" in data]
    (ROOT / "docs" / "headline.png").write_bytes(b64decode(pictures[-1]))
