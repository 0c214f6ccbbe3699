"""Make an editable install that Python can read under any folder's name. pyproject.toml has hatchling run it.

Such an install is a .pth file that names the clone. Hatchling would write the name in UTF-8, but Python
before 3.12.4 reads the file in the locale's encoding. On Windows it then misses a clone whose path has an
accent in it, and with some letters it does not even start. Every locale reads ASCII alike.
"""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATH_FILE = "bvns_helpers.pth"


class AsciiPathHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            return
        self.scratch = TemporaryDirectory()
        file = Path(self.scratch.name, PATH_FILE)
        # Python runs a line that starts with `import`, and the repr of bytes is all ASCII.
        line = f"import os, sys; sys.path.append(os.fsdecode({os.fsencode(self.root)!r}))\n"
        file.write_text(line, encoding="ascii")
        # In place of the wheel's files: a copy of the data alone would pass for an empty package.
        build_data["force_include_editable"] = {str(file): PATH_FILE}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version == "editable":
            self.scratch.cleanup()
