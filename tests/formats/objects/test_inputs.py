import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import sidviz
from sidviz import Graph, GraphError
from sidviz.formats.common.matrices import plain_graph
from tests.helpers import H2, G, random_matrix

CPDAG = Graph("abc", [("b", "c")], [("a", "b")])


def test_every_kind_of_argument_gives_the_same_graph():
    matrix = CPDAG.to_numpy()
    frame = pd.DataFrame(matrix, index=list("abc"), columns=list("abc"))
    for named in (
        CPDAG.to_networkx(),
        frame,
        frame.iloc[::-1],
        frame.reset_index(drop=True),
        frame.astype(bool),
    ):
        assert plain_graph(named) == CPDAG
    for unnamed in (matrix.tolist(), -0.5 * matrix, scipy.sparse.csc_matrix(matrix), pd.DataFrame(matrix)):
        assert plain_graph(unnamed) == Graph("012", [("1", "2")], [("0", "1")])
    assert plain_graph(nx.path_graph("ab")).undirected == (("a", "b"),)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.zeros((2, 3)), "not square"),
        ([[0, 1], [0]], "not square"),
        (np.zeros(4), "2 dimensions"),
        (np.ones((100, 3)), "data table"),
        (np.eye(2), "Self-loop at 0 and 1"),
        ([[0, np.nan], [0, 0]], "NaN"),
        (np.array([["a", "b"], ["c", "d"]]), "real numbers"),
        ("graph.csv", "read_graph"),
        (nx.DiGraph([(1, "1")]), "Duplicate"),
        (pd.DataFrame(np.zeros((2, 2)), index=list("ab"), columns=list("ac")), "differ: b and c"),
        (scipy.sparse.coo_array((10_001, 10_001)), "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments(value, message):
    with pytest.raises(GraphError, match=message):
        sidviz.compare(value, value)


def test_coded_arrays_are_not_taken_silently():
    assert "causal-learn" in sidviz.compare([[0, 1], [0, 0]], [[0, -1], [1, 0]]).notes[0]


def test_graphs_are_values():
    with pytest.raises(AttributeError):
        G.nodes = ()
    assert pickle.loads(pickle.dumps(G)) == G != H2


def test_scores_do_not_depend_on_node_or_edge_order():
    rng = np.random.default_rng(0)

    def shuffled(graph):
        return Graph(
            *(rng.permutation(part).tolist() for part in (graph.nodes, graph.directed, graph.undirected))
        )

    def scores(true, estimate):
        c = sidviz.compare(true, estimate)
        minimal = estimate.is_dag and sidviz.compare(true, estimate, adjustment="minimal").sid_lower
        return c.sid_lower, c.sid_upper, c.shd, c.dne, c.exact, c.extensions, minimal

    for _ in range(100):
        true, matrix = plain_graph(random_matrix(rng, 8, 0.3)), random_matrix(rng, 8, 0.4)
        for estimate in (
            plain_graph(matrix),
            sidviz.cpdag(matrix),
            plain_graph(matrix | random_matrix(rng, 8, 0.3)),
        ):
            assert scores(true, estimate) == scores(shuffled(true), shuffled(estimate))


def test_matching_is_noted():
    c = sidviz.compare(
        Graph(["plc", "Raf", "x"], [("plc", "Raf")]),
        Graph(["y", " raf", "plcg"], [("plcg", " raf")]),
        match={"plcg": "plc"},
    )
    assert (c.nodes, c.shd) == (("plc", "Raf", "x", "y"), 0)
    assert [note.split(":")[0] for note in c.notes] == [
        "Paired as asked",
        "Matched ignoring case and outer spaces",
        "Missing from the estimate, so taken as isolated there",
        "Missing from the truth, so taken as isolated there",
        "Check that match",
    ]


def test_a_matrix_without_names():
    chain = np.eye(3, k=1)
    assert sidviz.shd(chain, nx.DiGraph([(1, 2), (0, 1)])) == 0  # Numbered nodes go by number.
    c = sidviz.compare(sidviz.parse_graph("X2 -> X10 -> X1"), chain)
    assert c.shd == 0 and "by position" in c.notes[0] and "out of numerical order" in c.notes[1]
    with pytest.raises(GraphError, match="5 nodes and the estimate 3"):
        sidviz.shd(G, chain)


def test_graphs_without_a_common_name_need_a_choice():
    a, b = sidviz.parse_graph("a -> b"), sidviz.parse_graph("x -> y")
    for score in (sidviz.compare, sidviz.sid, sidviz.shd):
        with pytest.raises(GraphError, match="no node name in common"):
            score(a, b)
    assert sidviz.compare(a, b, match="position").shd == 0
