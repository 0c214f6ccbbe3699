"""Run a task of the study. Each first sets up .venv with the versions in constraints.txt."""

import argparse
import hashlib
import inspect
import io
import os
import platform
import re
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
EXTRAS = ["notebooks", "lab", "book", "dask", "test"]
RECIPE = ["pyproject.toml", "constraints.txt", "tools/build_hook.py"]
PATH_SETTINGS = ["BVNS_DATA", "BVNS_CACHE", "BVNS_RUNS", "BVNS_PYODIDE"]
# The study's own reading of the paper is first. This script runs before the package can be imported.
READINGS = ["away", "going_on", "textbook"]
DENO_SETTINGS = ["--config", "tools/deno.json"]
# `quick` runs the doctests, the tests at the top of tests/ and those in these folders, unless marked slow.
QUICK_FOLDERS = ["tests/problem", "tests/jit", "tests/search", "tests/hybrid"]
# The Pythons for which every pin has a wheel.
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)
NEWEST_PYTHON_ON_INTEL_MACS = (3, 13)
KILLED_BY_SIGNAL = 128  # a shell reports this plus the signal's number


def lab(*options: str) -> None:
    """open the tour in JupyterLab; options go to JupyterLab"""
    python("-m", "jupyterlab", "--ServerApp.root_dir=.", "notebooks/00_tour.ipynb", *options)


def study(*options: str) -> None:
    """rerun the experiment and the notebooks into build/site; option: --reading going_on or textbook"""
    parser = argparse.ArgumentParser(prog="python make.py study", add_help=False)
    parser.add_argument("--reading", choices=READINGS, default=os.getenv("BVNS_READING") or READINGS[0])
    reading = parser.parse_args(options).reading
    print(f"Running the study under the reading {reading!r}.", flush=True)
    runs = ROOT / "build" / "study" / "runs.csv"
    runs.unlink(missing_ok=True)
    python("-m", "bvns_helpers", "reproduce", "--reading", reading, "--output", str(runs))
    python("tools/book.py", "build/site", BVNS_RUNS=str(runs), BVNS_READING=reading)


def pages(*options: str) -> None:
    """write the same book from the recorded runs; options: --pyodide FOLDER, --handout FILE"""
    python("tools/standards.py", "notebooks")
    python("tools/book.py", "build/site", *with_absolute_paths(options))


def serve(*options: str) -> None:
    """serve the book, to run in a browser; options: --class, --pyodide FOLDER, --handout FILE, --port N"""
    python("tools/serve.py", *with_absolute_paths(options))


def with_absolute_paths(options: tuple[str, ...]) -> list[str]:
    """The user names a path from where they stand, but commands run in the clone."""
    parser = argparse.ArgumentParser(prog="python make.py", add_help=False)
    parser.add_argument("--pyodide", action="append", default=[], metavar="FOLDER")
    parser.add_argument("--handout", action="append", default=[], metavar="FILE")
    known, others = parser.parse_known_args(options)
    for option, paths in vars(known).items():
        for path in paths:
            others += [f"--{option}", os.path.abspath(os.path.expanduser(path))]
    return others


def slides(*options: str) -> None:
    """write the lectures' slides to build/slides; options: notebooks of your own, --output FOLDER"""
    teachers_tool("slides.py", options)


def homework(*options: str) -> None:
    """write a handout for each lab, and its solutions; options: SEED, --output FOLDER"""
    teachers_tool("set_homework.py", options)


def mark(*options: str) -> None:
    """mark labs and homework; options: FOLDER, --output marks.csv, --seconds N, --megabytes N, --jobs N"""
    teachers_tool("mark.py", options)


def teachers_tool(script: str, options: tuple[str, ...]) -> None:
    """These run where the user stands, and explain their own failures."""
    if status := run([python_in(VENV), str(ROOT / "tools" / script), *options], Path.cwd()):
        exit_as(status)


def data() -> None:
    """download the instances that cannot be generated"""
    python("-m", "bvns_helpers", "fetch")


def lint() -> None:
    python("-m", "ruff", "check", ".")
    python("-m", "ruff", "format", "--check", ".")
    python("-m", "deno", "lint", *DENO_SETTINGS)
    python("-m", "deno", "fmt", "--check", *DENO_SETTINGS)
    python("-m", "mypy")


def quick(*options: str) -> None:
    """lint, check types and run the core's tests, in about a minute; options go to pytest"""
    lint()
    top_level = [f"tests/{path.name}" for path in sorted(ROOT.glob("tests/test_*.py"))]
    paths = [*QUICK_FOLDERS, *top_level, "bvns_helpers"]
    python("-m", "pytest", "-m", "not slow and not browser", *paths, *options)


def test(*options: str) -> None:
    """lint, check types and run all the tests; options go to pytest"""
    lint()
    python("-m", "pytest", *options)


def browser_test(*options: str) -> None:
    """test the book and all that runs in it; needs chromium on the PATH; options go to pytest"""
    install(["browser"])
    python("-m", "pytest", "-m", "browser", *options)


def wheel_test() -> None:
    """run each notebook alone in a folder, with only the wheel installed"""
    python("tools/from_wheel.py", "notebooks")


def released_test(*names: str) -> None:
    """run earlier releases' notebooks on this package; options pick some, as in 03 lab1"""
    python("tools/released.py", *names)


def pins(*checks: str) -> None:
    """check the versions for other machines; options: wheels, lowest, colab, intel-mac"""
    install(["pins"])
    python("tools/pins.py", *checks)


def record() -> None:
    """refresh the committed runs and notebook outputs; run nothing else meanwhile"""
    python("benchmarks/run.py", "record")
    python("tools/execute.py", "notebooks")


def benchmark() -> None:
    """refresh data/benchmarks; run nothing else meanwhile"""
    install(["peers", "browser"])
    python("benchmarks/run.py", "benchmark")


TASKS: dict[str, Callable[..., None]] = {
    "lab": lab,
    "study": study,
    "pages": pages,
    "serve": serve,
    "slides": slides,
    "homework": homework,
    "mark": mark,
    "data": data,
    "quick": quick,
    "test": test,
    "browser-test": browser_test,
    "wheel-test": wheel_test,
    "released-test": released_test,
    "pins": pins,
    "record": record,
    "benchmark": benchmark,
}


def objection(version: tuple[int, int], system: str, build: str = "CPython") -> str | None:
    """Why the pins have no wheels for a Python, if they have none. `system` is as in "win-amd64"."""
    on_intel_mac = system.startswith("macosx") and system.endswith("x86_64")
    newest = NEWEST_PYTHON_ON_INTEL_MACS if on_intel_mac else NEWEST_PYTHON
    if not OLDEST_PYTHON <= version <= newest:
        where = " on an Intel Mac" if on_intel_mac else ""
        needed = f"{dotted(OLDEST_PYTHON)} to {dotted(newest)}{where}"
        return f"The study needs Python {needed}, and this is {dotted(version)}."
    if build != "CPython":
        return f"The study needs the standard 64-bit Python, and this one is {build}."
    if system == "win-arm64":
        return "The study needs the x64 Python, which Windows on ARM can also run, and this is the ARM one."
    return None


def dotted(version: tuple[int, int]) -> str:
    return ".".join(map(str, version))


def python_build() -> str:
    if sys.maxsize <= 2**32:
        return "32-bit"
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "free-threaded"
    return platform.python_implementation()


def create_venv() -> None:
    system = sysconfig.get_platform().replace("universal2", platform.machine())
    reason = objection(sys.version_info[:2], system, python_build())
    if reason:
        sys.exit(
            f"{reason} Install one, and start with it: `python3.13 make.py lab`, "
            "or on Windows `py -3.13 make.py lab`."
        )
    stale = ["--clear"] if (VENV / "pyvenv.cfg").exists() else []  # its Python has been removed
    if run([sys.executable, "-m", "venv", *stale, str(VENV)]):
        sys.exit(f"Could not create {VENV}. On Debian and Ubuntu, first `sudo apt install python3-venv`.")


def recipe_digest() -> str:
    """Changes with the recipe's files, the package's version and the place of the clone.

    The files are read as text, so that the digest is the same whichever line ends they have.
    """
    source = (ROOT / "bvns_helpers/__init__.py").read_text(encoding="utf-8")
    version = re.findall(r"^__version__ = .*", source, re.MULTILINE)
    files = [(ROOT / name).read_text(encoding="utf-8", errors="replace") for name in RECIPE]
    return hashlib.sha256("".join([*files, *version]).encode() + bytes(ROOT)).hexdigest()


def install(extras: list[str]) -> None:
    """Install these extras, unless that was done from the same recipe and still works."""
    digest = recipe_digest()
    stamp = VENV / f"installed-{'-'.join(extras)}"
    if not works("-c", "pass"):
        create_venv()
    if stamp.exists() and stamp.read_text(encoding="ascii") == digest and imports_the_clone():
        return
    print(f"Installing {', '.join(extras)} into {VENV}. The first time takes some minutes.", flush=True)
    if not works("-m", "pip", "--version"):
        python("-m", "ensurepip")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary", ":all:"]
    package = f".[{','.join(extras)}]"
    status = run([python_in(VENV), *pip, "--constraint", "constraints.txt", "--editable", package])
    if status:
        sys.exit("The installation failed; pip says why above. docs/setup.md lists the usual causes.")
    stamp.write_text(digest, encoding="ascii")


def imports_the_clone() -> bool:
    """Whether .venv finds this clone's package from any folder, as a notebook must."""
    check = "import os, sys, bvns_helpers; sys.exit(not os.path.samefile(bvns_helpers.__file__, sys.argv[1]))"
    return works("-I", "-c", check, str(ROOT / "bvns_helpers/__init__.py"))


def python_in(venv: Path) -> str:
    return str(venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python"))


def works(*arguments: str) -> bool:
    with suppress(OSError):
        done = subprocess.run([python_in(VENV), *arguments], env=writing_utf8(), capture_output=True)
        return done.returncode == 0
    return False


def python(*arguments: str, **settings: str) -> None:
    """Run the Python of .venv, and stop if it fails."""
    status = run([python_in(VENV), *arguments], **settings)
    if status:
        print(f"make.py: `python {' '.join(arguments)}` ended with status {status}", file=sys.stderr)
        exit_as(status)


def exit_as(status: int) -> None:
    """End with the status of a command that failed."""
    sys.exit(status if status > 0 else KILLED_BY_SIGNAL - status)


def absolute_paths() -> dict[str, str]:
    """The settings that name a path, resolved: commands run in the clone and notebooks in other folders."""
    given = [name for name in PATH_SETTINGS if os.getenv(name)]
    return {name: os.path.abspath(os.path.expanduser(os.environ[name])) for name in given}


def writing_utf8() -> dict[str, str]:
    """The environment for a Python whose output we read, which would otherwise be in the code page."""
    return os.environ | {"PYTHONIOENCODING": "utf-8"}


def run(command: list[str], folder: Path | None = None, /, **settings: str) -> int:
    environment = {"PYTHONUTF8": "1", "DENO_NO_UPDATE_CHECK": "1", **os.environ, **absolute_paths()}
    environment["PATH"] = os.path.dirname(python_in(VENV)) + os.pathsep + os.getenv("PATH", "")
    child = subprocess.Popen(command, cwd=folder or ROOT, env=environment | settings)
    while True:
        with suppress(KeyboardInterrupt):  # the child gets Ctrl-C too, and JupyterLab asks before it stops
            return child.wait()


def main(arguments: list[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, a pipe may lack a letter of the clone's path
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="python make.py",
        usage="%(prog)s TASK [OPTION ...]",
        description=__doc__,
        epilog="tasks:\n" + "\n".join(f"  {name:<15}{task.__doc__}" for name, task in TASKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=TASKS, metavar="TASK", help=argparse.SUPPRESS)
    if not arguments or "--help" in arguments or "-h" in arguments:
        parser.print_help()
        return
    task = TASKS[parser.parse_args(arguments[:1]).task]
    options = arguments[1:]
    if options and not inspect.signature(task).parameters:
        parser.error(f"{arguments[0]} takes no options, and got {options[0]!r}; give one task at a time")
    install(EXTRAS)
    task(*options)


if __name__ == "__main__":
    main(sys.argv[1:])
