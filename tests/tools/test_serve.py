"""Serving the book, and taking Pyodide from a folder."""

import errno
import json
import mimetypes
import socket
import threading
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import book
import pytest
import serve
import tasks
from buttons import run_button
from lite_driver import served
from pyodide_files import AT_START, FOR_CHAPTERS, HOST, LOCK, RUNTIME, VERSION, copy_for_labs

PATIENCE = 60  # seconds: a bound on a hang


@pytest.fixture
def pyodide(tmp_path):
    """A make-believe distribution, in which every package needs six."""
    folder = tmp_path / "pyodide"
    folder.mkdir()
    names = [*AT_START, *FOR_CHAPTERS, "sympy", "with-six"]
    packages = {name: {"file_name": f"{name}.whl", "depends": ["with_six"]} for name in names}
    (folder / LOCK).write_text(json.dumps({"info": {"python": "3"}, "packages": packages}))
    for name in [*RUNTIME, *(f"{name}.whl" for name in names)]:
        (folder / name).write_text(f'version = "{VERSION}"')
    return folder


def test_only_what_the_notebooks_need_is_copied(pyodide, tmp_path):
    copy_for_labs(pyodide, tmp_path / "copy")
    copied = {path.name for path in (tmp_path / "copy").iterdir()}
    assert {path.name for path in pyodide.iterdir()} - copied == {"sympy.whl"}
    lock = json.loads((tmp_path / "copy" / LOCK).read_text())
    assert set(lock["packages"]) == {*AT_START, *FOR_CHAPTERS, "with-six"} and lock["info"] == {"python": "3"}


def test_a_folder_that_was_filled_for_the_labs_alone_still_serves_for_them(pyodide, tmp_path):
    assert book.lacking_for_chapters(pyodide) == book.lacking_for_chapters(None) == []
    (pyodide / "pandas.whl").unlink()
    lock = json.loads((pyodide / LOCK).read_text())
    del lock["packages"]["tqdm"]
    (pyodide / LOCK).write_text(json.dumps(lock))
    copy_for_labs(pyodide, tmp_path / "copy")
    assert (
        book.lacking_for_chapters(pyodide)
        == book.lacking_for_chapters(tmp_path / "copy")
        == ["pandas", "tqdm"]
    )


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        (LOCK, None, f"Cannot read .*{LOCK}"),
        (LOCK, "<html>", "is not Pyodide's lock file"),
        (LOCK, "[]", "is not Pyodide's lock file"),
        (LOCK, '{"packages": {}}', "does not list 'scipy'"),
        ("pyodide.mjs", 'version = "0.27.0"', "another version"),
        ("scipy.whl", None, "lacks scipy.whl"),
    ],
)
def test_a_folder_that_will_not_serve_is_refused_before_the_book_is_touched(pyodide, file, text, cause):
    if text is None:
        (pyodide / file).unlink()
    else:
        (pyodide / file).write_text(text)
    with pytest.raises(SystemExit, match=f"{cause}.* Unpack pyodide-{VERSION}"):
        book.build({}, pyodide.parent / "site", pyodide=pyodide)
    assert not (pyodide.parent / "site").exists()


def test_a_folder_inside_the_book_is_not_lost_with_it(pyodide):
    with pytest.raises(SystemExit, match="would be replaced: move it out"):
        book.build({}, pyodide.parent, pyodide=pyodide)
    assert (pyodide / LOCK).exists()


def test_the_folder_is_named_from_where_the_user_stands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected = ["--class", "--port", "9", "--pyodide", str(tmp_path / "here")]
    assert tasks.with_absolute_paths(("--class", "--pyodide=here", "--port", "9")) == expected
    assert tasks.with_absolute_paths(("--class",)) == ["--class"]


def test_the_button_says_where_python_comes_from():
    online = run_button("notebooks/labs/a b.ipynb", is_local=False)
    assert 'href="../../lite/notebooks/index.html?path=notebooks/labs/a%20b.ipynb"' in online
    assert HOST in online and VERSION in online and " MB" in online
    assert HOST not in run_button("notebooks/labs/a.ipynb", is_local=True)


def test_scripts_are_served_as_scripts_whatever_windows_calls_them(tmp_path, monkeypatch):
    mimetypes.init()
    kinds = {"a.js": "text/javascript", "a.mjs": "text/javascript", "a.wasm": "application/wasm"}
    with served(tmp_path) as port:
        for name, kind in kinds.items():
            monkeypatch.setitem(mimetypes.types_map, name[1:], "text/plain")
            (tmp_path / name).touch()
            with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/{name}") as answer:
                assert answer.headers["Content-Type"] == kind


def status_line(port, request):
    with socket.create_connection(("127.0.0.1", port), timeout=PATIENCE) as connection:
        connection.sendall(request)
        with connection.makefile("rb") as answer:
            return answer.read().partition(b"\r\n")[0]


@pytest.mark.parametrize("method", [b"GET", b"HEAD"])
@pytest.mark.parametrize(
    "path",
    [b"/a%00b", b"/%00/", b"/a\0b", b"/%ed%a0%80", b"/%ff", b"/" + b"a" * 5000, b"http://[/.."],
    ids=["null", "null folder", "raw null", "surrogate", "not UTF-8", "too long", "no address"],
)
def test_a_path_that_no_file_can_have_is_not_found_and_prints_nothing(method, path, tmp_path, capsys):
    with served(tmp_path) as port:
        assert b" 404 " in status_line(port, b"%s %s HTTP/1.0\r\n\r\n" % (method, path))
        assert b" 200 " in status_line(port, b"GET / HTTP/1.0\r\n\r\n")
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    "sent",
    [b"", b"GET /lar", b"GET /large HTTP/1.0\r\nHost: a", b"GET /large HTTP/1.0\r\n\r\n"],
    ids=["nothing", "half a line", "half the headers", "a request whose answer is never read"],
)
def test_a_connection_that_falls_silent_gives_up_its_thread(sent, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(serve.Handler, "timeout", serve.Handler.timeout / 300)
    (tmp_path / "large").write_bytes(bytes(30_000_000))  # more than the system's buffers hold
    with serve.listen(tmp_path, 0) as server, socket.create_connection(server.server_address) as connection:
        finished = threading.Event()
        monkeypatch.setattr(server, "close_request", lambda request: (request.close(), finished.set()))
        connection.sendall(sent)
        server.handle_request()
        assert finished.wait(PATIENCE)
    assert capsys.readouterr().err == ""


def test_a_machine_that_leaves_the_network_prints_nothing(tmp_path, monkeypatch, capsys):
    def copy_to_nowhere(*arguments):
        raise OSError(errno.EHOSTUNREACH, "No route to host")

    monkeypatch.setattr(serve.Handler, "copyfile", copy_to_nowhere)
    with served(tmp_path) as port:
        assert b" 200 " in status_line(port, b"GET / HTTP/1.0\r\n\r\n")
    assert capsys.readouterr().err == ""


def test_only_this_machine_is_served_unless_asked_and_a_taken_port_is_named(tmp_path):
    with serve.listen(tmp_path, 0) as server:
        assert server.server_address[0] == "127.0.0.1"
        with pytest.raises(SystemExit, match=f"port {server.server_port}: .*--port"):
            serve.listen(tmp_path, server.server_port)


def test_a_class_is_told_an_address_that_it_can_reach(monkeypatch):
    def on_network(*numbers):
        interface = [SimpleNamespace(family=socket.AF_INET, address=number) for number in numbers]
        monkeypatch.setattr(serve.psutil, "net_if_addrs", lambda: {"any": interface})

    on_network("127.0.0.1", "192.0.2.7")
    assert "Students open http://192.0.2.7:8000/\n" in serve.welcome(8000, to_class=True)
    assert "192" not in serve.welcome(8000, to_class=False)
    on_network("127.0.0.1")
    assert "on no network" in serve.welcome(8000, to_class=True)


def test_the_manual_names_the_pinned_version():
    assert f"pyodide-{VERSION}.tar.bz2" in (tasks.ROOT / "docs/browser.md").read_text(encoding="utf-8")
