"""Build the JupyterLite site in which the labs run, in a browser and with nothing installed."""

import json
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

import pyodide_files
from repository import ROOT
from tasks import writing_utf8

FOLDER = "lite"  # in the book
SETTINGS = ROOT / "docs/book/lite"
APPS = ["notebooks", "tree"]  # a page for one notebook, and a list of the files
KERNEL = "@jupyterlite/pyodide-kernel-extension"
KERNEL_TO_TOP = "../../../../"  # Pyodide looks for a wheel from the kernel's script, in extensions/
ADDITIONS = '<link rel="stylesheet" href="{0}labs.css"><script defer src="{0}labs.js"></script></head>'


def is_lab(name: str) -> bool:
    """Whether the notebook at this path in the repository runs in a browser."""
    return name.startswith("notebooks/labs/")


def build(notebooks: Mapping[str, str], wheels: Sequence[Path], site: Path, pyodide: Path | None) -> None:
    """Write the site. `notebooks` maps paths to contents, and every kernel starts with `wheels` installed.

    Python comes from Pyodide's own address, or else is copied into the site from the folder `pyodide`.
    """
    with TemporaryDirectory() as folder:
        source = Path(folder).resolve()
        for name, text in notebooks.items():
            file = source / "files" / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8", newline="\n")
        wheels = [*wheels, repack("comm", source)]  # the kernel needs it, and Pyodide has none
        shutil.copyfile(SETTINGS / "overrides.json", source / "overrides.json")
        write_json(source / "jupyter-lite.json", page_settings(wheels, is_local=pyodide is not None))
        write_json(source / "jupyter_lite_config.json", build_settings(site))
        run_jupyterlite(source)
        (site / "wheels").mkdir()
        for wheel in wheels:
            shutil.copyfile(wheel, site / "wheels" / wheel.name)
    if pyodide:
        pyodide_files.copy_for_labs(pyodide, site / "pyodide")
    add_our_script(site)


def write_json(path: Path, settings: dict[str, Any]) -> None:
    path.write_text(json.dumps(settings), encoding="utf-8")


def page_settings(wheels: Sequence[Path], is_local: bool) -> dict[str, Any]:
    ours = [f"{KERNEL_TO_TOP}wheels/{wheel.name}" for wheel in wheels]
    kernel = {
        "pyodideUrl": ("./pyodide/" if is_local else pyodide_files.ADDRESS) + "pyodide.mjs",
        "disablePyPIFallback": True,
        # Loaded in this way, a wheel comes without the libraries that it asks for, such as numba.
        "loadPyodideOptions": {"packages": [*pyodide_files.AT_START, *ours]},
    }
    page = {
        "appName": "B-VNS labs",
        "appUrl": "./tree",
        "exposeAppInBrowser": True,  # to labs.js
        "litePluginSettings": {f"{KERNEL}:kernel": kernel},
    }
    return {"jupyter-lite-schema-version": 0, "jupyter-config-data": page}


def build_settings(site: Path) -> dict[str, Any]:
    files = distribution("jupyterlite-pyodide-kernel").files or []
    manifest = next(file for file in files if file.match(f"{KERNEL}/package.json"))
    settings = {
        "output_dir": str(site.resolve()),
        "apps": APPS,
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        # Of the extensions that are installed, take only the kernel.
        "ignore_sys_prefix": True,
        "federated_extensions": [str(Path(manifest.locate()).resolve().parent)],
    }
    return {"LiteBuildConfig": settings}


def run_jupyterlite(source: Path) -> None:
    command = [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"]
    built = subprocess.run(command, cwd=source, env=writing_utf8(), capture_output=True, encoding="utf-8")
    if built.returncode:
        raise SystemExit(f"JupyterLite could not be built:\n{built.stdout}\n{built.stderr}")


def repack(name: str, folder: Path) -> Path:
    """A wheel of an installed package of pure Python, so that the build needs no network."""
    package = distribution(name)
    wheel = folder / f"{name}-{package.version}-py3-none-any.whl"
    with ZipFile(wheel, "w") as archive:
        for file in package.files or []:
            if file.suffix != ".pyc" and file.name != "direct_url.json":  # that would name a path of ours
                archive.writestr(file.as_posix(), file.read_binary())
    return wheel


def add_our_script(site: Path) -> None:
    for name in ("labs.js", "labs.css"):
        shutil.copyfile(SETTINGS / name, site / name)
    for page in [site / "index.html", *(site / app / "index.html" for app in APPS)]:
        to_top = "" if page.parent == site else "../"
        text = page.read_text(encoding="utf-8")
        page.write_text(text.replace("</head>", ADDITIONS.format(to_top), 1), encoding="utf-8")
