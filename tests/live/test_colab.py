"""What a real kernel sends under Colab's hook. `python make.py pins colab` repeats it on Colab's versions."""

from base64 import b64decode
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel

from bvns_helpers import live
from tests.live.colab_output import MANAGER, WIDGET
from tests.live.course import PREPARATION, live_sources

SECONDS = 300  # a bound on a hang, even for a busy machine
COLAB = f"""import runpy, sys, types
names = runpy.run_path({str(Path(__file__).with_name("colab_output.py"))!r})
sys.modules["google.colab.output"] = types.SimpleNamespace(**names)"""
NAMES_THE_MANAGER = {WIDGET: {"colab": {"custom_widget_manager": {"url": MANAGER}}}}
BARE_WIDGET = f"""class Bare:
    def _repr_mimebundle_(self, **options):
        return {{{WIDGET!r}: {{"model_id": "a"}}}}"""
SLIDERS = """import ipywidgets
from bvns_helpers.plots.display import Sliders
Sliders(lambda axes, slope: axes["a"].plot([0, slope]), [["a"]], (2, 2), slope=ipywidgets.IntSlider(1))"""


def kernel(*preparations):
    """Yield a function that runs a cell, and returns its one output and its new widgets' states by id."""
    manager, client = start_new_kernel(startup_timeout=SECONDS, kernel_name="python3")

    def messages_of(source):
        messages = []
        reply = client.execute_interactive(source, output_hook=messages.append, timeout=SECONDS)
        assert reply["content"]["status"] == "ok", reply["content"]
        return messages

    def run(source):
        messages = messages_of(source)
        [output] = [each for each in messages if each["msg_type"] in ("execute_result", "display_data")]
        assert [each["content"] for each in messages if each["msg_type"] == "error"] == []
        opened = [each["content"] for each in messages if each["msg_type"] == "comm_open"]
        return output, {each["comm_id"]: each["data"]["state"] for each in opened}

    try:
        for source in preparations:
            messages_of(source)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.fixture(scope="module")
def colab():
    yield from kernel(COLAB, PREPARATION)


@pytest.fixture(scope="module")
def jupyter():
    yield from kernel(PREPARATION)


def test_the_courses_figures_are_found():
    assert len(live_sources()) >= 5


@pytest.mark.parametrize("source", [*live_sources(), "display(live.play())"])
def test_a_live_figure_names_colabs_manager_and_a_widget_that_holds_its_data(colab, source):
    output, widgets = colab(source)
    data = output["content"]["data"]
    assert output["content"]["metadata"] == NAMES_THE_MANAGER
    assert set(data) == {WIDGET, live.MIME, "image/png", "text/plain"}
    widget = widgets[data[WIDGET]["model_id"]]
    assert widget["data"] == data[live.MIME] and "export default" in widget["_esm"]


def test_the_stand_in_hooks_display_and_not_a_cells_last_line(colab):
    colab("live.play()")  # which enables the manager
    displayed, _ = colab(f"{BARE_WIDGET}\ndisplay(Bare())")
    last_line, _ = colab("Bare()")
    assert displayed["content"]["metadata"] == NAMES_THE_MANAGER
    assert last_line["content"]["metadata"] == {}


def test_elsewhere_a_live_figure_has_no_metadata_for_a_notebook_to_store(jupyter):
    output, widgets = jupyter("live.play()")
    assert output["content"]["metadata"] == {}
    assert output["content"]["data"][WIDGET]["model_id"] in widgets


def test_sliders_show_a_box_of_standard_widgets_and_a_still(colab):
    """Colab draws the standard widgets by itself, so they need no manager."""
    output, widgets = colab(SLIDERS)
    data = output["content"]["data"]
    assert widgets[data[WIDGET]["model_id"]]["_model_name"] == "VBoxModel"
    assert all(state["_model_module"].startswith("@jupyter-widgets/") for state in widgets.values())
    assert b64decode(data["image/png"]).startswith(b"\x89PNG")


def test_an_answer_folds_with_the_still_of_its_live_figure(colab):
    output, _ = colab("from bvns_helpers.labs import fold_answer\nfold_answer()\ndisplay(live.play())")
    assert '<img src="data:image/png' in output["content"]["data"]["text/markdown"]
