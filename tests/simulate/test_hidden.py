import numpy as np
import pytest

import sidviz
from sidviz import Graph
from sidviz.graph.classes.projections import expanded
from sidviz.graph.matching.nodes import match_nodes
from sidviz.simulate import estimators
from sidviz.simulate.dags import guesses, random_dag_with
from sidviz.simulate.linear import LinearModel


def model_of(text, observed):
    true = match_nodes(sidviz.parse_graph(text), Graph(observed)).true
    dag = expanded(true)
    strong = Graph.build(dag.nodes, dag.arrows, weights=np.full(len(dag.arrows), 0.8))
    return LinearModel(strong, np.random.default_rng(0)), true.nodes[: len(observed)]


@pytest.mark.parametrize(
    ("true", "pag"),
    [
        ("a -> c <- b; c -> d", "a o-> c; b o-> c; c -> d"),
        ("d -> b <- c; b -> a", "d o-> b; c o-> b; b -> a"),
        ("a -> b <- u -> c <- d; u [latent]", "a o-> b; b <-> c; d o-> c"),
        ("a -> b <-> c <- d", "a o-> b; b <-> c; d o-> c"),
        ("a -> b -> c -> d", "a o-o b; b o-o c; c o-o d"),
    ],
)
def test_fci_finds_the_pag_with_its_marks(true, pag, capsys):
    model, nodes = model_of(true, "abcd")
    rng = np.random.default_rng(0)
    found = estimators.estimate("FCI", model.sample(20_000, rng)[:, :4], nodes, rng, 0.001)
    assert found == sidviz.parse_graph(pag)
    assert not capsys.readouterr().out


@pytest.mark.parametrize("method", estimators.ALL_METHODS)
def test_no_method_sees_a_hidden_column(method):
    model, nodes = model_of("x <- u -> y; u [latent]", "xy")
    found = estimators.estimate_from(model, nodes, method, 500, 0)
    assert found.nodes == ("x", "y") and (method == "RAND" or found.edge_count == 1)


@pytest.mark.parametrize("true", ["a -> b -> c; b <- u -> c -> d; u [latent]", "a -> b -> c -> d; b <-> c"])
def test_guesses_score_as_estimates_would(true):
    true, rng = sidviz.parse_graph(true), np.random.default_rng(4)
    c = sidviz.compare(true, sidviz.parse_graph("a -> b -> c -> d"))
    each = [sidviz.compare(true, random_dag_with(c.nodes, 3, rng)) for _ in range(20)]
    scores = guesses(c, 20, 4, lambda _: None)
    assert (scores.sid, scores.shd) == ([one.sid_lower for one in each], [one.shd for one in each])
