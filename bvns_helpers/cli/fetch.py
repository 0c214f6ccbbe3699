"""Download the published files of the instances that cannot be generated, and check their SHA-256.
They go to the folder BVNS_CACHE, or else to your user cache. Files already at hand are skipped."""

import argparse
from collections.abc import Iterable

from ..instances import is_available
from ..instances.catalogue import catalogue, lookup
from ..instances.downloads import Unreachable, download
from .terminal import Status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="instances to fetch (default: all, 5 MB)")


def run(arguments: argparse.Namespace) -> Status:
    missing = _missing_files(arguments.names or catalogue())
    failures: list[OSError] = []
    last_error: OSError | None = None
    for tried, file in enumerate(missing, start=1):
        try:
            path = download(file)
        except OSError as error:  # one bad address should not cost the other files
            failures.append(error)
            if tried < len(missing) and _server_is_dead(error, last_error):
                counts = f"{len(failures)} of {len(missing)} files failed, {len(missing) - tried} not tried"
                raise OSError(f"{counts}; stopped at: {error}") from error
            last_error = error
        else:
            print(f"fetched {path}", flush=True)
            last_error = None
    if failures:
        raise OSError(f"{len(failures)} of {len(missing)} files failed; the first: {failures[0]}")
    print(f"{len(missing)} downloaded; every instance asked for is at hand")
    return Status.DONE


def _server_is_dead(error: OSError, error_before: OSError | None) -> bool:
    """Whether every other file would fail as slowly. Drops may be one file's fault, but hardly two's."""
    if isinstance(error, TimeoutError | Unreachable):
        return True
    return isinstance(error, ConnectionError) and isinstance(error_before, ConnectionError)


def _missing_files(names: Iterable[str]) -> list[str]:
    files = []
    for name in names:
        file = lookup(name).file
        if file and file not in files and not is_available(name):  # several instances can share a file
            files.append(file)
    return files
