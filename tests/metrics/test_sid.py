from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest
import scipy.io

import sidviz
from sidviz import Graph, GraphError
from sidviz.diagnosis.explain import MAX_PATHS
from sidviz.metrics.claims.minimal import SmallestSets
from sidviz.metrics.judging import kernel
from sidviz.metrics.judging.truth import Reason
from tests import oracle
from tests.helpers import H1, H2, SHARED, G, gadjid_sid, needs_shared, random_matrix, table_rows

# Small random matrices often fit better transposed.
pytestmark = pytest.mark.filterwarnings("ignore:The transposed estimate")

FIGURE_1 = Graph(directed=map(tuple, ["QX", "PX", "PY", "XA", "XB", "BW", "BY"]))


def all_dags(size):
    cells = list(permutations(range(size), 2))
    for values in product((0, 1), repeat=len(cells)):
        matrix = np.zeros((size, size), dtype=int)
        for cell, value in zip(cells, values):
            matrix[cell] = value
        if nx.is_directed_acyclic_graph(nx.DiGraph(matrix)):
            yield matrix


def check_against_oracle(true, estimate):
    c = sidviz.compare(true, estimate)
    dag, guess = c.true.to_networkx(), c.estimate.to_networkx()
    listed = {(pair.intervention, pair.target): pair for pair in c.wrong_pairs()}
    assert len(listed) == c.sid_lower
    for (a, i), (b, j) in permutations(enumerate(c.nodes), 2):
        adjusted = set(guess.predecessors(i))
        reason, paths = oracle.verdict(dag, i, j, adjusted)
        e = c.explain(i, j)
        assert Reason(c.reasons()[a, b]).name.lower() == e.reason == reason
        assert c.wrong[a, b] == (reason != "correct")
        assert set(e.adjustment_set) == adjusted
        assert set(e.paths) <= paths
        assert [len(path) for path in e.paths] == sorted(map(len, paths))[:MAX_PATHS]
        assert len(set(e.paths)) == len(e.paths)
        assert e.more_paths == (len(paths) > MAX_PATHS)
        if paths:
            assert listed[i, j].reason == reason and tuple(listed[i, j].path.split()[::2]) in paths
        for offence in e.offences:
            for branch in offence.branches:
                assert (
                    oracle.is_directed(dag, branch) and branch[0] in offence.path and branch[-1] in adjusted
                )
        if e.valid_set is None:
            assert dag.has_edge(j, i)
        else:
            assert oracle.verdict(dag, i, j, e.valid_set)[0] == "correct"
    assert sidviz.sid(true, estimate) == c.sid_lower == c.sid_upper == c.wrong.sum()


def test_the_papers_example():
    assert (sidviz.sid(G, H1), sidviz.sid(G, H2)) == (0, 8)
    assert (sidviz.shd(G, H1), sidviz.shd(G, H2)) == (1, 1)
    assert (sidviz.dne(G, H1), sidviz.dne(G, H2)) == (1, 0)
    assert (
        sidviz.symmetric_sid(G, H1)
        == gadjid_sid(H1.to_numpy(), sidviz.compare(H1, G).estimate.to_numpy()) / 2
    )
    assert sidviz.compare(G, H2).explain("X2", "Y1").text == (
        "The estimate gives X2 no parents, so it makes no adjustment. "
        "That leaves X2 ← X1 → Y1 open, so the effect is confounded by X1."
    )


@pytest.mark.parametrize(
    ("adjusted", "reason"),
    [("PQ", "correct"), ("PA", "correct"), ("P", "correct"), ("PW", "forbidden"), ("Q", "open_path")],
)
def test_the_papers_adjustment_sets(adjusted, reason):
    e = sidviz.compare(FIGURE_1, Graph(FIGURE_1.nodes, [(z, "X") for z in adjusted])).explain("X", "Y")
    assert (e.reason, e.valid_set) == (reason, ("P",))


@pytest.mark.parametrize("size", [1, 2, 3])
def test_all_small_pairs_equal_the_oracle(size):
    for true, estimate in product(all_dags(size), repeat=2):
        check_against_oracle(true, estimate)


@pytest.mark.parametrize("size", [4, 5, 6, 7])
def test_random_pairs_equal_the_oracle(size):
    rng = np.random.default_rng(size)
    for _ in range(40):
        check_against_oracle(*(random_matrix(rng, size, rng.uniform(0.15, 0.75)) for _ in range(2)))


@pytest.mark.parametrize(("size", "probability"), [(30, 0.3), (120, 0.02), (120, 0.1), (400, 0.005)])
def test_large_pairs_equal_gadjid(size, probability, monkeypatch):
    rng = np.random.default_rng(size)
    true, estimate = random_matrix(rng, size, probability), random_matrix(rng, size, probability)
    whole = sidviz.compare(true, estimate)
    monkeypatch.setattr(kernel, "_CELLS_PER_BATCH", size * 13)
    assert sidviz.sid(true, estimate) == whole.sid_lower == gadjid_sid(true, estimate)
    assert (sidviz.compare(true, estimate).reasons() == whole.reasons()).all()


def test_a_zigzag_of_adjusted_colliders():
    size = 121
    true, estimate = np.zeros((2, size, size), dtype=int)
    for collider in range(1, size, 2):
        true[[collider - 1, collider + 1], collider] = estimate[collider, ::2] = 1
    assert sidviz.sid(true, estimate) == gadjid_sid(true, estimate)
    assert sidviz.compare(true, estimate).explain("0", "120").paths == (tuple(map(str, range(size))),)


def test_the_papers_propositions():
    rng = np.random.default_rng(0)
    for _ in range(300):
        size = rng.integers(2, 9)
        big, other = random_matrix(rng, size, 0.6), random_matrix(rng, size, 0.4)
        small = big * (rng.random(big.shape) < 0.6)
        assert sidviz.sid(small, big) == 0
        assert (sidviz.sid(other, big) == 0) == (other <= big).all()
        assert 0 <= sidviz.sid(big, other) <= size * (size - 1)
        assert (sidviz.sid(small, big) == sidviz.dne(small, big) == 0) == (small == big).all()
        for repair in sidviz.compare(other, big).repairs()[:3]:
            assert sidviz.shd(big, repair.graph) == 1
            assert sidviz.sid(big, repair.graph) <= 2 * (size - 1)
    complete = np.triu(np.ones((6, 6)), 1)
    assert (sidviz.sid(0 * complete, complete), sidviz.shd(0 * complete, complete)) == (0, 15)


@needs_shared
def test_values_of_the_r_package():
    folder = SHARED / "r-sid-cases"
    rows = table_rows(folder / "SID-10-node-DAGs.csv", ",")
    assert len(rows) == 90
    for row in rows:
        true, guess = (scipy.io.mmread(folder / f"10-node-DAG-{row[k]}.mtx") for k in ("G_true", "G_guess"))
        assert (sidviz.sid(true, guess), sidviz.shd(true, guess)) == (int(row["SID"]), int(row["SHD"]))


def test_sid_points_to_compare_for_other_estimates():
    with pytest.raises(GraphError, match=r"CPDAG.*compare\(\)"):
        sidviz.sid(G, sidviz.cpdag(G))
    with pytest.raises(GraphError, match="a → b → c → a"):
        sidviz.sid(Graph(directed=map(tuple, ["ab", "bc", "ca"])), Graph("abc"))


def test_empty_graphs():
    c = sidviz.compare(Graph(), Graph())
    assert (c.sid_lower, c.shd, c.wrong.shape, c.repairs()) == (0, 0, (0, 0), [])


def test_smallest_sets_equal_exhaustive_search():
    rng = np.random.default_rng(1)
    for _ in range(40):
        graph = sidviz.compare(*[random_matrix(rng, rng.integers(4, 8), rng.uniform(0.3, 0.6))] * 2).true
        smallest, dag = SmallestSets(graph), graph.to_networkx()
        for (a, i), (b, j) in permutations(enumerate(graph.nodes), 2):
            assert set(graph.names(smallest(a, b))) in (oracle.valid_sets(dag, i, j) or [{j}])


def test_smallest_sets_equal_a_minimum_cut_in_larger_graphs():
    rng = np.random.default_rng(2)
    graph = sidviz.compare(*[random_matrix(rng, 40, 0.15)] * 2).true
    smallest, dag = SmallestSets(graph), nx.DiGraph(graph.to_numpy())
    for i, j in permutations(range(0, 40, 2), 2):
        if not dag.has_edge(j, i) and not nx.has_path(dag, i, j):
            moral = nx.moral_graph(dag.subgraph(nx.ancestors(dag, i) | nx.ancestors(dag, j) | {i, j}))
            assert nx.is_d_separator(dag, i, j, set(smallest(i, j)))
            assert len(smallest(i, j)) == nx.node_connectivity(moral, i, j)


def test_the_smallest_set_nearest_the_intervention_wins():
    graph = Graph(directed=map(tuple, ["ua", "ax", "ub", "by", "xy"]))
    assert sidviz.compare(graph, graph, adjustment="minimal").explain("x", "y").adjustment_set == ("a",)


def test_minimal_adjustment_equals_the_oracle():
    rng = np.random.default_rng(3)
    for _ in range(30):
        c = sidviz.compare(random_matrix(rng, 6, 0.4), random_matrix(rng, 6, 0.4), adjustment="minimal")
        for (a, i), (b, j) in permutations(enumerate(c.nodes), 2):
            e = c.explain(i, j)
            assert e.reason == oracle.verdict(c.true.to_networkx(), i, j, e.adjustment_set)[0]
            assert c.wrong[a, b] == (e.reason != "correct")


def test_both_adjustments_agree_as_often_as_in_the_paper():
    rng = np.random.default_rng(4)
    pairs = [(random_matrix(rng, 5, 0.3), random_matrix(rng, 5, 0.3)) for _ in range(1000)]
    same = [sidviz.compare(*pair, adjustment="minimal").sid_lower == sidviz.sid(*pair) for pair in pairs]
    assert 0.63 < np.mean(same) < 0.75
