import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["BVNS_QUIET"] = "1"  # or what a test finds on stderr would depend on the compile cache

pytest.register_assert_rewrite("tests.lite_site")  # Tests import it before pytest loads it as a plugin.

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def published_files():
    """The folder of published instance files."""
    if not os.environ.get("BVNS_DATA"):
        pytest.skip("BVNS_DATA is not set, so the published files are not at hand")
    return Path(os.environ["BVNS_DATA"]).resolve()


@pytest.fixture(autouse=True)
def hear_ctrl_c():
    """A background job ignores SIGINT, and an earlier test may have left a handler that swallows it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
