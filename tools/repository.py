"""The repository's public address, if it has one, and its wheel."""

import os
import re
import subprocess
import sys
from pathlib import Path

from tasks import writing_utf8

ROOT = Path(__file__).resolve().parents[1]
BRANCH = "main"
SETTING = "BVNS_REPOSITORY"
# Only the host and the path are kept, so a password or token in a remote goes no further.
PUBLIC = re.compile(
    r"(?:(?:https?|ssh|git)://(?:[^/]*@)?|[\w.-]+@)(github\.com|gitlab\.com)(?::\d+/|[:/])"
    r"([\w.-]+(?:/[\w.-]+?)+?)(?:\.git)?/?"
)


def public_address(root: Path = ROOT) -> str | None:
    """From BVNS_REPOSITORY where that is set, even to nothing, and else from the git remote `origin`."""
    setting = os.environ.get(SETTING)
    found = PUBLIC.fullmatch(origin(root) if setting is None else setting)
    if setting and not found:
        raise SystemExit(f"{SETTING} must be the https address of a repository on GitHub or GitLab")
    return f"https://{found[1]}/{found[2]}" if found else None


def origin(root: Path) -> str:
    if not (root / ".git").exists():  # git would answer for a repository that this folder lies in
        return ""
    command = ["git", "-C", str(root), "config", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, capture_output=True, encoding="utf-8").stdout.strip()
    except FileNotFoundError:
        return ""


def archive_address(address: str) -> str:
    """Where pip finds the source without needing git."""
    on_github = address.startswith("https://github.com/")
    return f"{address}/archive/{BRANCH}.zip" if on_github else f"{address}/-/archive/{BRANCH}/source.zip"


def build_wheel(folder: Path) -> Path:
    """Build the wheel into `folder` with the installed backend, which needs no network."""
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", str(folder)]
    built = subprocess.run(command, cwd=ROOT, env=writing_utf8(), capture_output=True, encoding="utf-8")
    if built.returncode:
        raise SystemExit(f"the wheel could not be built:\n{built.stderr}")
    return max(folder.glob("*.whl"), key=lambda wheel: wheel.stat().st_mtime)
