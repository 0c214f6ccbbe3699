"""Download the published files of the instances that cannot be generated, and check their SHA-256.
They go to the folder BVNS_CACHE, or else to your user cache. Files already at hand are skipped."""

import argparse

from ..instances import is_available
from ..instances.catalogue import catalogue, lookup
from ..instances.downloads import download


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="instances to fetch (default: all, 5 MB)")


def run(arguments: argparse.Namespace) -> int:
    wanted = [lookup(name) for name in arguments.names or catalogue()]
    missing = dict.fromkeys(each.file for each in wanted if each.file and not is_available(each.name))
    failures = []
    for file in missing:
        try:
            print(f"fetched {download(file)}", flush=True)
        except TimeoutError:  # every other file would wait as long
            raise
        except OSError as error:  # one bad address should not cost the other files
            failures.append(error)
    if failures:
        raise OSError(f"{len(failures)} of {len(missing)} files failed; the first: {failures[0]}")
    print(f"{len(missing)} downloaded; every instance asked for is at hand")
    return 0
