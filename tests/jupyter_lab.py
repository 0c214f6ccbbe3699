"""A real JupyterLab, for the tests marked `browser`."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat

# Bounds on a hang, not speed targets.
CLICK_MILLISECONDS = 60_000
RUN_MILLISECONDS = 300_000
# A folded cell has no prompt to say that it is running, so a last cell says when all have run.
LAST_CELL = 'print(f"All have run, before {get_ipython().execution_count}.")'
QUIET_LAB = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "extensionmanager-extension/plugin": {"enabled": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep cells that are out of sight in the page
}


@contextmanager
def serving(cells, folder, settings=SETTINGS):
    """The address of a notebook of these cells, in a JupyterLab with settings of its own."""
    root = folder.resolve()
    notebook = nbformat.v4.new_notebook(cells=[*cells, nbformat.v4.new_code_cell(LAST_CELL)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, root / "tried.ipynb")
    for name, values in settings.items():
        file = root / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    folders = {f"JUPYTER_{kind.upper()}_DIR": str(root / kind) for kind in ("config", "data", "runtime")}
    command = [sys.executable, "-m", "jupyter", "lab", "--ServerApp.root_dir=.", *QUIET_LAB]
    log = root / "lab.log"
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=root, env=os.environ | folders, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        info = json.loads(next(root.glob("runtime/jpserver-*.json")).read_text())
        yield f"{info['url']}lab/tree/tried.ipynb?token={info['token']}"
    finally:
        server.terminate()
        server.wait(60)


def opened(browser, address, **options):
    page = browser.new_page(**options)
    page.set_default_timeout(RUN_MILLISECONDS)
    page.goto(address)
    page.get_by_text("| Idle").wait_for()
    return page


def choose(page, menu, command):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f".lm-Menu [data-command='{command}']").click()


def run_all(page):
    """Run every cell, and wait for the last."""
    page.set_default_timeout(RUN_MILLISECONDS)
    report = page.locator(".jp-Cell").last.locator(".jp-OutputArea pre")
    for earlier in report.all_text_contents():
        report = report.filter(has_not_text=earlier.strip())
    choose(page, "Run", "runmenu:run-all")
    report.wait_for(state="attached")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_text_contents() == []
    page.set_default_timeout(CLICK_MILLISECONDS)


def reopened(page):
    """Save the notebook, shut its kernel down, and open it again in a fresh page, as on another day."""
    with page.expect_response(lambda reply: reply.request.method == "PUT" and "/contents/" in reply.url):
        choose(page, "File", "docmanager:save")
    with page.expect_response(lambda reply: reply.request.method == "DELETE"):
        choose(page, "Kernel", "kernelmenu:shutdown")
    page.reload()
    page.get_by_text("| Idle").wait_for(timeout=RUN_MILLISECONDS)
    return page
