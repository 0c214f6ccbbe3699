"""What the tests of bad input ask of every refusal."""

import re
from contextlib import contextmanager

import pytest

# After the fault comes something to do, or a program that opens the file.
VERBS = "pass|add|correct|check|fill|head|give|keep|leave|save|fetch|rename|replace|write|put|scale|unpack"
REMEDY = re.compile(rf"[;,] ({VERBS}) |;.* opens |pickle\.load")


@contextmanager
def refused(message):
    """A ValueError that matches the message, and says what to do next."""
    with pytest.raises(ValueError, match=message) as refusal:
        yield refusal
    assert REMEDY.search(str(refusal.value))
