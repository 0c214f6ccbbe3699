"""Write a homework for each lab: handouts for the students, and apart from them the teacher's solutions."""

import argparse
import re
from pathlib import Path

import nbformat
from homework import WRITERS, homework_for
from homework.notebooks import handout, solutions
from homework.parts import Edition
from repository import ROOT

from bvns_helpers.support.printing import print_safely

# What lies in these can end up in the book or the wheel.
PUBLISHED = [
    ROOT / name for name in ("notebooks", "docs", "data", "bvns_helpers", "build/site", "build/served")
]


def files_for(seed: str, folder: Path) -> dict[Path, str]:
    edition = Edition.from_seed(seed)
    files = {}
    for lab in WRITERS:
        homework = homework_for(lab, edition)
        files[folder / "handouts" / f"homework{lab}_{edition.name}.ipynb"] = handout(homework)
        files[folder / "solutions" / f"solutions{lab}_{edition.name}.ipynb"] = solutions(homework, seed)
    return {path: nbformat.writes(notebook) + "\n" for path, notebook in files.items()}


def write(seed: str, folder: Path) -> list[Path]:
    """A file that is there already may hold the teacher's edits, so it is left as it is."""
    if any(folder.resolve().is_relative_to(published) for published in PUBLISHED):
        raise SystemExit(f"The solutions could reach the book from {folder}. Choose another --output.")
    files = files_for(seed, folder)
    for path, text in files.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
        elif path.read_bytes() != text.encode():
            print_safely(
                f"{path} is there already and differs, so it was kept. Move it away to get a new one."
            )
    return list(files)


def seed_word(text: str) -> str:
    if not re.fullmatch(r"[\w.-]+", text):
        raise argparse.ArgumentTypeError("use letters, digits, dots and hyphens, as in plum-tree-41")
    return text


def main() -> None:
    parser = argparse.ArgumentParser(prog="python make.py homework", description=__doc__)
    parser.add_argument(
        "seed", type=seed_word, help="a word or number of your own, which you keep to yourself"
    )
    parser.add_argument(
        "--output", type=Path, default=ROOT / "homework", metavar="FOLDER", help="by default homework/"
    )
    arguments = parser.parse_args()
    try:
        paths = write(arguments.seed, arguments.output.expanduser())
    except OSError as error:
        raise SystemExit(f"Cannot write the homework to {arguments.output}: {error}") from None
    for heading, folder in [
        ("Give these to the students:", "handouts"),
        ("Keep these to yourself:", "solutions"),
    ]:
        print_safely(heading, *(str(path) for path in paths if path.parent.name == folder), sep="\n  ")


if __name__ == "__main__":
    main()
