"""The links with which a chapter says where it can be run."""

from urllib.parse import quote

import lite
from pyodide_files import CHAPTER_MEGABYTES, HOST, MEGABYTES, SCIPY_MEGABYTES, VERSION
from repository import BRANCH


def to_top(name: str) -> str:
    return "../" * name.count("/")


def page_in_lite(name: str) -> str:
    return to_top(name) + lite.page_of(name)


def run_button(name: str, is_local: bool) -> str:
    """The link that runs the notebook `name` in the browser, and what following it will download."""
    source = "this book's own server" if is_local else f"{HOST}, where Pyodide publishes it"
    size = f"{CHAPTER_MEGABYTES} MB"
    if lite.is_lab(name):
        size = f"{MEGABYTES} MB, and {SCIPY_MEGABYTES} MB more for lab 3"
    return (
        f'<div class="run-lab"><a href="{page_in_lite(name)}">Run in your browser</a><p>Nothing to install. '
        f"It downloads Python (Pyodide {VERSION}) from {source}: about {size}. "
        "Your work stays in your browser.</p></div>"
    )


def run_elsewhere(name: str) -> str:
    """What stands in place of the button, for a notebook that a browser cannot run."""
    return (
        '<p class="run-elsewhere">This notebook needs numba, which a browser cannot run, so this page is '
        f"only for reading. To run or change it, {take_away(name)}.</p>"
    )


def take_away(name: str) -> str:
    advice = f"{to_top(name)}index.html#run-it-yourself"
    return f'download it and <a href="{advice}">open it in JupyterLab or Colab</a>'


def exercises_note(name: str, runs_in_browser: bool) -> str:
    how = (
        f'<a href="{page_in_lite(name)}">open it in your browser</a>' if runs_in_browser else take_away(name)
    )
    return (
        '<p class="run-elsewhere">Here you can think an exercise through, and then unfold its answer. '
        f"To type your own and have it checked, you need the notebook itself: {how}.</p>"
    )


def buttons(name: str, wheel: str, address: str | None, deck: str = "") -> str:
    """Links that take the notebook `name`, a path in the repository, away to run or to show as a `deck`."""
    file = name.rpartition("/")[2]
    links = [
        f'<a download href="{quote(file)}">Download this notebook</a>',
        f'<a download href="{to_top(name)}{wheel}">Download the package</a>',
    ]
    if deck:
        links.append(f'<a href="{to_top(name)}{quote(deck)}">Show as slides</a>')
    if address:
        host, _, project = address.removeprefix("https://").partition("/")
        if host == "github.com":  # Colab opens no other
            colab = f"https://colab.research.google.com/github/{project}/blob/{BRANCH}/{quote(name)}"
            links.append(f'<a href="{colab}">Open in Colab</a>')
            source = f"gh/{project}"
        else:
            source = f"gl/{quote(project, safe='')}"
        binder = f"https://mybinder.org/v2/{source}/{BRANCH}?labpath={quote(name, safe='')}"
        links.append(f'<a href="{binder}">Open in Binder</a>')
    return f'<div class="buttons">{" ".join(links)}</div>'
