"""The rows of docs/estimators.md, with the real libraries."""

import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import Graph, GraphWarning, as_graph
from sidviz.formats.common.found import CIRCLE, HEAD
from sidviz.formats.objects.libraries import from_networkx
from tests.helpers import random_matrix

pytestmark = pytest.mark.filterwarnings("error::sidviz.GraphWarning")

TRUE = Graph("abcde", [("a", "c"), ("b", "c"), ("c", "d"), ("d", "e")])
MATRIX = TRUE.to_numpy()


@pytest.fixture(scope="module")
def data():
    noise = np.random.default_rng(0).uniform(-1, 1, size=(1500, 5))
    return noise @ np.linalg.inv(np.eye(5) - 0.9 * MATRIX)


def test_causal_learn_results(data):
    pc = pytest.importorskip("causallearn.search.ConstraintBased.PC").pc
    fci = pytest.importorskip("causallearn.search.ConstraintBased.FCI").fci
    ges = pytest.importorskip("causallearn.search.ScoreBased.GES").ges
    result = pc(data, 0.01, show_progress=False)
    for estimate in (result, result.G, result.G.graph, ges(data)):
        assert sidviz.shd(MATRIX, estimate) == 0
    assert as_graph(pc(data, 0.01, show_progress=False, node_names=list("abcde"))) == TRUE
    assert ("X1", "o->", "X3") in as_graph(fci(data, alpha=0.01, show_progress=False)).marked


def test_random_causal_learn_graphs():
    pytest.importorskip("causallearn")
    from causallearn.graph.Dag import Dag
    from causallearn.graph.Edge import Edge
    from causallearn.graph.Endpoint import Endpoint
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.DAG2CPDAG import dag2cpdag

    rng = np.random.default_rng(0)
    nodes = [GraphNode(f"X{k + 1}") for k in range(7)]
    for _ in range(20):
        matrix, dag = random_matrix(rng, 7, 0.35), Dag(nodes)
        for a, b in np.argwhere(matrix):
            dag.add_directed_edge(nodes[a], nodes[b])
        assert sidviz.shd(matrix, dag) == sidviz.shd(matrix, dag.graph) == 0
        theirs, ours = dag2cpdag(dag), sidviz.cpdag(matrix)
        assert sidviz.shd(ours, theirs) == sidviz.shd(ours, theirs.graph) == 0
    bow = GeneralGraph(nodes[:2])
    bow.add_edge(Edge(*nodes[:2], Endpoint.TAIL, Endpoint.ARROW))
    bow.add_edge(Edge(*nodes[:2], Endpoint.ARROW, Endpoint.ARROW))
    assert as_graph(bow) == Graph(directed=[("X1", "X2")], marked=[("X1", "<->", "X2")])
    assert as_graph(bow, other_edges="drop").directed == (("X1", "X2"),)


def test_gcastle():
    """Its algorithms need torch, which is too large to install. The class of their results does not."""
    tensor = pytest.importorskip("castle.common.base").Tensor
    named = tensor(MATRIX, index=list("abcde"), columns=list("abcde"))
    assert as_graph(named) == as_graph(named, threshold=0.3) == TRUE
    assert sidviz.shd(TRUE, tensor(MATRIX)) == sidviz.shd(TRUE, named.T.T) == 0  # These have no names.


def test_gcastles_tpr_and_fdr_are_our_arrowhead_scores():
    metrics = pytest.importorskip("castle.metrics").MetricsDAG
    rng = np.random.default_rng(0)
    for _ in range(20):
        true, estimate = (random_matrix(rng, 8, 0.5).astype(int) for _ in range(2))
        ours, theirs = sidviz.compare(true, estimate).scores(), metrics(estimate, true).metrics
        assert theirs["tpr"] == pytest.approx(ours["arrowhead_recall"], abs=1e-4)
        assert theirs["fdr"] == pytest.approx(1 - ours["arrowhead_precision"], abs=1e-4)


def test_lingam(data):
    model = pytest.importorskip("lingam").DirectLiNGAM().fit(data)
    assert sidviz.sid(TRUE, model) == 0
    assert sidviz.sid(TRUE, as_graph(model.adjacency_matrix_, direction="column-to-row")) == 0
    with pytest.warns(GraphWarning, match="transposed"):
        sidviz.sid(TRUE, model.adjacency_matrix_)


def test_pgmpy(data):
    base = pytest.importorskip("pgmpy.base")
    from pgmpy.causal_discovery import PC

    fitted = PC(ci_test="pearsonr", show_progress=False).fit(pd.DataFrame(data, columns=list("abcde")))
    assert as_graph(fitted.causal_graph_) == as_graph(base.DAG(TRUE.directed)) == TRUE
    assert as_graph(base.PDAG([("a", "b")], [("b", "c")])) == Graph("abc", [("a", "b")], [("b", "c")])
    assert as_graph(base.DAG([("u", "a")], latents={"u"})).hidden == ("u",)
    mag = base.MAG([("b", "a", ">", "-"), ("b", "c", ">", ">")])
    assert mag.get_parents("b") == {"a"}
    for mixed in (mag, base.ADMG([("a", "b")], [("b", "c")])):
        assert as_graph(mixed) == Graph("abc", [("a", "b")], marked=[("b", "<->", "c")])
        assert as_graph(mixed).declared_kind == ("mag" if mixed is mag else "")
        assert as_graph(mixed, other_edges="drop") == Graph("abc", [("a", "b")])
    found = from_networkx(base.AncestralBase([("b", "a", ">", "o")]), weighted=False)
    assert (found.edges.tolist(), found.ends.tolist()) == ([[1, 0]], [[CIRCLE, HEAD]])


def test_igraph():
    igraph = pytest.importorskip("igraph")
    assert as_graph(igraph.Graph.TupleList(TRUE.directed, directed=True)) == TRUE
    assert sidviz.shd(TRUE, igraph.Graph.Adjacency(MATRIX.tolist())) == 0
    assert as_graph(igraph.Graph([(0, 1)])).undirected == (("0", "1"),)
    weighted = igraph.Graph.TupleList([("a", "b", 0.1), ("b", "c", 0.9)], directed=True, weights=True)
    assert as_graph(weighted, threshold=0.5).directed == (("b", "c"),)
