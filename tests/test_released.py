"""Readers hold edited copies of released notebooks, and pickles, so all that those reach must stay.

`python make.py released-test` runs the notebooks themselves, which takes far longer.
"""

import ast
import inspect
import itertools
import pickle
import pkgutil
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from repository import ROOT
from standards import notebooks_in

import bvns_helpers as bv
from bvns_helpers.records import RECORDS

RELEASED = Path(__file__).with_name("released")


def lines_of(name):
    return [line for line in (RELEASED / name).read_text().splitlines() if line and line[0] != "#"]


def released_names():
    for line in lines_of("names.txt"):
        if line.startswith("["):
            module = line.strip("[]")
        else:
            name, bracket, parameters = line.partition("(")
            yield pytest.param(module, name, bracket + parameters, id=f"{module}:{name}")


def reach(module, name):
    """As a notebook would, by an import statement."""
    scope = {}
    exec(f"from {module} import {name.split('.')[0]}\nfound = {name}", scope)
    return scope["found"]


def parameters_of(function):
    found = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    return [parameter for parameter in found if parameter.name != "self"]


def assert_takes_the_same_calls(function, released):
    before = parameters_of(eval(f"lambda {released[1:-1]}: None"))
    now = parameters_of(function)
    by_name = {parameter.name: parameter for parameter in now}
    for place, old in enumerate(before):
        if old.kind in (old.VAR_POSITIONAL, old.VAR_KEYWORD):
            assert old.kind in [parameter.kind for parameter in now]
            continue
        new = by_name[old.name]
        if old.kind == old.POSITIONAL_OR_KEYWORD:
            assert now[place] is new and new.kind == old.kind
        if old.default is not old.empty:
            assert new.default is not new.empty
    for new in now:
        if new.default is new.empty and new.kind not in (new.VAR_POSITIONAL, new.VAR_KEYWORD):
            assert new.name in [old.name for old in before]


@pytest.mark.parametrize("module, name, parameters", list(released_names()))
def test_every_name_resolves_and_takes_its_released_arguments(module, name, parameters):
    found = reach(module, name)
    if parameters:
        assert_takes_the_same_calls(found, parameters)


@pytest.mark.parametrize("changed", [lambda b, a=0: 0, lambda a, b: 0, lambda a, b=0, *, c: 0, lambda a: 0])
def test_a_broken_signature_would_be_noticed(changed):
    assert_takes_the_same_calls(lambda a, b=0, c=0: 0, "(a, b=...)")
    with pytest.raises((AssertionError, KeyError)):
        assert_takes_the_same_calls(changed, "(a, b=...)")


def names_reached_by(notebook):
    """The full name of all that it imports from the package, and of what it takes from those modules."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    nodes = list(ast.walk(ast.parse(TransformerManager().transform_cell(code))))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {alias.asname or alias.name: prefix + alias.name for alias in node.names}
    ours = {alias: name for alias, name in imported.items() if name.startswith("bvns_helpers")}
    modules = {alias for alias, name in ours.items() if inspect.ismodule(pkgutil.resolve_name(name))}
    yield from (name for alias, name in ours.items() if alias not in modules)
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            yield f"{ours[node.value.id]}.{node.attr}"


@pytest.mark.parametrize("path", notebooks_in([ROOT / "notebooks"]), ids=lambda path: path.stem)
def test_the_list_has_all_that_a_notebook_imports(path):
    listed = {f"{entry.values[0]}.{entry.values[1]}" for entry in released_names()}
    reached = set(names_reached_by(nbformat.read(path, as_version=4)))
    assert reached and reached - listed == set()


def test_objects_keep_the_attributes_that_notebooks_read():
    problem = bv.load("gka1a")
    scale = reach("bvns_helpers.search.scale", "measure_scale")(problem.model)
    population = reach("bvns_helpers.search", "population.Population")
    result = bv.solve(problem, "vns", iterations=1)
    attributes = {
        "kind sense domain labels linear rows cols weights offset model": problem,
        "linear coupling": problem.model,
        "value x labels method seed stop_reason seconds cpu_seconds iterations shakes flips trace": result,
        "members": population(scale.linear, scale.rows, np.zeros(1, np.uint64)),
        "n places W problem found": reach("bvns_helpers.labs.town", "Town")(9),
        "yields losses pairs k": reach("bvns_helpers.labs.farm", "Farm").survey(0),
    }
    for names, thing in attributes.items():
        assert [name for name in names.split() if not hasattr(thing, name)] == []


@pytest.mark.parametrize("line", lines_of("records.txt"), ids=lambda line: line.partition(":")[0])
def test_every_record_keeps_its_columns(line):
    file, columns = line.split(": ")
    assert set(columns.split()) <= set(pd.read_csv(RECORDS / file, nrows=1))


@pytest.mark.parametrize("release", ["c06b0b8", "ea8170e", "c694424"])
@pytest.mark.parametrize("kind, optimum", [("qubo", -1), ("ising", -3), ("maxcut", 9)])
def test_a_pickled_problem_and_its_result_open_whole(release, kind, optimum):
    problem, result = pickle.loads((RELEASED / f"{release}.pickle").read_bytes())[kind]
    assert type(problem) is bv.Problem and type(result) is bv.Result
    values = [problem.evaluate(x) for x in itertools.product(problem.domain, repeat=problem.n)]
    assert optimum == {"min": min, "max": max}[problem.sense](values)
    assert result.value == problem.evaluate(result.solution) == result.trace["value"][-1] == optimum
    assert str(optimum) in repr(result) and f"n {problem.n}" in repr(problem)

    again = bv.solve(problem, "bvns", seed=result.seed, iterations=result.iterations)
    assert (again.x.tolist(), again.shakes, again.flips) == (result.x.tolist(), result.shakes, result.flips)
    assert bv.solve(problem, seed=0).value == optimum
    assert bv.solve(problem, seed=0, target=optimum).stop_reason == "target"
    assert pickle.loads(pickle.dumps(problem)).fingerprint == problem.fingerprint
