import ipywidgets

from bvns_helpers.plots.display import WIDGET, Sliders


def test_sliders_redraw_their_picture():
    slider = ipywidgets.IntSlider(1)
    sliders = Sliders(lambda axes, slope: axes["a"].plot([0, slope]), [["a"]], (2, 2), slope=slider)
    before = bytes(sliders.image.value)
    slider.value = 5
    assert bytes(sliders.image.value) != before


def test_sliders_show_their_box_as_it_would_show_itself_even_with_ipywidgets_7(monkeypatch):
    sliders = Sliders(lambda axes: axes["a"].plot([0, 1]), [["a"]], (2, 2))
    view = sliders.box._repr_mimebundle_()[WIDGET]
    monkeypatch.delattr(ipywidgets.Widget, "_repr_mimebundle_")
    assert sliders._repr_mimebundle_()[WIDGET] == view
