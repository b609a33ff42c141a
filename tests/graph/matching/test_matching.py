import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import Graph, GraphError, GraphWarning, parse_graph
from tests.helpers import REAL, needs_shared, random_matrix

pytestmark = pytest.mark.filterwarnings("error::sidviz.GraphWarning")


def mentioned(matrix, stem, first, rng):
    """As an edge list gives it: nodes in the order of their first mention, the isolated ones last."""
    edges = [(f"{stem}{a + first}", f"{stem}{b + first}") for a, b in rng.permutation(np.argwhere(matrix))]
    everything = [f"{stem}{k + first}" for k in range(len(matrix))]
    return Graph(dict.fromkeys([name for edge in edges for name in edge] + everything), edges)


@needs_shared
@pytest.mark.parametrize("name", ["dotted_names", "from_zero_and_from_one", "numbered_names"])
def test_the_shared_pairs(name):
    first, second = (REAL.parent / "ordinary-files/pairs").glob(f"{name}_*")
    assert sidviz.shd(first, second) == sidviz.sid(second, first) == 0


def test_numbered_names_go_by_number():
    rng = np.random.default_rng(0)
    for _ in range(30):
        matrix = random_matrix(rng, 12, 0.3)
        zero, one, bare = (mentioned(matrix, *how, rng) for how in (("x", 0), ("X", 1), ("", 1)))
        for a, b in ((zero, one), (zero, matrix), (one, matrix), (bare, matrix)):
            assert sidviz.shd(a, b) == sidviz.shd(b, a) == 0


def test_omitted_nodes_match_only_where_the_count_is_clear():
    matrix = np.zeros((4, 4))
    matrix[1, 3] = 1
    assert sidviz.shd([("X2", "X4")], matrix) == sidviz.shd(matrix, [("X2", "X4")]) == 0
    with pytest.raises(GraphError, match="2 nodes and the estimate 4"):
        sidviz.shd([("X1", "X3")], matrix)
    with pytest.warns(GraphWarning, match="counted from 1"):
        assert sidviz.shd([(1, 3)], matrix) == 0


def test_never_silently_off_by_one():
    true = parse_graph("x0 -> x1 -> x2 -> x3")
    assert sidviz.compare(true, parse_graph("X1 -> X2 -> X3 -> X4"), match={"X1": "x0"}).shd == 0
    with pytest.raises(GraphError, match="Only one graph has a node numbered 0"):
        sidviz.shd(true, parse_graph("X1 -> X2 -> X3"))
    with pytest.warns(GraphWarning, match="start at 0 and the estimate's at 1"):
        sidviz.shd(true, parse_graph("x1 -> x2 -> x3 -> x4"))
    with pytest.raises(GraphError, match="no node name in common"):
        sidviz.shd([("0", "1"), ("1", "2")], [("X1", "X2"), ("X2", "X3")])


def test_order_that_contradicts_the_names_warns():
    graph = nx.DiGraph([("X2", "X1"), ("X1", "X3")])
    with pytest.warns(GraphWarning, match="agree better by position"):
        sidviz.shd(graph, nx.to_numpy_array(graph))
    assert sidviz.compare(graph, nx.to_numpy_array(graph), match="position").shd == 0
    with pytest.warns(GraphWarning, match="out of numerical order"):
        sidviz.shd(parse_graph("X2 -> X10 -> X1"), np.eye(3, k=1))


def test_names_as_r_rewrites_them():
    true = Graph(directed=[("rain (mm)", "2nd crop"), ("2nd crop", "IL-6")])
    estimate = Graph(directed=[("rain..mm.", "X2nd.crop"), ("X2nd.crop", "IL.6")])
    assert sidviz.shd(true, estimate) == sidviz.shd(estimate, true) == 0
    assert len(sidviz.compare([("a", "CD4+")], [("a", "CD4-")]).nodes) == 3
    assert len(sidviz.compare([("CD4+", "CD4-"), ("a", "b")], [("a", "CD4.")]).nodes) == 5


def test_numbers_that_skip_a_hidden_node_warn():
    """An estimator numbers the columns that it is given, so its X2 is the truth's X3."""
    true = parse_graph("X1; X2 [latent]; X2 -> X1 -> X3 -> X4 -> X5")
    estimate = parse_graph("X1 -> X2 -> X3 -> X4")
    with pytest.warns(GraphWarning, match="only the observed"):
        sidviz.sid(true, estimate)
    assert sidviz.compare(true, estimate, match="position").sid_lower == 0
    assert sidviz.sid(true, parse_graph("X1 -> X3 -> X4 -> X5")) == 0
    assert sidviz.sid(true, parse_graph("X2 -> X1 -> X3 -> X4 -> X5")) == 0
