from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import Graph, GraphError
from sidviz.formats.common.matrices import plain_graph
from sidviz.simulate import estimators
from sidviz.simulate.conservative import orient_conservatively
from sidviz.simulate.dags import guesses, random_dag, random_dag_with, variables
from sidviz.simulate.gds import greedy_dag_search
from sidviz.simulate.linear import LinearModel
from tests.helpers import H2, G, random_matrix


def test_random_dags_have_the_edges_asked_for():
    rng = np.random.default_rng(0)
    for size in range(6):
        for edges in range(size * (size - 1) // 2 + 1):
            dag = random_dag_with(variables(size), edges, rng)
            assert dag.is_dag and dag.edge_count == edges
    share = np.mean([random_dag("abcd", 0.3, rng).to_numpy() for _ in range(3000)], axis=0)
    assert np.allclose(share, 0.15 * (1 - np.eye(4)), atol=0.03)


def test_guesses_are_seeded():
    c = sidviz.compare(G, H2)
    first, again, other = (guesses(c, 30, seed, lambda _: None) for seed in (1, 1, 2))
    assert first == again != other


def test_the_bias_of_a_missed_confounder_by_hand():
    # z -> x (2), z -> y (3), x -> y (0.5): regressing y on x alone gives 0.5 + 3 * 2 / (2^2 + 1).
    model = LinearModel(plain_graph([[0, 2, 3], [0, 0, 0.5], [0, 0, 0]]), np.random.default_rng(0))
    assert model.effects[1, 2] == 0.5
    assert model.adjusted_effects(1, [])[2] == pytest.approx(1.7)
    assert model.adjusted_effects(1, [0])[2] == pytest.approx(0.5)
    assert np.allclose(np.cov(model.sample(100_000, np.random.default_rng(0)).T), model.covariance, rtol=0.03)


def test_gds_ends_in_a_local_optimum_of_the_stated_score():
    rng = np.random.default_rng(1)
    data = LinearModel(random_dag(variables(6), 0.4, rng), rng).sample(80, rng)

    def score(dag):
        designs = [np.column_stack([np.ones(80), data[:, dag[:, node]]]) for node in range(6)]
        squares = sum(np.linalg.lstsq(design, column)[1][0] for design, column in zip(designs, data.T))
        return 80 * 6 / 2 * np.log(squares) + np.log(80) / 2 * dag.sum()

    found = greedy_dag_search(data, rng)
    assert plain_graph(found).is_dag
    for a, b in combinations(range(6), 2):
        for cells in ((False, False), (True, False), (False, True)):
            other = found.copy()
            other[a, b], other[b, a] = cells
            assert not plain_graph(other).is_dag or score(other) >= score(found) - 1e-5


@pytest.mark.parametrize("method", ["GDS", "CPC", "PC", "GES"])
def test_estimators_recover_a_clear_structure(method):
    true = plain_graph(0.8 * Graph("abcde", map(tuple, ["ab", "bd", "cd", "de"])).to_numpy())
    rng = np.random.default_rng(3)
    found = estimators.estimate(method, LinearModel(true, rng).sample(5000, rng), true.nodes, rng, 0.001)
    assert found == (true if method == "GDS" else sidviz.cpdag(true))


def test_conservative_pc_with_perfect_tests_gives_the_cpdag():
    rng = np.random.default_rng(2)
    for _ in range(40):
        matrix = random_matrix(rng, 7, 0.4)
        dag = nx.DiGraph(matrix)
        found = orient_conservatively(
            (matrix + matrix.T) > 0, lambda a, b, given, dag=dag: nx.is_d_separator(dag, a, b, set(given))
        )
        assert plain_graph(found) == sidviz.cpdag(matrix)


def test_conservative_pc_leaves_an_ambiguous_triple_alone():
    # 0 -> 2 <- 1 is a collider. 3 is independent of 0 and 1 with and without 2, so 2 -- 3 must stay.
    skeleton = np.zeros((4, 4), dtype=bool)
    skeleton[2, [0, 1, 3]] = skeleton[[0, 1, 3], 2] = True
    found = plain_graph(orient_conservatively(skeleton, lambda a, b, given: b == 3 or 2 not in given))
    assert (found.directed, found.undirected) == ((("0", "2"), ("1", "2")), (("2", "3"),))


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setattr(estimators.importlib.util, "find_spec", lambda _: None)
    assert estimators.available() == ["GDS", "RAND"]
    with pytest.raises(GraphError, match=r"pip install .causal-learn"):
        estimators.check_methods(["PC"], 5, 100)
