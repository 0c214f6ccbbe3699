"""Find the files that were handed in. A zip file is read in memory, and nothing is unpacked or changed."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZipFile, ZipInfo

MOST_BYTES = 100_000_000  # in one file
DEEPEST_ZIP = 3  # A class's zip file may hold a student's.
NAME_IS_UTF8 = 0x800  # a flag of a zip file's entry
# What systems and programs leave beside a student's work. The package's wheel often lies there too.
LITTER = re.compile(
    r"(^|/)(__MACOSX|__pycache__|\.ipynb_checkpoints|\.virtual_documents|\.git|\.?venv)/"
    r"|(^|/)(\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|[^/]*\.whl)$"
)


class HandedIn(NamedTuple):
    name: str  # its path from the folder, through any zip files
    contents: bytes = b""
    fault: str = ""  # why it could not be read


def files_in(place: Path, is_ours: Callable[[Path], bool]) -> Iterator[HandedIn]:
    """`place` is a folder, a zip file or one submission. `is_ours` recognises earlier marks and feedback."""
    if not place.is_dir():
        yield from read_from_disk(place.name, place)
        return
    for path in sorted(place.rglob("*")):
        name = path.relative_to(place).as_posix()
        if LITTER.search(f"{name}/" if path.is_dir() else name) or is_ours(path):
            continue
        if path.is_file() or not path.exists():  # The second is a link that leads nowhere.
            yield from read_from_disk(name, path)
        elif path.is_symlink() or not os.access(path, os.R_OK | os.X_OK):  # rglob passes these in silence.
            fault = "Nothing in this folder was marked, since it is a link or may not be opened."
            yield HandedIn(as_text(name), fault=fault)


def as_text(name: str) -> str:
    """macOS writes an accent apart from its letter, and Linux allows names that are no text at all."""
    return unicodedata.normalize("NFC", name).encode(errors="replace").decode()


def read_from_disk(name: str, path: Path) -> Iterator[HandedIn]:
    return read(name, lambda: path.open("rb"))


def read(name: str, open_it: Callable[[], IO[bytes]], depth: int = 0) -> Iterator[HandedIn]:
    name = as_text(name)
    try:
        with open_it() as file:
            if name.lower().endswith(".zip"):
                yield from unzip(name, file, depth)
            else:
                yield HandedIn(name, within_limit(file))
    except Exception as error:  # Each way of packing a zip file has errors of its own.
        cause = "it needs a password" if "password required" in str(error) else error
        yield HandedIn(name, fault=f"It could not be read: {cause}.")


def within_limit(file: IO[bytes]) -> bytes:
    contents = file.read(MOST_BYTES + 1)
    if len(contents) > MOST_BYTES:
        raise ValueError(f"it is larger than {MOST_BYTES // 1_000_000} MB")
    return contents


def unzip(name: str, file: IO[bytes], depth: int) -> Iterator[HandedIn]:
    if depth == DEEPEST_ZIP:
        raise ValueError(f"it lies inside {DEEPEST_ZIP} other zip files")
    with ZipFile(BytesIO(within_limit(file)) if depth else file) as archive:
        entries = [(name_of(entry), entry) for entry in archive.infolist()]
        entries = [
            (inner, entry) for inner, entry in entries if not (inner.endswith("/") or LITTER.search(inner))
        ]
        if not entries:
            raise ValueError("the zip file holds no work")
        for inner, entry in sorted(entries, key=lambda pair: pair[0]):
            yield from read(f"{name}/{inner}", partial(archive.open, entry), depth + 1)


def name_of(entry: ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & NAME_IS_UTF8:  # macOS writes UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")
