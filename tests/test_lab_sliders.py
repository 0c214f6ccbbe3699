"""Move every slider of the course in a real JupyterLab, in Chromium. Run with `make browser-test`."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.browser

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
CLICK_MILLISECONDS, RUN_MILLISECONDS = 60_000, 300_000  # bounds on a hang, not speed targets
CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
QUIET_LAB = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "extensionmanager-extension/plugin": {"enabled": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep cells that are out of sight in the page
}
PIXELS = """image => {
    const canvas = Object.assign(document.createElement("canvas"), {width: 900, height: 400});
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL();
}"""
REDRAWN = "([image, old]) => image.src !== old && image.complete && image.naturalWidth > 0"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if not chromium:
        pytest.skip("no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """`make lab` on a copy of the notebooks, with settings of its own. Gives each notebook's address."""
    root = tmp_path_factory.mktemp("lab").resolve()
    shutil.copytree(NOTEBOOKS, root / "notebooks")
    for name, values in SETTINGS.items():
        file = root / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    folders = {f"JUPYTER_{kind.upper()}_DIR": str(root / kind) for kind in ("config", "data", "runtime")}
    command = [sys.executable, "-m", "jupyter", "lab", "--ServerApp.root_dir=.", "notebooks/00_tour.ipynb"]
    command += QUIET_LAB
    log = root / "lab.log"
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=root, env=os.environ | folders, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        info = json.loads(next(root.glob("runtime/jpserver-*.json")).read_text())
        folder = (root / "notebooks").relative_to(info["root_dir"]).as_posix()
        yield (
            lambda name: (
                f"{info['url']}lab/workspaces/{name}/tree/{folder}/{name}.ipynb?token={info['token']}"
            )
        )
    finally:
        server.terminate()
        server.wait(60)


def run_all_cells(page):
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    page.set_default_timeout(RUN_MILLISECONDS)
    page.locator(".jp-Notebook .widget-image").wait_for()
    page.wait_for_function("!document.querySelector('.jp-Notebook').textContent.includes('[*]')", polling=500)
    page.get_by_text("| Idle").wait_for()
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_text_contents() == []


@pytest.mark.parametrize(
    ("name", "labels"),
    [("02_local_search_and_vns", ["step"]), ("03_binomial_neighbourhood", ["n", "p_max", "C"])],
)
def test_each_slider_changes_its_picture(browser, lab, name, labels):
    page = browser.new_page(viewport={"width": 1400, "height": 1000})
    page.set_default_timeout(CLICK_MILLISECONDS)
    page.goto(lab(name))
    run_all_cells(page)

    image = page.locator(".jp-Notebook .widget-image").element_handle()
    sliders = page.locator(".jp-Notebook .widget-slider")
    assert sliders.locator(".widget-label").all_text_contents() == labels
    page.set_default_timeout(CLICK_MILLISECONDS)
    for label, slider in zip(labels, sliders.all(), strict=True):
        image.scroll_into_view_if_needed()
        slider.locator(".noUi-handle").focus()
        pictures, seconds = [image.evaluate(PIXELS)], []
        for _ in range(5):
            old, began = image.get_attribute("src"), time.perf_counter()
            page.keyboard.press("ArrowLeft")
            page.wait_for_function(REDRAWN, arg=[image, old])
            seconds.append(time.perf_counter() - began)
            pictures.append(image.evaluate(PIXELS))
        assert len(set(pictures)) == len(pictures)
        print(f"\n{name}, {label}: redrawn in {', '.join(f'{took:.2f}' for took in seconds)} seconds")
    page.close()
