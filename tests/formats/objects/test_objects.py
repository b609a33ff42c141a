"""Python objects without an estimator, and the warnings about doubtful readings."""

import sys
import types

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import sidviz
from sidviz import Graph, GraphError, GraphWarning, as_graph
from tests.helpers import REAL, needs_shared, random_matrix

pytestmark = pytest.mark.filterwarnings("error::sidviz.GraphWarning")

EDGES = [("a", "b"), ("b", "c")]
CHAIN = np.eye(5, k=1)


def test_edges_in_any_container(tmp_path):
    (path := tmp_path / "graph.txt").write_text("a -> b -> c")
    network = nx.DiGraph(EDGES)
    table = nx.to_pandas_adjacency(network)
    for value in (
        *(EDGES, set(EDGES), iter(EDGES), [list(edge) for edge in EDGES], path, table.reset_index()),
        *(network.edges, network.edges(data=True), [("a", "->", "b"), ("c", "b", "<-")]),
    ):
        assert as_graph(value) == Graph(directed=EDGES), value
    assert as_graph([("a", "b", 0.1), ("b", "c", -2)], threshold=0.3).directed == (("b", "c"),)
    assert as_graph([(0, 1), (1, 2)]).directed == (("0", "1"), ("1", "2"))
    assert as_graph([(0, 0), (1, 0)]).directed == (("1", "0"),)  # A matrix.
    with pytest.raises(GraphError, match="third item"):
        as_graph([("a", "b", "c")])


def test_a_frame_of_edges():
    assert as_graph(pd.DataFrame(EDGES)) == Graph(directed=EDGES)
    assert as_graph(nx.to_pandas_edgelist(nx.DiGraph(EDGES))) == Graph(directed=EDGES)
    assert as_graph(pd.DataFrame({"to": [1, 2], "from": [0, 1]})).directed == (("0", "1"), ("1", "2"))
    weighted = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "weight": [0.1, 0.9]})
    assert as_graph(weighted, threshold=0.5).directed == (("b", "c"),)
    with pytest.raises(GraphError, match="data table"):
        as_graph(pd.DataFrame(np.random.default_rng(0).normal(size=(50, 3)), columns=list("abc")))
    with pytest.raises(GraphError, match="data table"):
        as_graph(pd.DataFrame({"smokes": ["yes", "no"] * 20, "risk": ["high", "low"] * 20}))


@pytest.mark.parametrize("names", ["cause effect", "parent child", "from to weight"])
@pytest.mark.parametrize("kind", [int, float, bool, "Int64"])
def test_a_square_frame_with_a_zero_diagonal_is_a_matrix(names, kind):
    nodes = names.split()
    frame = pd.DataFrame(np.eye(len(nodes), k=1), columns=nodes).astype(kind)
    assert as_graph(frame) == sidviz.parse_graph(" -> ".join(nodes))


def test_a_tensor_is_detached(monkeypatch):
    """torch is too large to install, so this stands in for the calls that we make."""

    class Tensor:
        detach = cpu = to_dense = double = is_floating_point = lambda self: self

        def numpy(self):
            return CHAIN

    monkeypatch.setitem(sys.modules, "torch", types.SimpleNamespace(Tensor=Tensor))
    assert as_graph(Tensor()) == as_graph(CHAIN)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_choices_mean_what_they_do_for_a_file(form):
    rng = np.random.default_rng(0)
    weights = random_matrix(rng, 6, 0.6) * rng.normal(size=(6, 6))
    text = "\n".join(" ".join(map(repr, row)) for row in weights.tolist())
    for choices in ({}, {"direction": "column-to-row"}, {"threshold": 0.5, "direction": "column-to-row"}):
        assert as_graph(form(weights), **choices) == sidviz.parse_graph(text, **choices)
    codes = form([[0, 2, 0], [0, 0, 1], [0, 0, 0]])
    assert as_graph(codes, coding="gadjid") == Graph("012", [("1", "2")], [("0", "1")])
    assert as_graph(form([[0, -1], [1, 0]])).directed == (("0", "1"),)
    with pytest.raises(GraphError, match="Unknown direction"):
        as_graph(codes, direction="up")


@pytest.mark.parametrize("score", [sidviz.sid, sidviz.shd, sidviz.dne, sidviz.symmetric_sid])
def test_a_warning_points_at_the_caller_once(score):
    with pytest.warns(GraphWarning, match="transposed") as caught:
        score(CHAIN, CHAIN.T)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("estimate", "word", "choice"),
    [
        (CHAIN.T, "transposed", {"direction": "row-to-column"}),
        (0.97 * CHAIN + 0.03 * CHAIN.T, "threshold", {"threshold": 0.1}),
        (CHAIN + 2 * np.eye(5, k=2), "gadjid", {"coding": "weights"}),
        (CHAIN - np.eye(5, k=2), "gCastle", {"coding": "weights"}),
        (2 * CHAIN + 3 * CHAIN.T, "pcalg", {"coding": "pcalg-pag"}),
    ],
)
def test_doubts_are_warnings_or_notes_until_settled(estimate, word, choice):
    with pytest.warns(GraphWarning, match=word) as caught:
        sidviz.shd(CHAIN, estimate)
    assert str(caught[0].message) in sidviz.compare(CHAIN, estimate).notes
    sidviz.shd(as_graph(CHAIN, direction="row-to-column"), as_graph(estimate, **choice))


def test_tiny_weights_in_a_dense_matrix():
    upper = np.triu(np.ones((330, 330)), 1)
    assert as_graph(0.9 * upper + 0.01 * upper.T).notes[0].startswith("54,285 pairs")


def test_clean_input_is_silent():
    rng = np.random.default_rng(1)
    for _ in range(50):
        true, other = random_matrix(rng, 30, 0.1), random_matrix(rng, 30, 0.1)
        assert sidviz.sid(true, true * rng.normal(size=true.shape)) == 0
        assert sidviz.shd(true, other) == sidviz.shd(other, true)
        assert sidviz.dne(true, 0.5 * sidviz.cpdag(true).to_numpy()) == 0


@needs_shared
def test_a_cpdag_that_runs_the_other_way():
    true, path = REAL / "tetrad/sachs_ground_truth.txt", REAL / "pcalg_amat/sachs_ges.txt"
    assert "transposed estimate is a CPDAG" in " ".join(sidviz.compare(true, path).notes)
    c = sidviz.compare(true, as_graph(path, direction="column-to-row"))
    assert (c.sid_lower, c.sid_upper) == (79, 81) and "transposed" not in " ".join(c.notes)


@pytest.mark.parametrize("layout", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
@pytest.mark.parametrize("kind", [scipy.sparse.coo_array, scipy.sparse.coo_matrix])
def test_every_sparse_layout(kind, layout):
    matrix = random_matrix(np.random.default_rng(0), 8, 0.3)
    sparse = kind(matrix).asformat(layout)
    assert as_graph(sparse) == as_graph(sparse, threshold=0.5) == as_graph(matrix)


def test_the_header_among_the_rows_of_a_csv_reader():
    graph = as_graph([["from", "to"], ["a", "b"], ["b", "c"]])
    assert graph == as_graph(EDGES) and "header" in graph.notes[0]
    for rows in ([["source", "target"], ["target", "a"]], [("source", "target"), ("a", "b")]):
        assert len(as_graph(rows).directed) == 2


@pytest.mark.parametrize("key", ["type", "edge_type"])
@pytest.mark.parametrize("kind", ["undirected", "Bidirected", "directed", "activates"])
def test_the_type_of_a_networkx_edge_counts_as_in_its_graphml(key, kind):
    network = nx.DiGraph([("a", "b", {key: kind}), ("b", "c", {})])
    saved = sidviz.parse_graph("\n".join(nx.generate_graphml(network)))
    assert as_graph(network) == as_graph(network.edges(data=True)) == saved
