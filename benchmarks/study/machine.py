"""What a record says about the machine that made it."""

import platform
from importlib.metadata import version
from pathlib import Path

from bvns_helpers.support.machine import usable_cores

PACKAGES = ("bvns-helpers", "numba", "llvmlite", "numpy", "scipy")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text(encoding="utf-8").splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()


def machine() -> dict[str, object]:
    return {
        "workers": usable_cores(),
        "processor": processor(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "packages": {package: version(package) for package in PACKAGES},
    }
