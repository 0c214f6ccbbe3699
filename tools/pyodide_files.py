"""Pyodide, the Python that notebooks run on in a browser: its address, and copies of it in a folder.

python tools/pyodide_files.py FOLDER     # downloads the part that we use, for the browser tests
"""

import argparse
import hashlib
import json
import shutil
from pathlib import Path
from typing import Any

import requests
from requests.adapters import HTTPAdapter, Retry

from bvns_helpers.support.atomic import replacing

# A new version must suit jupyterlite-pyodide-kernel. A test checks the sizes.
VERSION = "314.0.3"
HOST = "cdn.jsdelivr.net"
ADDRESS = f"https://{HOST}/pyodide/v{VERSION}/full/"
RELEASE = f"https://github.com/pyodide/pyodide/releases/tag/{VERSION}"
MEGABYTES = 30  # uncompressed, for a lab's first output
SCIPY_MEGABYTES = 14  # more, for lab 3's first search
CHAPTER_MEGABYTES = 52  # in all, for a numbered notebook

LOCK = "pyodide-lock.json"
RUNTIME = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"]
AT_START = ["micropip", "ipython", "jedi", "numpy", "matplotlib"]  # the first three are the kernel's
ON_IMPORT = ["scipy"]
FOR_CHAPTERS = [*ON_IMPORT, "cloudpickle", "networkx", "pandas", "platformdirs", "tqdm"]

ADVICE = f"Unpack pyodide-{VERSION}.tar.bz2 from {RELEASE}, and name the folder that holds {LOCK}."
TIMEOUT_SECONDS = 60
RETRIES = Retry(total=4, backoff_factor=1, status_forcelist=[429, 500, 502, 503, 504])

Lock = dict[str, Any]


def with_dependencies(names: list[str], lock: Lock) -> dict[str, Any]:
    """The lock file's entries for these packages, and for all that they need."""
    entries = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop().replace("_", "-")
        if name not in entries:
            entries[name] = lock["packages"][name]
            waiting += entries[name]["depends"]
    return entries


def read_lock(folder: Path) -> Lock:
    """The folder's lock file, less the packages that no notebook uses. Stops if it is not of our version."""
    try:
        lock = json.loads((folder / LOCK).read_text(encoding="utf-8"))
        if f'"{VERSION}"' not in (folder / RUNTIME[0]).read_text(encoding="utf-8"):
            raise SystemExit(f"{folder} holds another version of Pyodide than {VERSION}. {ADVICE}")
        listed = [name for name in FOR_CHAPTERS if name in lock["packages"]]
        lock["packages"] = with_dependencies(AT_START + ON_IMPORT + listed, lock)
    except OSError as error:
        raise SystemExit(f"Cannot read {error.filename}: {error.strerror}. {ADVICE}") from None
    except KeyError as error:
        raise SystemExit(f"{folder / LOCK} does not list {error}. {ADVICE}") from None
    except (ValueError, TypeError):
        raise SystemExit(f"{folder / LOCK} is not Pyodide's lock file. {ADVICE}") from None
    return lock


def lock_for_labs(folder: Path) -> Lock:
    """What `read_lock` returns, less the chapters' packages that the folder lacks.

    A folder that was filled for the labs alone still serves for them. Stops if it lacks a file of theirs.
    """
    lock = read_lock(folder)

    def is_whole(name: str) -> bool:
        entries = with_dependencies([name], lock).values()
        return all((folder / entry["file_name"]).is_file() for entry in entries)

    whole = [name for name in FOR_CHAPTERS if name in lock["packages"] and is_whole(name)]
    lock["packages"] = with_dependencies(AT_START + ON_IMPORT + whole, lock)
    missing = [name for name in files_of(lock) if not (folder / name).is_file()]
    if missing:
        others = f" and {len(missing) - 1} other files" if len(missing) > 1 else ""
        raise SystemExit(f"{folder} lacks {missing[0]}{others}, which the labs need. {ADVICE}")
    return lock


def for_chapters(folder: Path | None) -> list[str]:
    """The chapters' packages that can be had from this copy of Pyodide, or with None from its own address."""
    if folder is None:
        return FOR_CHAPTERS
    packages = lock_for_labs(folder)["packages"]
    return [name for name in FOR_CHAPTERS if name in packages]


def files_of(lock: Lock) -> list[str]:
    return RUNTIME + [entry["file_name"] for entry in lock["packages"].values()]


def copy_for_labs(folder: Path, target: Path) -> None:
    """Copy what the notebooks need, which is a small part of the whole distribution."""
    lock = lock_for_labs(folder)
    target.mkdir(parents=True)
    for name in files_of(lock):
        shutil.copyfile(folder / name, target / name)
    (target / LOCK).write_text(json.dumps(lock), encoding="utf-8")


def download_for_labs(folder: Path, address: str) -> None:
    """Add to the folder what it lacks for the labs, and check every package against the lock file.

    The lock file has no checksums for the runtime. No file that is already in the folder is replaced.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with requests.Session() as session:
        session.mount(address, HTTPAdapter(max_retries=RETRIES))

        def obtain(name: str, sha256: str | None = None) -> None:
            file = folder / name
            if file.parent != folder:
                raise SystemExit(f"{folder / LOCK} names a file outside its folder: {name}")
            if file.exists():
                if not has_checksum(file.read_bytes(), sha256):
                    raise SystemExit(f"{file} does not have the SHA-256 in {LOCK}. Delete it, and try again.")
                return
            response = session.get(address + name, timeout=TIMEOUT_SECONDS)
            response.raise_for_status()
            if not has_checksum(response.content, sha256):
                raise SystemExit(f"{address}{name} does not have the SHA-256 in {LOCK}, so it was not kept.")
            with replacing(file) as draft:
                draft.write_bytes(response.content)

        obtain(RUNTIME[0])
        obtain(LOCK)
        packages = read_lock(folder)["packages"]
        for name in RUNTIME[1:]:
            obtain(name)
        for entry in packages.values():
            obtain(entry["file_name"], entry["sha256"])


def has_checksum(content: bytes, sha256: str | None) -> bool:
    return sha256 is None or hashlib.sha256(content).hexdigest() == sha256


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="where to keep the files")
    folder = parser.parse_args().folder
    try:
        download_for_labs(folder, ADDRESS)
    except OSError as error:  # which the errors of requests are too
        raise SystemExit(f"Could not download Pyodide: {error}\nThe same command carries on.") from None
    print(f"The folder has the {len(files_of(lock_for_labs(folder)))} files of Pyodide that the labs need.")


if __name__ == "__main__":
    main()
