"""What a real kernel sends. `python make.py pins colab` repeats it on Colab's versions."""

from base64 import b64decode

import pytest
from jupyter_client.manager import start_new_kernel

from bvns_helpers import live
from bvns_helpers.plots.display import WIDGET
from tests.live.course import PREPARATION, SLIDERS, live_sources

SECONDS = 300  # a bound on a hang, even for a busy machine


@pytest.fixture(scope="module")
def run():
    """A function that runs a cell, and returns its outputs' data and its new widgets' states by id."""
    manager, client = start_new_kernel(startup_timeout=SECONDS, kernel_name="python3")

    def run(source):
        messages = []
        reply = client.execute_interactive(source, output_hook=messages.append, timeout=SECONDS)
        assert reply["content"]["status"] == "ok", reply["content"]
        assert [each["content"] for each in messages if each["msg_type"] == "error"] == []
        shown = [
            each["content"] for each in messages if each["msg_type"] in ("execute_result", "display_data")
        ]
        opened = [each["content"] for each in messages if each["msg_type"] == "comm_open"]
        return [each["data"] for each in shown], {each["comm_id"]: each["data"]["state"] for each in opened}

    try:
        run(PREPARATION)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_the_courses_figures_are_found():
    assert len(live_sources()) >= 5


@pytest.mark.parametrize("source", [*live_sources(), "display(live.play())"])
def test_a_live_figure_is_html_with_its_own_script_and_leaves_nothing_in_the_kernel(run, source):
    [data], widgets = run(source)
    assert set(data) == {"text/html", live.MIME, "image/png", "text/plain"}
    assert live.page_script() in data["text/html"]
    assert widgets == {}


def test_sliders_show_a_box_of_standard_widgets_and_a_still(run):
    """Colab draws the standard widgets by itself, so they need no manager."""
    [data, stand_in], widgets = run(SLIDERS)
    assert widgets[data[WIDGET]["model_id"]]["_model_name"] == "VBoxModel"
    assert all(state["_model_module"].startswith("@jupyter-widgets/") for state in widgets.values())
    assert b64decode(data["image/png"]).startswith(b"\x89PNG")
    assert data["image/png"].strip() in stand_in["text/html"]


def test_an_answer_folds_with_the_still_of_its_live_figure(run):
    [data], _ = run("from bvns_helpers.labs import fold_answer\nfold_answer()\ndisplay(live.play())")
    assert '<img src="data:image/png' in data["text/markdown"]
