"""How a live figure reaches its reader: as HTML with a script, or as a still picture."""

import json
from base64 import b64encode
from collections.abc import Mapping
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..support.scripts import as_one_script

MIME = "application/vnd.bvns.live+json"
FOLDER = Path(__file__).parent
MODULES = ("search", "cuts", "ladders", "draw", "play", "controls", "climbs", "neighbourhoods", "mount")


def joined_modules() -> str:
    """The figures' modules and their style as one script."""
    script = as_one_script(FOLDER / f"{name}.js" for name in MODULES)
    style = (FOLDER / "live.css").read_text(encoding="utf-8")
    return f"{script}const STYLE = {json.dumps(style)};\n"


def page_script() -> str:
    """Return the JavaScript that brings the live figures on a web page to life.

    Include it once in a page of your own, before or after the figures' ``LiveFigure.html``. It is a classic
    script, not a module, and it fetches nothing, so the page also works when it is opened from a disk.

    Returns
    -------
    str
        The script's source, with the figures' style in it.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers import live
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> head = '<!doctype html><meta charset="utf-8"><script src="live.js"></script>'
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "live.js").write_text(live.page_script(), encoding="utf-8")
    ...     _ = Path(folder, "play.html").write_text(head + live.play().html(), encoding="utf-8")
    """
    return f'(() => {{\n"use strict";\n{joined_modules()}start(STYLE);\n}})();\n'


def as_html(output: Mapping[str, Any]) -> str:
    """Turn a live figure's output, as a notebook stores it, into HTML.

    Parameters
    ----------
    output : mapping
        The figure's data by MIME type: ``LiveFigure.output``, or the ``data`` of a notebook cell's output.

    Returns
    -------
    str
        What ``LiveFigure.html`` returns for that figure.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers import live
    >>> figure = live.play(live.town(3, 2))
    >>> live.as_html(figure.output) == figure.html()
    True
    """
    picture = "".join(output["image/png"].split())  # a notebook may have broken it into lines
    description = escape(output["text/plain"])
    still = f'<img src="data:image/png;base64,{picture}" alt="{description}" style="max-width: 100%">'
    data = escape(json.dumps(output[MIME]))
    return f'<div class="bvns-live" data-figure="{data}">{still}</div>'


class LiveFigure:
    """A figure that runs in the reader's browser, and needs no kernel or server.

    ``play``, ``climbs`` and ``neighbourhoods`` make one. It shows itself in a notebook. For a page of your
    own, use its ``html()`` and include ``page_script()`` once. Where no script can run, a still picture
    stands in.

    Parameters
    ----------
    data : dict
        What the script needs to draw it, as plain JSON values. ``data["figure"]`` says which figure it is.
    still : matplotlib.figure.Figure
        The still picture.
    description : str
        The figure in words, for where no picture is shown.

    Attributes
    ----------
    output : dict
        Those three by MIME type, as a notebook stores them: ``live.MIME``, ``"image/png"`` in base 64, and
        ``"text/plain"``.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers import live
    >>> figure = live.play(live.town(3, 2))
    >>> figure.output["text/plain"]
    'Radio masts on two channels, each marked with the gain of flipping it'
    """

    def __init__(self, data: dict[str, Any], still: Figure, description: str) -> None:
        file = BytesIO()
        still.savefig(file, format="png", dpi=100)
        self.output: dict[str, Any] = {
            MIME: data,
            "image/png": b64encode(file.getvalue()).decode(),
            "text/plain": description,
        }

    def html(self) -> str:
        """Return the figure as a piece of a web page.

        Returns
        -------
        str
            One ``<div>``, which holds the figure's data and its still picture. It shows the still until
            ``page_script`` runs on the page.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> from bvns_helpers import live
        >>> live.play(live.town(3, 2)).html().startswith('<div class="bvns-live"')
        True
        """
        return as_html(self.output)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """A widget would die with its kernel, whereas HTML is saved with the notebook.

        Each figure carries the script, since Colab gives every output a page of its own. A notebook that
        is not trusted loses the script, and shows the still.
        """
        with_script = f"{self.html().removesuffix('</div>')}<script>{page_script()}</script></div>"
        return self.output | {"text/html": with_script}
