from itertools import product

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz.diagnosis.choices import changed_cells, choices
from tests.helpers import gadjid_sid, random_matrix


def turned(c, chosen):
    matrix = c.best.to_numpy()
    for a, b in (map(c.nodes.index, edge) for choice in chosen for edge in choice.edges):
        matrix[a, b], matrix[b, a] = 1, 0
    return matrix


@pytest.mark.parametrize("seed", range(40))
def test_any_set_of_choices_is_a_dag_of_the_class_whose_sid_is_the_sum_of_their_costs(seed):
    rng = np.random.default_rng(seed)
    true, dag = random_matrix(rng, 14, 0.2), random_matrix(rng, 14, rng.choice([0.08, 0.15, 0.7]))
    estimate = sidviz.cpdag(dag)
    if seed % 4 == 0 and estimate.undirected:  # A PDAG.
        estimate = sidviz.Graph(
            estimate.nodes, [*estimate.directed, estimate.undirected[0]], estimate.undirected[1:]
        )
    c = sidviz.compare(true, estimate)
    found = choices(c)
    assert (turned(c, found) == c.worst.to_numpy()).all()
    assert [choice.cost for choice in found] == sorted((choice.cost for choice in found), reverse=True)
    for picks in product((False, True), repeat=len(found)):
        chosen = [choice for choice, pick in zip(found, picks) if pick]
        matrix = turned(c, chosen)
        assert nx.is_directed_acyclic_graph(nx.DiGraph(matrix)) and sidviz.cpdag(matrix) == sidviz.cpdag(
            c.best
        )
        assert gadjid_sid(true, matrix) == c.sid_lower + sum(choice.cost for choice in chosen)
    for choice in found:
        wrong, (harmed, mended) = c.wrong.copy(), changed_cells(c, choice)
        wrong[tuple(harmed.T)], wrong[tuple(mended.T)] = True, False
        assert (wrong == sidviz.compare(true, turned(c, [choice])).wrong).all()


def test_a_choice_in_words():
    c = sidviz.compare(sidviz.parse_graph("a -> b; c -> d -> e"), sidviz.parse_graph("a -- b; c -- d -- e"))
    assert list(map(str, choices(c))) == [
        "d → c and e → d instead of their reverse make 6 more effects wrong",
        "b → a instead of a → b makes 2 more effects wrong",
    ]
