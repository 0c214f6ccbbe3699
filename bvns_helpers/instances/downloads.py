"""Find and download the published files of the instances that have no recipe."""

import hashlib
import os
import time
from collections.abc import Iterator
from functools import cache
from http import HTTPStatus
from pathlib import Path

from platformdirs import user_cache_path

from ..support.atomic import replacing
from .catalogue import DATA, rows_by

TIMEOUT_SECONDS = 30  # of silence, after which a connection counts as dead
RETRIES = 3
BACKOFF_SECONDS = 0.5  # the pause before a retry grows from this, by doubling
WORTH_A_RETRY = (
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.INTERNAL_SERVER_ERROR,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)
WAY_ON = "Run `bvns fetch` again later, or get the file another way and set BVNS_DATA to its folder"


class Unreachable(ConnectionError):
    """No connection could be made: the network is down, say, or the server refuses."""


@cache
def sources() -> dict[str, dict[str, str]]:
    """Each file's `sha256` and `url`."""
    return rows_by("file", DATA / "sources.csv")


def cache_folder() -> Path:
    return Path(os.environ.get("BVNS_CACHE") or user_cache_path("bvns")).expanduser()


def find(file: str) -> Path:
    """A true copy of a published file, from the cache or from any depth under BVNS_DATA."""
    own_folder = os.environ.get("BVNS_DATA", "")
    cause = f"{file} is not in the cache"
    if own_folder:
        cause += f" or under BVNS_DATA ({own_folder})"
    for path in _candidates(file, own_folder):
        try:
            if _is_published(file, path.read_bytes()):
                return path
            cause = f"{path} differs from the published file (its SHA-256 is wrong)"
        except OSError as error:
            cause = f"{path} cannot be read ({error.strerror})"
    raise FileNotFoundError(
        f"{cause}; run `bvns fetch`, or set BVNS_DATA to a folder with the published file"
    )


def _candidates(file: str, own_folder: str) -> Iterator[Path]:
    cached = cache_folder() / file
    if os.path.isfile(cached):  # unlike Path.is_file, this never raises
        yield cached
    name_at_source = sources()[file]["url"].rpartition("/")[2]  # G55 is G55.txt there
    for folder, _, names in os.walk(os.path.expanduser(own_folder)):
        for name in {file, name_at_source}.intersection(names):
            yield Path(folder, name)


def _is_published(file: str, content: bytes) -> bool:
    """A best-known value is only true of the very problem that was published."""
    return hashlib.sha256(content).hexdigest() == sources()[file]["sha256"]


def download(file: str) -> Path:
    """Put a file in the cache. It gets its name only once it is whole and its checksum is right.

    The error's type tells a caller whether other files are worth trying: TimeoutError for a silent server,
    Unreachable, ConnectionError for one that stayed busy or kept dropping the connection, and else OSError.
    """
    try:
        content = _get_with_retries(file)
    except OSError as error:
        url = sources()[file]["url"]
        raise type(error)(f"could not download {file} from {url}: {error}. {WAY_ON}") from error

    path = cache_folder() / file
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            draft.write_bytes(content)
    except OSError as error:
        raise OSError(
            f"could not save {file} in {path.parent} ({error.strerror}); set BVNS_CACHE to another folder"
        ) from error
    return path


def _get_with_retries(file: str) -> bytes:
    """Silence gets no retry: it has had its wait already."""
    # Not the Retry of urllib3, whose work ends with the headers: it never sees a drop in the body.
    for retry in range(RETRIES):
        try:
            return _get(file)
        except ConnectionError:
            time.sleep(BACKOFF_SECONDS * 2**retry)
    try:
        return _get(file)
    except ConnectionError as error:
        raise type(error)(f"after {RETRIES + 1} tries, {error}") from error


def _get(file: str) -> bytes:
    """One try, through any redirects. A ConnectionError means that another might succeed."""
    import requests  # slow to import, and `load` never needs it

    connect_seconds = TIMEOUT_SECONDS / 4  # a host has several addresses, and each gets this long
    try:
        response = requests.get(sources()[file]["url"], timeout=(connect_seconds, TIMEOUT_SECONDS))
    except requests.RequestException as error:
        raise _in_plain_words(error) from error

    if not response.ok:
        error_type = ConnectionError if response.status_code in WORTH_A_RETRY else OSError
        raise error_type(f"the server answered {response.status_code} {response.reason}")
    if _is_published(file, response.content):
        return response.content

    # Unless the server marks where the body ends, a dropped connection looks like a shorter file.
    is_chunked = response.headers.get("Transfer-Encoding") == "chunked"
    has_its_length = response.headers.get("Content-Length") == str(response.raw.tell())
    if is_chunked or has_its_length:
        raise OSError("it is not the published file (its SHA-256 is wrong), so it was not kept")
    raise ConnectionError(
        "the connection was dropped, or it is not the published file (its SHA-256 is wrong)"
    )


def _in_plain_words(error: OSError) -> OSError:
    """Go by its causes: to requests, a refusal, a drop and a stall in the body are all one type."""
    from http.client import HTTPException
    from ssl import SSLEOFError

    import requests

    causes: list[BaseException] = [error]
    while earlier := causes[-1].__cause__ or causes[-1].__context__:
        causes.append(earlier)

    if any(isinstance(cause, TimeoutError) for cause in causes):
        return TimeoutError("the server went silent, and the connection timed out")
    dropped = (ConnectionResetError, ConnectionAbortedError, BrokenPipeError, HTTPException, SSLEOFError)
    if any(isinstance(cause, (*dropped, requests.exceptions.ChunkedEncodingError)) for cause in causes):
        return ConnectionError("the connection was dropped")
    if isinstance(error, requests.ConnectionError):
        return Unreachable(f"the server cannot be reached ({causes[-1]}); check the network, and any proxy")
    return OSError(str(error).rstrip("."))
