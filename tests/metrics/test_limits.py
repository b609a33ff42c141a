"""Dense graphs stay cheap, and long work can be stopped."""

import math
import pickle
import tracemalloc
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import sidviz
from sidviz import GraphError
from sidviz.formats.common.matrices import mirrored, plain_graph
from sidviz.graph import pacing, packed
from sidviz.graph.edit import renamed, with_nodes
from sidviz.metrics.claims import minimal
from sidviz.metrics.structural import shd_conventions
from tests.helpers import gadjid_sid, random_matrix


def with_peak(work):
    """The result, and the most megabytes that the work held."""
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_dense_repairs_take_little_memory():
    rng = np.random.default_rng(0)
    true, estimate = random_matrix(rng, 400, 0.003), random_matrix(rng, 400, 0.3)
    repairs, peak = with_peak(sidviz.compare(true, estimate).repairs)
    assert peak < 30
    for repair in repairs[:: len(repairs) // 3]:
        assert repair.sid_after == gadjid_sid(true, repair.graph.to_numpy())


@pytest.mark.parametrize("kind", ["clique", "PDAG", "no extension", "DAG", "cyclic"])
def test_complete_graphs_take_little_memory(kind):
    size = 700
    matrix = 1 - np.eye(size, dtype=np.int8)
    if kind == "PDAG":
        matrix[1, 0] = 0
    elif kind == "no extension":
        matrix[[0, 1, 2, 3], [1, 0, 3, 2]] = 0
    elif kind != "clique":
        matrix = np.triu(matrix)
        matrix[0, 2], matrix[2, 0] = kind == "DAG", kind == "cyclic"
    chain = np.eye(size, k=1, dtype=np.int8)

    def everything():
        c = sidviz.compare(chain, matrix)
        conventions = shd_conventions(c.true, c.estimate, c.true_structure, c.estimate_structure)
        assert conventions["cdt"] == (chain != matrix).sum()
        assert c.overview.shape == (size, size) and not c.contains_truth
        return c.extensions

    extensions, peak = with_peak(everything)
    assert peak < 16
    assert extensions == {"clique": math.factorial(size), "PDAG": None, "DAG": 1}.get(kind, 0)


def test_packed_graphs_give_the_same_results(monkeypatch):
    rng = np.random.default_rng(1)

    def any_matrix():
        dag = random_matrix(rng, 7, rng.uniform(0.2, 0.9))
        some = dag * (rng.random(dag.shape) < 0.4)
        kinds = [dag, dag + some, dag * 0.5, sidviz.cpdag(dag).to_numpy(), dag | some.T, dag - some + some.T]
        return kinds[rng.integers(len(kinds))]

    def described(graph):
        weights = None if graph.weights is None else graph.weights.tolist()
        lists = graph.parents, graph.children, graph.siblings, graph.order, graph.adjacent_masks
        return graph.nodes, graph.directed, graph.undirected, graph.notes, weights, lists

    def results(true, estimate):
        c = sidviz.compare(true, scipy.sparse.coo_array(estimate))
        moved = with_nodes(renamed(c.estimate, list("abcdefg")), list("gxcabfe"))
        graphs = [described(graph) for graph in (c.true, pickle.loads(pickle.dumps(c.estimate)), moved)]
        pairs = None if c.wrong is None else (c.overview.tolist(), c.explain("0", "1"))
        return graphs, pairs, c.sid_text, c.shd, c.notes, c.extensions, c.best, c.best and c.repairs()

    cases = [(any_matrix(), any_matrix()) for _ in range(80)]
    plain = [results(*case) for case in cases]
    monkeypatch.setattr(packed, "MANY_EDGES", 0)
    assert isinstance(plain_graph(cases[0][0]), packed.PackedGraph)
    assert [results(*case) for case in cases] == plain


def test_a_large_matrix_is_checked_like_a_small_one():
    matrix = np.ones((400, 400))
    with pytest.raises(GraphError, match="Self-loop at 0, 1"):
        plain_graph(matrix)
    matrix[300, 7] = np.nan
    with pytest.raises(GraphError, match=r"first at \(300, 7\)\."):
        plain_graph(matrix)


@pytest.mark.parametrize("probability", [0.05, 0.6])
def test_opposite_cells_are_found(probability):
    cells = np.argwhere(np.random.default_rng(2).random((30, 30)) < probability).tolist()
    expected = [cells.index([b, a]) if [b, a] in cells else -1 for a, b in cells]
    assert mirrored(30, *np.array(cells).T).tolist() == expected


class Stopped(Exception):
    pass


@pytest.mark.parametrize("bounds", ["auto", "local"])
def test_every_stage_of_compare_can_be_stopped(bounds, monkeypatch):
    monkeypatch.setattr(pacing, "_SECONDS_BETWEEN_PULSES", 0)
    true, estimate, shares = np.triu(np.ones((30, 30)), 1), 1 - np.eye(30), []
    sidviz.compare(true, estimate, bounds=bounds, progress=shares.append)
    assert len(shares) > 100 and shares == sorted(shares) and shares[-1] == 1

    def stop(_):
        raise Stopped

    with pytest.raises(Stopped):
        sidviz.compare(estimate, true, progress=stop)
    assert sidviz.sid(true, true) == 0, "The callback must not outlive its call."


def test_dense_smallest_sets_rarely_need_a_flow_and_are_found_once(monkeypatch):
    flows, nearest_cut = [], minimal.nearest_cut
    monkeypatch.setattr(minimal, "nearest_cut", lambda *given: flows.append(1) or nearest_cut(*given))
    dag = random_matrix(np.random.default_rng(3), 100, 0.5)
    c = sidviz.compare(dag, dag, adjustment="minimal")
    assert c.sid_lower == 0 and 0 < len(flows) < 100 * 99 / 3
    flows.clear()
    assert sum(len(targets) for _, _, targets in c.adjustments()) == 100 * 99
    assert not flows


@pytest.mark.parametrize("probability", [0.12, 0.3])
def test_smallest_sets_are_the_nearest_minimum_cuts(probability):
    matrix = random_matrix(np.random.default_rng(4), 36, probability)
    smallest, dag = minimal.SmallestSets(plain_graph(matrix)), nx.DiGraph(matrix)
    for i, j in permutations(range(0, 36, 3), 2):
        if dag.has_edge(j, i):
            continue
        causal = nx.descendants(dag, i) & (nx.ancestors(dag, j) | {j})
        backdoor = dag.subgraph(nx.ancestors(dag, i) | nx.ancestors(dag, j) | {i, j}).copy()
        backdoor.remove_edges_from([(i, node) for node in causal])
        # The flow runs from j, because networkx returns the cut nearest the sink.
        network = nx.DiGraph()
        for node in backdoor:
            network.add_edge((node, "in"), (node, "out"), capacity=math.inf if node in causal else 1)
        for a, b in nx.moral_graph(backdoor).to_directed().edges:
            network.add_edge((a, "out"), (b, "in"))
        _, (far, near) = nx.minimum_cut(network, (j, "out"), (i, "in"))
        cut = {node for node in backdoor if (node, "in") in far and (node, "out") in near}
        assert set(smallest(i, j)) == cut - {i, j}
