"""The book with its labs, and a student's browser, for the tests marked `browser`.

Python comes from the folder that BVNS_PYODIDE names, and the browser has no other way out.
"""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from lite_driver import PATIENCE, address_of, served, wait_for_python
from repository import ROOT

FOLDER = os.environ.get("BVNS_PYODIDE")
MARKS = [
    pytest.mark.browser,
    pytest.mark.skipif(not FOLDER, reason="BVNS_PYODIDE names no copy of Pyodide"),
]

# To the browser this is another machine, so it withholds all that needs https, as it does in a classroom.
TEACHER = "teacher.test"
CHROMIUMS_OWN = {"content-autofill.googleapis.com:443"}  # it tries this for any page with a text field


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    built = Path(os.environ.get("BVNS_BOOK", "")).resolve()
    if (built / "lite/pyodide").is_dir():
        return built
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, ROOT / "tools/book.py", folder, "--no-execute", "--pyodide", FOLDER]
    subprocess.run(command, check=True)
    return folder


class Refuser(BaseHTTPRequestHandler):
    """A proxy that notes each request and lets none through. Unlike a route, it sees workers' too."""

    def do_GET(self):
        self.server.refused.append(self.path)
        self.send_error(403)

    do_CONNECT = do_HEAD = do_POST = do_GET

    def log_message(self, *arguments):
        pass


@contextmanager
def student(browser, folder, host="127.0.0.1", may_ask_for=()):
    """A tab in a new profile, which can reach only the served folder."""
    with served(folder) as port, ThreadingHTTPServer(("127.0.0.1", 0), Refuser) as proxy:
        proxy.refused = []
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        way_out = {"server": f"http://127.0.0.1:{proxy.server_port}", "bypass": f"{host}:{port}"}
        context = browser.new_context(base_url=f"http://{host}:{port}/", proxy=way_out)
        context.set_default_timeout(PATIENCE)
        try:
            yield context.new_page()
        finally:
            context.close()
            proxy.shutdown()
        assert set(proxy.refused) - CHROMIUMS_OWN == set(may_ask_for)


def open_lab(page, lab):
    page.goto(f"lite/{address_of(lab)}")
    wait_for_python(page)


def text_of(cells):
    assert [cell.error for cell in cells if cell.error] == []
    return "".join(cell.text for cell in cells)


def type_over(page, cell_text, line_text, code):
    """Replace the first line that has `line_text` in the code cell that has `cell_text`, by keyboard."""
    cell = page.locator(".jp-CodeCell", has_text=cell_text).first
    cell.locator(".cm-line", has_text=line_text).first.click()
    page.keyboard.press("End")
    page.keyboard.press("Shift+Home")
    page.keyboard.insert_text(code)
