from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import Graph
from sidviz.diagnosis.repairs import Repairer
from sidviz.metrics.structural import Accuracy, accuracy, shd_conventions
from tests.helpers import gadjid_sid, random_matrix


def corrected(true, estimate):
    for a, b in combinations(range(len(true)), 2):
        matrix = estimate.copy()
        matrix[a, b], matrix[b, a] = true[a, b], true[b, a]
        if (matrix != estimate).any() and nx.is_directed_acyclic_graph(nx.DiGraph(matrix)):
            yield matrix


@pytest.mark.parametrize("adjustment", ["parents", "minimal"])
def test_repairs_equal_recomputing_from_scratch(adjustment):
    def score(true, estimate):
        if adjustment == "parents":
            return gadjid_sid(true, estimate)
        return sidviz.compare(true, estimate, adjustment=adjustment).sid_lower

    rng = np.random.default_rng(0)
    for size in rng.integers(3, 11, 30):
        true, estimate = random_matrix(rng, size, 0.4), random_matrix(rng, size, 0.4)
        repairs = sidviz.compare(true, estimate, adjustment=adjustment).repairs()
        found = {repair.graph.to_numpy().tobytes(): repair.sid_after for repair in repairs}
        assert found == {matrix.tobytes(): score(true, matrix) for matrix in corrected(true, estimate)}
        assert [repair.sid_after for repair in repairs] == sorted(found.values())


def test_repairs_work_on_the_chosen_extension_and_end_in_the_true_class():
    rng = np.random.default_rng(1)
    for _ in range(20):
        true, estimate = (sidviz.cpdag(random_matrix(rng, 8, 0.3)) for _ in range(2))
        c = sidviz.compare(true, estimate)
        for repair in c.repairs(extension="worst"):
            assert sidviz.shd(c.worst, repair.graph) == 1
            assert sidviz.sid(true, repair.graph) == repair.sid_after
        last = list(Repairer(c, "best").greedy(c.best))[-1]
        assert (last.sid_after, sidviz.cpdag(last.graph)) == (0, true)
        assert sidviz.compare(true, last.graph).repairs() == []


def test_an_unknown_extension_is_refused():
    with pytest.raises(sidviz.GraphError, match="“best” and “worst”"):
        sidviz.compare(Graph("ab"), Graph("ab")).repairs(extension="Worst")


def test_greedy_repair_reaches_the_truth_in_shd_steps():
    rng = np.random.default_rng(2)
    for _ in range(20):
        c = sidviz.compare(random_matrix(rng, 9, 0.6), random_matrix(rng, 9, 0.6))
        steps = list(Repairer(c, "best").greedy(c.best))
        assert (len(steps), steps[-1].graph) == (c.shd, c.true)


def test_shd_conventions_and_accuracy():
    true = Graph("abcde", map(tuple, ["ab", "bc", "cd"]))
    estimate = Graph("abcde", [("b", "a"), ("c", "d")], [("b", "c"), ("a", "e")])
    c = sidviz.compare(true, estimate)
    assert c.shd == 3
    assert shd_conventions(true, estimate, c.true_structure, c.estimate_structure) == {
        "cdt": np.abs(true.to_numpy() - estimate.to_numpy()).sum(),
        "gCastle": 2,
        "bnlearn": 1,
    }
    assert accuracy(true, estimate) == {
        "Adjacencies": Accuracy(3 / 4, 1, 6 / 7),
        "Arrowheads": Accuracy(1 / 2, 1 / 3, 2 / 5),
    }


@pytest.mark.parametrize("adjustment", ["parents", "minimal"])
def test_a_limit_keeps_the_best_and_progress_is_told(adjustment):
    rng = np.random.default_rng(3)
    c = sidviz.compare(random_matrix(rng, 12, 0.4), random_matrix(rng, 12, 0.4), adjustment=adjustment)
    shares = []
    repairs, repairer = c.repairs(progress=shares.append), Repairer(c, "best")
    assert shares == sorted(shares) and shares[-1] == 1
    assert repairs == sorted(repairs, key=lambda repair: (repair.sid_after, repair.edge))
    assert (repairer.ranked(c.best, limit=3), repairer.ranked(c.best)) == (repairs[:3], repairs)


def test_each_greedy_step_is_the_best_repair_from_scratch():
    rng = np.random.default_rng(4)
    for _ in range(5):
        true, estimate = random_matrix(rng, 11, 0.5), random_matrix(rng, 11, 0.5)
        c = sidviz.compare(true, estimate)
        for step in list(Repairer(c, "best").greedy(c.best)):
            assert step == sidviz.compare(true, estimate).repairs()[0]
            estimate = step.graph.to_numpy()
            assert step.sid_after == gadjid_sid(true, estimate)
