"""Build the JupyterLite site in which the labs and eight chapters run, with nothing installed."""

import json
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote
from zipfile import ZipFile

import nbformat
import pyodide_files
from repository import ROOT
from tasks import writing_utf8

FOLDER = "lite"  # in the book
SETTINGS = ROOT / "docs/book/lite"
CHAPTERS = ["00", "01", "02", "03", "05", "07", "08", "09"]
# The chapters need these too. They are pure Python, and go into the site from this installation.
REPACKED = ["jinja2", "markupsafe", "seaborn"]
APPS = ["notebooks", "tree"]  # a page for one notebook, and a list of the files
COMPILED = {".pyc", ".so", ".pyd"}  # MarkupSafe has a compiled part, and does without it.
KERNEL = "@jupyterlite/pyodide-kernel-extension"
KERNEL_TO_TOP = "../../../../"  # Pyodide looks for a wheel from the kernel's script, in extensions/
ADDITIONS = (
    '<link rel="stylesheet" href="{0}labs.css"><script defer src="{0}from_disk.js"></script>'
    '<script type="module" src="{0}labs.js"></script></head>'
)


def is_lab(name: str) -> bool:
    return name.startswith("notebooks/labs/")


def runs_in_browser(name: str) -> bool:
    """Whether the notebook at this path in the repository does without numba."""
    return is_lab(name) or name.startswith(tuple(f"notebooks/{number}_" for number in CHAPTERS))


def page_of(name: str) -> str:
    """The address that opens this notebook, from the top of the book."""
    return f"{FOLDER}/notebooks/index.html?path={quote(name)}"


def build(notebooks: Mapping[str, str], wheels: Sequence[Path], site: Path, pyodide: Path | None) -> None:
    """Write the site. `notebooks` maps paths to contents, and every kernel starts with `wheels` installed.

    Python comes from Pyodide's own address, or else is copied into the site from the folder `pyodide`.
    """
    with TemporaryDirectory() as folder:
        source = Path(folder).resolve()
        for name, text in notebooks.items():
            file = source / "files" / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(not_yet_run(text), encoding="utf-8", newline="\n")
        comm = repack("comm", source)  # The kernel needs it, and Pyodide has none.
        on_demand = [repack(name, source) for name in REPACKED]
        course = [*pyodide_files.for_chapters(pyodide), *map(address_for_kernel, on_demand)]
        wheels = [*wheels, comm, pack_start_up(source, course)]
        shutil.copyfile(SETTINGS / "overrides.json", source / "overrides.json")
        page = page_settings(list(notebooks), wheels, is_local=pyodide is not None)
        write_json(source / "jupyter-lite.json", page)
        write_json(source / "jupyter_lite_config.json", build_settings(site))
        run_jupyterlite(source)
        (site / "wheels").mkdir()
        for wheel in [*wheels, *on_demand]:
            shutil.copyfile(wheel, site / "wheels" / wheel.name)
    if pyodide:
        pyodide_files.copy_for_labs(pyodide, site / "pyodide")
    add_our_scripts(site)


def not_yet_run(text: str) -> str:
    """A notebook without its outputs and run numbers, which would suggest that Python knows its names."""
    notebook = nbformat.reads(text, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return nbformat.writes(notebook)


def write_json(path: Path, settings: dict[str, Any]) -> None:
    path.write_text(json.dumps(settings), encoding="utf-8")


def address_for_kernel(wheel: Path) -> str:
    return f"{KERNEL_TO_TOP}wheels/{wheel.name}"


def page_settings(notebooks: list[str], wheels: Sequence[Path], is_local: bool) -> dict[str, Any]:
    kernel = {
        "pyodideUrl": ("./pyodide/" if is_local else pyodide_files.ADDRESS) + "pyodide.mjs",
        "disablePyPIFallback": True,
        # Loaded in this way, a wheel comes without the libraries that it asks for, such as numba.
        "loadPyodideOptions": {"packages": [*pyodide_files.AT_START, *map(address_for_kernel, wheels)]},
    }
    page = {
        "appName": "B-VNS labs",
        "appUrl": "./tree",
        # This plugin would put the open folder into the address, where a reload finds no page.
        "disabledExtensions": ["@jupyter-notebook/application-extension:tree-updater"],
        "exposeAppInBrowser": True,  # This and the next are for our scripts.
        "bvnsNotebooks": notebooks,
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
            if file.suffix not in COMPILED and file.name != "direct_url.json":  # that names a path of ours
                archive.writestr(file.as_posix(), file.read_binary())
    return wheel


def pack_start_up(folder: Path, course: list[str]) -> Path:
    """A wheel of our two additions to the kernel, with a file that makes IPython call them at every start."""
    name = "lite_kernel-2"
    start_up = (
        '__import__("lite_kernel").install(get_ipython())\n'
        f'__import__("lite_libraries").install(get_ipython(), {course})\n'
    )
    files = {
        f"{name}.data/data/etc/ipython/startup/labs.py": start_up,
        f"{name}.dist-info/METADATA": "Metadata-Version: 2.1\nName: lite_kernel\nVersion: 2\n",
    }
    for module in "lite_kernel.py", "lite_libraries.py":
        files[module] = (ROOT / "tools" / module).read_text(encoding="utf-8")
    wheel = folder / f"{name}-py3-none-any.whl"
    with ZipFile(wheel, "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return wheel


def add_our_scripts(site: Path) -> None:
    for file in [*SETTINGS.glob("*.js"), SETTINGS / "labs.css"]:
        shutil.copyfile(file, site / file.name)
    for page in [site / "index.html", *(site / app / "index.html" for app in APPS)]:
        to_top = "" if page.parent == site else "../"
        text = page.read_text(encoding="utf-8")
        page.write_text(text.replace("</head>", ADDITIONS.format(to_top), 1), encoding="utf-8")
