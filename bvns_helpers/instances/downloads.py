"""Find and download the published files of the instances that have no recipe."""

import hashlib
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from .catalogue import DATA, rows_by


@cache
def sources() -> dict[str, dict[str, str]]:
    """Each file's `sha256` and `url`."""
    return rows_by("file", DATA / "sources.csv")


def cache_folder() -> Path:
    return Path(os.environ.get("BVNS_CACHE") or user_cache_path("bvns")).expanduser()


def _candidates(file: str) -> Iterator[Path]:
    if os.path.isfile(cache_folder() / file):
        yield cache_folder() / file
    names = {file, sources()[file]["url"].rpartition("/")[2]}  # G55 is G55.txt at its source
    for folder, _, files in os.walk(os.path.expanduser(os.environ.get("BVNS_DATA", ""))):
        yield from (Path(folder, name) for name in names.intersection(files))


def find(file: str) -> Path:
    """A true copy of a published file, from the cache or from any depth under BVNS_DATA."""
    folder = os.environ.get("BVNS_DATA")
    cause = f"{file} is not in the cache" + (f" or under BVNS_DATA ({folder})" if folder else "")
    for path in _candidates(file):
        # A best-known value is only true of the very problem that was published.
        if hashlib.sha256(path.read_bytes()).hexdigest() == sources()[file]["sha256"]:
            return path
        cause = f"{path} differs from the published file (its SHA-256 is wrong)"
    raise FileNotFoundError(
        f"{cause}; run `bvns fetch`, or set BVNS_DATA to a folder with the published file"
    )


def download(file: str) -> Path:
    """Put a file in the cache. pooch gives it its name only once it is whole and its checksum is right."""
    import pooch  # slow to import, and `load` never needs it
    from requests import Timeout

    pooch.get_logger().setLevel("WARNING")
    url, checksum = sources()[file]["url"], sources()[file]["sha256"]
    try:
        return Path(pooch.retrieve(url, f"sha256:{checksum}", fname=file, path=cache_folder()))
    except ValueError as error:
        raise OSError(
            f"{url} is not the published {file} (its SHA-256 is wrong), so it was not kept"
        ) from error
    except OSError as error:
        kind = TimeoutError if isinstance(error, Timeout) else OSError
        raise kind(f"could not download {file} from {url} to {cache_folder()}: {error}") from error
