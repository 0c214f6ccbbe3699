"""`bvns fetch` against a server on this machine. The real addresses are replaced for every test."""

import hashlib
import os
import socket
import sys
import time
from pathlib import Path

import pytest

import bvns_helpers as bv
from bvns_helpers.cli import main
from bvns_helpers.instances import downloads

from .faulty_server import (
    OK,
    TRIANGLE,
    FaultyServer,
    Reset,
    Stall,
    chunked,
    compressed,
    redirect,
    status,
    with_length,
    without_length,
)

ANOTHER_GRAPH = TRIANGLE.replace(b"2", b"7")
FOR_EVER = 99  # answers
TRIES = 4
CUT_SHORT = {
    "before the headers": b"",
    "in the status line": OK[:6],
    "in the headers": OK,
    "before the body": with_length(TRIANGLE).removesuffix(TRIANGLE),
    "in a body with a length": with_length(TRIANGLE)[:-9],
    "in a body without a length": without_length(TRIANGLE)[:-9],
    "in a compressed body": compressed(TRIANGLE)[:-15],
    "in a chunk": chunked(TRIANGLE)[:-15],
    "between chunks": chunked(TRIANGLE[:9]).removesuffix(b"0\r\n\r\n"),
}
cut_short = pytest.mark.parametrize("part", CUT_SHORT.values(), ids=CUT_SHORT)
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems treat such a port otherwise")


def point_every_file_at(address, monkeypatch):
    for file in list(downloads.sources()):
        source = {"url": f"{address}/{file}.txt", "sha256": hashlib.sha256(TRIANGLE).hexdigest()}
        monkeypatch.setitem(downloads.sources(), file, source)


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    monkeypatch.delenv("BVNS_DATA", raising=False)
    monkeypatch.setenv("BVNS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with FaultyServer() as server:
        point_every_file_at(server.address, monkeypatch)
        yield server


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between tries, which are noted and not made."""
    seconds = []
    monkeypatch.setattr(time, "sleep", seconds.append)
    return seconds


@pytest.fixture(params=["direct", "after a redirect"])
def path(request, server):
    """Where the server keeps G55."""
    if request.param == "direct":
        return "/G55.txt"
    server.answers["/G55.txt"] = [redirect("/moved")] * FOR_EVER
    return "/moved"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(downloads, "TIMEOUT_SECONDS", 0.2)


@pytest.fixture
def idle_port(monkeypatch):
    """A socket that is not listening, with every file's address pointed at it."""
    with socket.socket() as idle:
        idle.bind(("127.0.0.1", 0))
        point_every_file_at(f"http://127.0.0.1:{idle.getsockname()[1]}", monkeypatch)
        yield idle


def complaint(capsys):
    """The one line on standard error, which must say what to do next."""
    [line] = capsys.readouterr().err.splitlines()
    assert "BVNS_DATA" in line
    return line


def cached():
    return sorted(path.name for path in downloads.cache_folder().glob("*"))


def test_fetched_instance_loads_and_is_not_fetched_twice(server):
    assert main(["fetch", "G55", "G1"]) == main(["fetch", "G55"]) == 0
    assert bv.load("G55").evaluate([0, 1, 1]) == 2
    assert server.asked == ["/G55.txt"]


def test_fetch_without_names_gets_each_file_once(server):
    assert main(["fetch"]) == 0
    assert cached() == sorted(downloads.sources()) and len(server.asked) == len(cached())


@pytest.mark.parametrize("framed", [with_length, without_length, chunked, compressed])
def test_a_whole_file_is_taken_however_it_is_sent(server, path, framed):
    server.answers[path] = [framed(TRIANGLE)]
    assert downloads.download("G55").read_bytes() == TRIANGLE
    assert server.asked.count(path) == 1


@cut_short
@pytest.mark.parametrize("ending", [bytes, Reset], ids=["closed", "reset"])
def test_a_download_survives_dropped_connections(server, path, part, ending):
    server.answers[path] = [ending(part)] * (TRIES - 1)
    assert main(["fetch", "G55"]) == 0
    assert cached() == ["G55"] and downloads.find("G55").read_bytes() == TRIANGLE
    assert server.asked.count(path) == TRIES


def test_a_download_survives_a_drop_in_the_redirect_itself(server):
    server.answers["/G55.txt"] = [redirect("/moved")[:-5]]
    assert downloads.download("G55").read_bytes() == TRIANGLE


@pytest.mark.parametrize("code", [408, 429, 500, 502, 503, 504])
def test_a_busy_server_is_asked_again_after_growing_pauses(server, path, pauses, code):
    server.answers[path] = [status(code)] * (TRIES - 1)
    assert main(["fetch", "G55"]) == 0
    assert server.asked.count(path) == TRIES and pauses == [0.5, 1, 2]


@cut_short
def test_a_file_that_is_always_dropped_leaves_nothing_and_costs_no_other(server, path, capsys, part):
    server.answers[path] = [part] * FOR_EVER
    assert main(["fetch", "G55", "G70"]) == 1
    line = complaint(capsys)
    assert "G55" in line and "dropped" in line and "4 tries" in line
    assert cached() == ["G70"] and server.asked.count(path) == TRIES


@pytest.mark.parametrize(
    "answer, cause, tries",
    [
        (with_length(ANOTHER_GRAPH), "SHA-256", 1),
        (chunked(ANOTHER_GRAPH), "SHA-256", 1),
        (compressed(ANOTHER_GRAPH), "SHA-256", 1),
        (without_length(ANOTHER_GRAPH), "SHA-256", TRIES),  # it looks like a dropped connection
        (status(404), "404", 1),
        (status(503), "503", TRIES),
    ],
    ids=["wrong", "wrong in chunks", "wrong and compressed", "wrong with no length", "absent", "busy"],
)
def test_a_failed_download_leaves_nothing_and_costs_no_other(server, path, capsys, answer, cause, tries):
    server.answers[path] = [answer] * FOR_EVER
    assert main(["fetch", "G55", "G70"]) == 1
    line = complaint(capsys)
    assert "G55" in line and cause in line
    assert cached() == ["G70"] and server.asked.count(path) == tries


def test_the_checksum_is_enforced_on_a_retry(server, capsys):
    server.answers["/G55.txt"] = [b"", with_length(ANOTHER_GRAPH)]
    assert main(["fetch", "G55"]) == 1
    assert "SHA-256" in complaint(capsys) and cached() == []


def test_a_loop_of_redirects_is_named(server, capsys):
    server.answers["/G55.txt"] = [redirect("/G55.txt")] * FOR_EVER
    assert main(["fetch", "G55", "G70"]) == 1
    assert "redirects" in complaint(capsys) and cached() == ["G70"]


@cut_short
def test_a_stall_stops_the_fetch_after_one_wait(server, path, impatient, capsys, part):
    server.answers[path] = [Stall(part)] * FOR_EVER
    assert main(["fetch", "G55", "G70", "G81"]) == 1
    line = complaint(capsys)
    assert "G55" in line and "silent" in line and "2 not tried" in line
    assert cached() == [] and server.asked.count(path) == 1


def test_a_fetch_that_stopped_goes_on_where_it_left_off(server, impatient):
    server.answers["/G70.txt"] = [Stall(with_length(TRIANGLE)[:-9])]
    assert main(["fetch", "G55", "G70", "G81"]) == 1 and cached() == ["G55"]
    assert main(["fetch", "G55", "G70", "G81"]) == 0
    assert server.asked == ["/G55.txt", "/G70.txt", "/G70.txt", "/G81.txt"]


def test_the_failure_that_stopped_the_fetch_is_the_one_reported(server, impatient, capsys):
    server.answers = {"/G55.txt": [status(404)], "/G70.txt": [Stall()]}
    assert main(["fetch", "G55", "G70", "G81"]) == 1
    line = complaint(capsys)
    assert "2 of 3 files failed" in line and "silent" in line


@pytest.mark.parametrize("answer, cause", [(b"", "dropped"), (status(429), "429")], ids=["drops", "busy"])
def test_a_server_that_fails_every_file_is_left_after_two(server, capsys, answer, cause):
    server.answers = {f"/{file}.txt": [answer] * FOR_EVER for file in downloads.sources()}
    assert main(["fetch"]) == 1
    line = complaint(capsys)
    assert cause in line and f"{len(downloads.sources()) - 2} not tried" in line
    assert cached() == [] and len(server.asked) == 2 * TRIES


def test_a_good_file_between_two_dropped_ones_shows_that_the_server_lives(server):
    server.answers = {"/G55.txt": [b""] * FOR_EVER, "/G81.txt": [b""] * FOR_EVER}
    assert main(["fetch", "G55", "G70", "G81", "bqp50-1"]) == 1
    assert cached() == ["G70", "bqp50.txt"]


@needs_linux
def test_a_refused_connection_stops_the_fetch_at_the_first_file(idle_port, pauses, capsys):
    assert main(["fetch", "G55", "G70", "G81"]) == 1
    line = complaint(capsys)
    assert "cannot be reached" in line and "refused" in line and "2 not tried" in line
    assert cached() == [] and len(pauses) == TRIES - 1


@needs_linux
def test_a_download_survives_a_refusal_that_passes(server, idle_port, monkeypatch):
    refusing = downloads.sources()["G55"]["url"]
    point_every_file_at(server.address, monkeypatch)
    server.answers["/G55.txt"] = [redirect(refusing)]
    assert downloads.download("G55").read_bytes() == TRIANGLE and len(server.asked) == 2


@needs_linux
def test_a_connection_that_never_opens_stops_the_fetch(idle_port, impatient, pauses, capsys):
    idle_port.listen(0)
    with socket.create_connection(idle_port.getsockname()):  # fills the queue, so the next is ignored
        assert main(["fetch", "G55", "G70"]) == 1
    line = complaint(capsys)
    assert "silent" in line and "1 not tried" in line and pauses == []


def test_a_cache_that_cannot_be_written_is_named(monkeypatch, tmp_path, capsys):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("BVNS_CACHE", str(tmp_path / "a file" / "cache"))
    assert main(["fetch", "G55"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "a file" in line and "set BVNS_CACHE" in line


def test_nothing_but_fetch_downloads(server):
    with pytest.raises(FileNotFoundError, match="run `bvns fetch`"):
        bv.load("G55")
    assert main(["solve", "G55"]) == 1
    assert main(["list"]) == main(["reproduce", "--table", "4"]) == 0
    assert server.asked == []


@pytest.mark.skipif(os.name == "nt", reason="Windows has no umask")
@pytest.mark.parametrize("umask", [0o022, 0o007])
def test_a_download_is_as_readable_as_any_new_file(umask):
    before = os.umask(umask)
    try:
        assert downloads.download("G55").stat().st_mode & 0o777 == 0o666 & ~umask
    finally:
        os.umask(before)


def test_another_users_private_copy_counts_as_missing(monkeypatch, capsys):
    def deny(path):
        raise PermissionError(13, "Permission denied")

    main(["fetch", "G55"])
    monkeypatch.setattr(Path, "read_bytes", deny)
    assert main(["list"]) == 0 and "on disk" not in capsys.readouterr().out
    with pytest.raises(FileNotFoundError, match="G55 cannot be read"):
        bv.load("G55")


def test_damaged_cache_is_refused_and_then_mended():
    main(["fetch", "G55"])
    (downloads.cache_folder() / "G55").write_bytes(TRIANGLE[:-2] + b"5\n")
    with pytest.raises(FileNotFoundError, match="differs from the published file"):
        bv.load("G55")
    assert main(["fetch", "G55"]) == 0
    assert bv.load("G55").weights.tolist() == [1, 1, 1]


def test_bvns_data_is_searched_at_any_depth_past_a_namesake(server, tmp_path, monkeypatch):
    deep = tmp_path / "mine" / "a" / "b"
    deep.mkdir(parents=True)
    (tmp_path / "mine" / "G55").write_text("another graph")
    (deep / "G55.txt").write_bytes(TRIANGLE)
    monkeypatch.setenv("BVNS_DATA", str(tmp_path / "mine"))
    assert bv.load("G55").n == 3
    assert main(["fetch", "G55"]) == 0 and server.asked == []
