"""Text whose encoding is left to the locale is right on Linux, and garbled on Windows."""

import ast

import pytest
from tasks import ROOT


def lines_left_to_the_locale(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            function = ast.unparse(node.func)
            options = {keyword.arg: ast.unparse(keyword.value) for keyword in node.keywords}
            on_a_file = function == "open" or function.endswith((".read_text", ".write_text"))
            is_binary = any(ast.unparse(argument) in ("'rb'", "'wb'") for argument in node.args)
            on_a_pipe = options.get("text") == "True"
            if (on_a_file and not is_binary or on_a_pipe) and "encoding" not in options:
                yield node.lineno


@pytest.mark.parametrize("call", ["a.read_text()", "a.write_text(b)", "open(a)", "run(a, text=True)"])
def test_such_a_call_is_found(call):
    assert list(lines_left_to_the_locale(call)) == [1]


def test_the_package_and_the_tools_name_their_encodings():
    for path in [ROOT / "make.py", *ROOT.glob("tools/**/*.py"), *ROOT.glob("bvns_helpers/**/*.py")]:
        assert list(lines_left_to_the_locale(path.read_text(encoding="utf-8"))) == [], path
