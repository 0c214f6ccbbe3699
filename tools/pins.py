"""Check the versions in pyproject.toml and constraints.txt for machines that are not at hand.

wheels     every package is pinned, and has a wheel, on each system and Python that make.py accepts
lowest     the lower bounds install, pass a short run and show the widgets
colab      installing leaves Colab's libraries alone, and they pass the short run and show the widgets
intel-mac  the pins for Intel Macs pass the short run here

It needs the package index. With no argument it makes all four checks.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tasks import NEWEST_PYTHON, OLDEST_PYTHON, ROOT, dotted, objection, python_in, writing_utf8

UV = [sys.executable, "-m", "uv", "--quiet"]
GLIBC = ["2014", *(f"_2_{minor}" for minor in range(5, 29))]  # as wheels name 2.5 to 2.28
# A system as Python names it, as uv does, and its wheels' tags.
SYSTEMS = {
    "linux-x86_64": ("x86_64-manylinux_2_28", [f"manylinux{glibc}_x86_64" for glibc in GLIBC]),
    "linux-aarch64": ("aarch64-manylinux_2_28", [f"manylinux{glibc}_aarch64" for glibc in GLIBC]),
    "win-amd64": ("x86_64-pc-windows-msvc", ["win_amd64"]),
    "macosx-arm64": ("aarch64-apple-darwin", ["macosx_13_0_arm64"]),
    "macosx-x86_64": ("x86_64-apple-darwin", ["macosx_13_0_x86_64"]),
}
# From pip-freeze.txt in googlecolab/backend-info; filelock is from an earlier version of that list.
COLAB = {
    "anywidget": "0.9.21",
    "cloudpickle": "3.1.2",
    "filelock": "3.32.3",
    "ipykernel": "6.17.1",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "jinja2": "3.1.6",
    "matplotlib": "3.10.0",
    "networkx": "3.7",
    "numba": "0.61.2",
    "numpy": "2.1.3",
    "openpyxl": "3.1.5",
    "pandas": "2.2.3",
    "platformdirs": "4.13.6",
    "requests": "2.32.4",
    "scikit-learn": "1.6.1",
    "scipy": "1.16.3",
    "seaborn": "0.13.2",
    "statsmodels": "0.15.0",
    "tqdm": "4.67.3",
    "traitlets": "5.7.1",
    "xarray": "2025.12.0",
}
SHORT_RUN = [
    "tests/jit",
    "tests/search",
    "tests/hybrid",
    "tests/stats",
    "tests/experiments/test_run_file.py",
    "tests/test_solver.py",
    "tests/test_dimod.py",
    "tests/test_every_route.py",
]
TEST_TOOLS = ["pytest", "hypothesis", "deno"]  # deno runs the search in JavaScript for tests/search
WIDGET_MESSAGES = "tests/live/test_colab.py"  # which needs a kernel and the extra `notebooks`


def output(*command: str) -> str:
    done = subprocess.run(command, cwd=ROOT, env=writing_utf8(), capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def resolve(*options: str) -> list[str]:
    """pip would read the markers for this machine, and so miss a package that only Windows needs."""
    plain = ["--only-binary", ":all:", "--no-annotate", "--no-header"]
    return output(*UV, "pip", "compile", "pyproject.toml", *plain, *options).split()


def environment(folder: Path, version: str, packages: list[str]) -> str:
    output(*UV, "venv", "--seed", "--python", version, str(folder))
    python = python_in(folder)
    output(*UV, "pip", "install", "--python", python, *packages, *TEST_TOOLS)
    return python


def short_run(python: str, *more_tests: str) -> None:
    print(output(python, "-m", "pytest", "-q", *SHORT_RUN, *more_tests).splitlines()[-1])


def pythons_for(system: str) -> list[str]:
    versions = [(3, minor) for minor in range(OLDEST_PYTHON[1], NEWEST_PYTHON[1] + 1)]
    return [dotted(version) for version in versions if not objection(version, system)]


def find_wheels(pins: list[str], version: str, tags: list[str], folder: Path) -> set[str]:
    """Stop unless pip finds a wheel for every pin. Return the pins whose wheels suit any machine."""
    dry_run = ["install", "--dry-run", "--no-deps", "--only-binary", ":all:", "--target", str(folder)]
    machine = ["--python-version", version, *(f"--platform={tag}" for tag in tags)]
    report = output(sys.executable, "-m", "pip", *dry_run, "--quiet", "--report=-", *machine, *pins)
    portable = set()
    for wheel in json.loads(report)["install"]:
        if wheel["download_info"]["url"].endswith("-none-any.whl"):
            pin = "{name}=={version}".format_map(wheel["metadata"])
            portable.add(pin.lower().replace("_", "-"))
    return portable


def wheels(folder: Path) -> None:
    constraints = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    pinned = {line.split(" ;")[0] for line in constraints.splitlines()}
    portable: set[str] = set()  # pure Python, so pip need not be asked again
    for system, (target, tags) in SYSTEMS.items():
        for version in pythons_for(system):
            machine = ["--python-platform", target, "--python-version", version]
            needed = resolve("--all-extras", "--constraint", "constraints.txt", *machine)
            loose = sorted(set(needed) - pinned)
            if loose:
                sys.exit(f"{system}, Python {version}: add to constraints.txt\n" + "\n".join(loose))
            asked = [pin for pin in needed if pin not in portable]
            portable |= find_wheels(asked, version, tags, folder)
            print(f"{system}, Python {version}: {len(needed)} wheels", flush=True)


def lowest(folder: Path) -> None:
    packages = resolve("--all-extras", "--resolution", "lowest-direct", "--python-version", "3.11")
    short_run(environment(folder, "3.11", [*packages, "--editable", "."]), WIDGET_MESSAGES)


def colab(folder: Path) -> None:
    python = environment(folder, "3.13", [f"{name}=={version}" for name, version in COLAB.items()])
    before = output(python, "-m", "pip", "freeze").splitlines()
    output(python, "-m", "pip", "install", "--no-compile", ".[notebooks]")
    after = output(python, "-m", "pip", "freeze").splitlines()
    replaced = set(before) - set(after)
    if replaced:
        sys.exit(f"installing replaced {', '.join(sorted(replaced))}")
    short_run(python, WIDGET_MESSAGES)


def intel_mac(folder: Path) -> None:
    machine = ["--python-platform", SYSTEMS["macosx-x86_64"][0], "--python-version", "3.12"]
    packages = resolve("--extra", "notebooks", "--constraint", "constraints.txt", *machine)
    short_run(environment(folder, "3.12", [*packages, "--editable", "."]))


CHECKS = {"wheels": wheels, "lowest": lowest, "colab": colab, "intel-mac": intel_mac}


def main(names: list[str]) -> None:
    if any(name not in CHECKS for name in names):
        sys.exit(__doc__)
    for name in names or CHECKS:
        print(f"== {name}", flush=True)
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            CHECKS[name](Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])
