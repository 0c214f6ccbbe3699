"""Sliders, computed prose and source listings. These need the `notebooks` extra."""

import inspect
from base64 import b64encode
from collections.abc import Callable
from functools import lru_cache
from io import BytesIO
from textwrap import dedent
from typing import Any

from IPython.display import HTML, Markdown, display
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

PICTURES_KEPT = 256  # so that a slider that is dragged back answers at once
STILL = "The sliders' picture, held still"
WIDGET = "application/vnd.jupyter.widget-view+json"
# Once its kernel is gone, JupyterLab shows an error in place of a widget. This style hides the sliders'
# output whenever it lacks its picture, and shows the copy in the next output instead.
STAND_IN_STYLE = """<style>
.jp-OutputArea-child:not(:has(img)):has(+ * .bvns-stand-in) { display: none; }
.jp-OutputArea-child:not(:has(img)) + * .bvns-stand-in { display: block !important; }
</style>"""


class Sliders:
    """A picture that `draw(axes, **values)` redraws whenever one of the `controls` moves.

    `layout` names the axes, as in `subplot_mosaic`. Where no kernel is running, the first picture stands in.
    The course's own figures, in `bvns_helpers.live`, need no kernel; this is for sliders of your own.
    """

    def __init__(
        self, draw: Callable[..., object], layout: Any, size: tuple[float, float], **controls: Any
    ) -> None:
        import ipywidgets  # only now, since a browser has `say` without it

        self.draw = draw
        self.controls = controls
        engine = ConstrainedLayoutEngine(w_pad=0.2)  # leaves room for tick labels to grow
        self.figure = Figure(figsize=size, layout=engine)  # not pyplot's, which would show it again
        self.axes = self.figure.subplot_mosaic(layout)
        self.picture = lru_cache(maxsize=PICTURES_KEPT)(self._render)
        self.image = ipywidgets.Image(format="png", layout={"max_width": "100%", "align_self": "flex-start"})
        self._update()
        self.figure.set_layout_engine("none")  # a fixed layout redraws faster, and does not jump about
        for name, control in controls.items():
            control.description = control.description or name
            control.layout.width = "min(36em, 95%)"
            control.observe(self._update, "value")
        self.box = ipywidgets.VBox([*controls.values(), self.image])

    def _render(self, **values: Any) -> bytes:
        for ax in self.axes.values():
            ax.clear()
        self.draw(self.axes, **values)
        file = BytesIO()
        self.figure.savefig(file, format="png", pil_kwargs={"compress_level": 3})
        return file.getvalue()

    def _update(self, change: object = None) -> None:
        values = {name: control.value for name, control in self.controls.items()}
        self.image.value = self.picture(**values)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {
            WIDGET: self.box.get_view_spec(),  # Colab has ipywidgets 7, whose box has no `_repr_mimebundle_`
            "image/png": bytes(self.image.value),
            "text/plain": STILL,
        }

    def _ipython_display_(self) -> None:
        display(self._repr_mimebundle_(), raw=True)
        source = f"data:image/png;base64,{b64encode(self.image.value).decode()}"
        picture = f'<img class="bvns-stand-in" style="display: none" src="{source}" alt="{STILL}">'
        display(HTML(STAND_IN_STYLE + picture))


def say(text: str) -> None:
    """Show Markdown, so that a sentence can quote numbers that have just been computed."""
    display(Markdown(inspect.cleandoc(text)))


def show_source(*functions: Callable[..., object]) -> None:
    """Show functions, compiled or not, as they stand in their files."""
    sources = (dedent(inspect.getsource(getattr(function, "py_func", function))) for function in functions)
    display(Markdown("```python\n" + "\n\n".join(sources) + "```"))
