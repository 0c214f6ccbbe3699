"""One problem, sent by every route, has one meaning and gives the same warnings."""

import itertools
import warnings
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import sparse

import bvns_helpers as bv
from bvns_helpers import Problem

NAMES = st.sampled_from(
    [[3, 10, 11, 12, 40], [0, 1, 2, 3, 4], ["Ann", "Bob", "Cy", "Dee", "Eve"], ["Ann", "ann", "b", "c", "d"]]
)
WEIGHTS = st.sampled_from([-3, 1, 2, 7, 0.5, 1250.25])
HEADS = st.sampled_from([("source", "target", "weight"), ("Source", "Target", "Weight"), ("i", "j", "value")])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("routes")


def heard_from(route):
    """What a route returns, and its warnings without the file's name."""
    with warnings.catch_warnings(record=True, action="always") as heard:
        result = route()
    assert all(warning.filename == __file__ for warning in heard)
    return result, [
        str(warning.message).rpartition(".txt: ")[2].rpartition(".xlsx: ")[2] for warning in heard
    ]


def assert_values(problem, labels, value_of):
    assert set(problem.labels) == set(labels)
    for values in itertools.product(problem.domain, repeat=len(labels)):
        x = dict(zip(labels, values, strict=True))
        assert problem.evaluate(x) == value_of(x)


def kinds_of(messages):
    """Which pair or node a warning names depends on the order of the edges, which networkx chooses."""
    kinds = ("look alike", "both directions", "self-loop", "['remark'] are left out")
    return [next(kind for kind in kinds if kind in message) for message in messages]


@st.composite
def edge_lists(draw):
    nodes = st.sampled_from(draw(NAMES))
    pairs = draw(st.lists(st.tuples(nodes, nodes), min_size=1, max_size=7, unique=True))
    return [(u, v, draw(WEIGHTS)) for u, v in pairs]


@settings(max_examples=100)
@given(edge_lists(), HEADS, st.permutations(range(4)), st.booleans(), st.sampled_from([None, "add"]))
def test_an_edge_table(folder, edges, heads, order, has_remarks, repeats):
    frame = pd.DataFrame(edges, columns=heads).assign(remark="seen").iloc[:, order]
    remarks = {"remark": "seen"} if has_remarks else {}
    frame = frame if has_remarks else frame.drop(columns="remark")
    graph = nx.DiGraph([(u, v, {"weight": weight, **remarks}) for u, v, weight in edges])
    path = folder / "edges.txt"

    def read(_, path=path):
        return bv.read(path, "edges", repeats=repeats)

    def build(graph):
        return Problem.from_maxcut(graph, repeats=repeats)

    tables = [
        lambda: read(frame.to_csv(path)),
        lambda: read(frame.to_csv(path, index=False, sep=";", decimal=",")),
        lambda: read(frame.to_excel(folder / "edges.xlsx"), folder / "edges.xlsx"),
        lambda: build(frame),
        lambda: build(frame.set_index(list(heads[:2]))),
        lambda: build(frame.to_csv(path) or pd.read_csv(path)),
        lambda: build(frame.to_dict("records")),
        lambda: build(frame.to_records()),
        lambda: build(frame.itertuples()),
    ]
    if not has_remarks:
        tables += [lambda: build(edges), lambda: build({(u, v): weight for u, v, weight in edges})]
    graphs = [
        lambda: build(graph),
        lambda: build(nx.MultiDiGraph(graph)),
        lambda: read(nx.write_edgelist(graph, path)),
    ]

    labels = list(graph)
    first, first_heard = heard_from(tables[0])
    assert ("['remark'] are left out" in kinds_of(first_heard)) == has_remarks
    assert ("self-loop" in kinds_of(first_heard)) == any(u == v for u, v, _ in edges)
    for route in tables + graphs:
        problem, heard = heard_from(route)
        assert_values(problem, labels, lambda x: sum(weight for u, v, weight in edges if x[u] != x[v]))
        assert kinds_of(heard) == kinds_of(first_heard)
        if route in tables:
            assert (problem.labels, problem.fingerprint) == (first.labels, first.fingerprint)
            # A file's warning may go on to name another format.
            assert all(
                whole.startswith(start) or start.startswith(whole)
                for whole, start in zip(first_heard, heard, strict=True)
            )


@st.composite
def matrices(draw):
    labels = draw(NAMES)[: draw(st.integers(2, 5))]
    row = st.lists(st.one_of(st.just(0), WEIGHTS), min_size=len(labels), max_size=len(labels))
    return pd.DataFrame([draw(row) for _ in labels], labels, labels)


def forms_of(frame, path):
    """The frame, and what pandas makes of it once it is saved."""
    frame.to_csv(path)
    return [frame, frame.reset_index(names="name"), pd.read_csv(path), pd.read_csv(path, index_col=0)]


@given(matrices(), st.randoms(use_true_random=False), st.booleans())
def test_a_matrix(folder, frame, rng, has_remarks):
    dimod = pytest.importorskip("bvns_helpers.dimod")
    labels = frame.index.tolist()
    terms = {(u, v): frame.loc[u, v] for u in labels for v in labels}
    shuffled = frame[rng.sample(labels, len(labels))]
    path = folder / "matrix.txt"
    forms = forms_of(shuffled.assign(remark="seen") if has_remarks else shuffled, path)

    def value_of(x):
        return sum(value * x[u] * x[v] for (u, v), value in terms.items())

    from_file, file_heard = heard_from(lambda: bv.read(path, "matrix", sense="min", header=True))
    assert_values(from_file, labels, value_of)
    assert ("['remark'] are left out" in kinds_of(file_heard)) == has_remarks
    options = {"method": "descent", "iterations": 1, "num_reads": 4, "seed": 0}
    sampler = dimod.BVNSSampler()
    for form in forms:
        for build, sample in [
            (lambda Q=form: Problem.from_qubo(Q, "min"), lambda Q=form: sampler.sample_qubo(Q, **options)),
            (
                lambda J=form: Problem.from_ising({}, J, "min"),
                lambda J=form: sampler.sample_ising({}, J, **options),
            ),
        ]:
            problem, heard = heard_from(build)
            samples, sampler_heard = heard_from(sample)
            assert_values(problem, labels, value_of)
            assert heard == sampler_heard == file_heard
            assert [value_of(row.sample) for row in samples.data()] == [row.energy for row in samples.data()]

    qubovert = {(u,) if u == v else (u, v): value for (u, v), value in terms.items()} | {(): 0}
    for form, its_labels in [(qubovert, labels), (sparse.csr_array(frame.to_numpy()), range(len(labels)))]:
        for row in sampler.sample_qubo(form, **options).data():
            assert row.energy == value_of(
                {u: row.sample[own] for u, own in zip(labels, its_labels, strict=True)}
            )


@given(matrices())
def test_an_adjacency_matrix(folder, half):
    frame = half + half.T
    labels = frame.index.tolist()
    # With no real labels, so small a table shows that it is a matrix only by a zero diagonal.
    assume(labels not in ([0, 1], [0, 1, 2]) or not np.diagonal(frame).any())
    graph = nx.empty_graph(labels)  # first, since networkx 3.3 would reorder the nodes
    graph.update(nx.from_pandas_adjacency(frame))
    first, first_heard = heard_from(lambda: Problem.from_maxcut(graph))
    pairs = list(itertools.combinations(labels, 2))
    assert_values(first, labels, lambda x: sum(frame.loc[u, v] for u, v in pairs if x[u] != x[v]))
    for form in forms_of(frame, folder / "matrix.txt"):
        problem, heard = heard_from(lambda form=form: Problem.from_maxcut(form))
        assert (problem.labels, problem.fingerprint, heard) == (first.labels, first.fingerprint, first_heard)

    unlabelled = sparse.coo_array(frame.to_numpy())
    scipy.io.mmwrite(folder / "graph.mtx", unlabelled)
    for route in (lambda: Problem.from_maxcut(unlabelled), lambda: bv.read(folder / "graph.mtx")):
        if unlabelled.nnz:
            problem, heard = heard_from(route)
            assert problem.fingerprint == first.fingerprint
            assert kinds_of(heard) == [kind for kind in kinds_of(first_heard) if kind != "look alike"]


EDGES = [(0, 1, 5), (1, 2, 1), (0, 2, 2), (2, 3, 4)]
Road = namedtuple("Road", "weight source target")
EDGE_FRAME = pd.DataFrame(EDGES, columns=["a", "b", "km"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "graph",
    [
        pd.DataFrame([(w, u, v) for u, v, w in EDGES], columns=["weight", "source", "target"]),
        pd.DataFrame([(w, u, v) for u, v, w in EDGES], columns=["weight", "a", "b"]),
        pd.DataFrame(EDGES, columns=["v", "w", "capacity"]),
        pd.DataFrame(EDGES, columns=["source", "target", "km"], index=list("pqrs")),
        pd.DataFrame(EDGES, columns=["key", "value", "count"]),
        pd.DataFrame(EDGES),
        EDGE_FRAME.set_index(["a", "b"])["km"],
        EDGE_FRAME.rename(columns={"km": "weight"}).reset_index(names="id"),
        EDGE_FRAME,
        EDGE_FRAME.reset_index(names="Unnamed: 0"),
        EDGE_FRAME.set_axis(["0", "1", "2"], axis="columns").reset_index(names="Unnamed: 0"),
        [Road(w, u, v) for u, v, w in EDGES],
        nx.Graph([(u, v, {"Weight": w, "id": "e"}) for u, v, w in EDGES]),
        nx.Graph([(u, v, {"weight": w}) for u, v, w in EDGES]).edges,
    ],
)
def test_the_weights_are_found_wherever_they_stand(graph):
    problem = Problem.from_maxcut(graph)
    assert (problem.labels, problem.fingerprint) == ((0, 1, 2, 3), Problem.from_maxcut(EDGES).fingerprint)
    assert max(map(problem.evaluate, itertools.product((0, 1), repeat=4))) == 11


def test_a_saved_index_is_no_node(folder):
    (path := folder / "index.csv").write_text(",source,target\n0,10,11\n1,11,12\n2,12,10\n3,12,13\n")
    for problem in (Problem.from_maxcut(pd.read_csv(path)), bv.read(path, "edges")):
        assert (problem.labels, problem.weights.tolist()) == ((10, 11, 12, 13), [1, 1, 1, 1])


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_a_matrix_with_only_heads(folder, n):
    labels = list("abcde"[:n])
    frame = pd.DataFrame(1 - np.eye(n, dtype=int), columns=labels)
    frame.to_csv(path := folder / "heads.csv")
    for problem in (Problem.from_qubo(frame, "max"), bv.read(path, "matrix", sense="max")):
        assert (list(problem.labels), problem.evaluate([1] * n)) == (labels, n * (n - 1))
    cut = Problem.from_maxcut(frame)
    assert (list(cut.labels), cut.weights.tolist()) == (labels, [1] * (n * (n - 1) // 2))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(EDGES[:3], columns=["i", "j", "value"]), "table of pairs.*dict"),
        (pd.DataFrame(np.eye(3), index=[0, 1, 2], columns=[1, 2, 3]), "row 0 has no column"),
        (pd.DataFrame(np.ones((2, 3)), columns=list("abc")), "square"),
    ],
)
def test_a_frame_that_is_no_matrix_is_refused(frame, message):
    with pytest.raises(ValueError, match=message):
        Problem.from_qubo(frame, "min")


def test_fields_that_match_no_row_get_a_warning():
    J = pd.DataFrame([[0, 1], [0, 0]], list("ab"), list("ab"))
    with pytest.warns(UserWarning, match="no label in common"):
        assert Problem.from_ising(pd.Series([1, 2]), J, "min").n == 4


@pytest.mark.filterwarnings("ignore:.*self-loop")
def test_three_correlations_are_a_matrix():
    frame = pd.DataFrame([[1, 0.5, 0.2], [0.5, 1, 0.3], [0.2, 0.3, 1]], columns=list("abc"))
    assert Problem.from_maxcut(frame).weights.tolist() == [0.5, 0.2, 0.3]


def test_a_directed_graph_counts_as_the_user_says():
    both_ways = nx.path_graph(3).to_directed()
    with pytest.warns(UserWarning, match="2 pair.*both directions.*repeats='once'"):
        assert Problem.from_maxcut(both_ways).evaluate([0, 1, 0]) == 4
    assert Problem.from_maxcut(both_ways, repeats="once").evaluate([0, 1, 0]) == 2

    arcs = np.array([[0, 2, 0, 0], [2, 0, 1, 0], [4, 0, 0, 0], [0, 0, 0, 0]])
    with pytest.raises(ValueError, match="repeats='add'"):
        Problem.from_maxcut(arcs)
    assert Problem.from_maxcut(arcs, repeats="add").weights.tolist() == [4, 4, 1]
    assert Problem.from_maxcut(arcs, repeats="once").weights.tolist() == [2, 4, 1]


@pytest.mark.filterwarnings("ignore:.*self-loop")
@pytest.mark.parametrize(
    ("graph", "warning"),
    [
        (nx.Graph([(0, 1, {"cost": 3})]), r"\['cost'\] are left out; only 'weight' counts"),
        (pd.DataFrame({"user_id": [1, 2], "item_id": [2, 3]}), "one set of nodes.*bipartite"),
        (pd.DataFrame({"source": [1, 2], "target": ["2", "3"]}), "look alike.*'2' and 2"),
        (EDGE_FRAME.set_index("a"), "index is left out.*reset_index"),
        (EDGE_FRAME[["a", "b"]].reset_index(), "'index' is taken for nodes"),
        (pd.DataFrame([[2, 3], [3, 4], [4, 1]], columns=["1", "2"]), "look like an edge.*header=None"),
        (pd.DataFrame({"source": [1], "target": [2], "mutual": [False]}), r"\['mutual'\] are left out"),
        (pd.DataFrame({"source": [1], "target": [2], "year": [1999]}), "'year' is taken for the weights"),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(graph, warning):
    with pytest.warns(UserWarning, match=warning):
        Problem.from_maxcut(graph)
