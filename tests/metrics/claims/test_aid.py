from itertools import pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import Comparison, GraphError, as_graph, parse_graph
from sidviz.diagnosis.blame import blame, telling_pair
from sidviz.diagnosis.corrections import effect, rank
from sidviz.diagnosis.explain import remedy
from sidviz.diagnosis.mistakes import correction_between
from sidviz.graph.edit import renamed
from sidviz.metrics.claims import aid
from sidviz.metrics.judging import kernel
from sidviz.metrics.scoring import score, scoring_obstacle
from tests import oracle
from tests.helpers import RTL_NAMES, bare_rtl, gadjid_aid, random_matrix

KINDS = ["parents", "ancestors", "optimal"]


def pairings(rng, size, probability):
    dags = [as_graph(random_matrix(rng, size, probability), direction="row-to-column") for _ in range(2)]
    return product(*((dag, sidviz.cpdag(dag)) for dag in dags))


@pytest.mark.parametrize("kind", KINDS)
def test_equals_gadjid_on_all_four_pairings(kind, monkeypatch):
    rng = np.random.default_rng(0)
    for case in range(90):
        if case == 70:
            monkeypatch.setattr(kernel, "_CELLS_PER_BATCH", 200)
        size = int(rng.integers(2, 30))
        for true, estimate in pairings(rng, size, rng.uniform(1, 6) / size):
            expected = gadjid_aid(true.to_numpy(), estimate.to_numpy(), kind)
            c = Comparison.of(score(true, estimate, adjustment=f"aid-{kind}"))
            assert sidviz.aid(true, estimate, adjustment=kind) == expected
            assert (c.sid_lower, c.sid_upper, c.wrong.sum(), c.is_range) == (*[expected] * 3, False)


def claimed(estimate, i, j, kind):
    """The definition: None for “cannot tell”, and a set with the target for “no effect”."""
    mixed, arrows = estimate.to_networkx(), nx.DiGraph(estimate.directed)
    arrows.add_nodes_from(estimate.nodes)
    if oracle.unidentifiable(mixed, i, j):
        return None
    if kind == "parents":
        return set(arrows.predecessors(i))
    if not nx.has_path(mixed, i, j):
        return {j}
    if kind == "ancestors":
        return nx.ancestors(arrows, i)
    causal = {node for path in nx.all_simple_paths(arrows, i, j) for node in path[1:]}
    return {parent for node in causal for parent in arrows.predecessors(node)} - oracle.descendants(arrows, i)


def is_doubtful(graph, path, i, j):
    mixed = graph.to_networkx()
    return (path[0], path[-1]) == (i, j) and nx.is_simple_path(mixed, path) and mixed.has_edge(path[1], i)


@pytest.mark.parametrize("kind", KINDS)
def test_every_verdict_has_real_paths_and_a_true_sentence(kind):
    rng, seen = np.random.default_rng(1), set()
    for _ in range(14):
        for graphs in pairings(rng, 5, 0.5):
            true, estimate = (renamed(graph, RTL_NAMES) for graph in graphs)
            c = Comparison.of(score(true, estimate, adjustment=f"aid-{kind}"))
            dag = c.truth.dag.to_networkx()
            listed = {(row.intervention, row.target): row for row in c.wrong_pairs()}
            sets = {(i, j): adjusted for i, adjusted, targets in c.adjustments() for j in targets}
            assert len(listed) == c.sid_lower
            for (a, i), (b, j) in permutations(enumerate(c.nodes), 2):
                e, adjusted = c.explain(i, j), claimed(estimate, i, j, kind)
                assert e.cannot_tell == (adjusted is None) == ((a, b) not in sets)
                if adjusted is None:
                    assert is_doubtful(estimate, e.doubt, i, j)
                else:
                    assert set(e.adjustment_set) == adjusted
                    assert b in sets[a, b] if j in adjusted else set(true.names(sets[a, b])) == adjusted
                if oracle.unidentifiable(true.to_networkx(), i, j):
                    reason = "correct" if adjusted is None else "reversed" if j in adjusted else "unsettled"
                    assert all(is_doubtful(true, path, i, j) for path in e.paths)
                    assert bool(e.paths) == ("cannot tell" in remedy(e)) == (reason != "correct")
                    assert e.valid_set is None
                elif adjusted is None:
                    reason = "needless"
                    assert bool(e.paths) == nx.has_path(dag, i, j)
                    assert all(edge in true.directed for path in e.paths for edge in pairwise(path))
                else:
                    reason, paths = oracle.verdict(dag, i, j, adjusted)
                    assert set(e.paths) <= paths and bool(e.paths) == bool(paths)
                assert e.reason == reason
                assert (listed[i, j].reason if (i, j) in listed else "correct") == reason
                assert not bare_rtl(e.text + remedy(e))
                assert kind == "parents" or "parent" not in e.text
                seen.add(reason)
    assert seen == {"correct", "reversed", "forbidden", "open_path", "needless", "unsettled"}


@pytest.mark.parametrize("kind", KINDS)
def test_corrections_follow_the_distance_or_say_why_not(kind):
    rng, cures = np.random.default_rng(2), 0
    for _ in range(6):
        for true, estimate in pairings(rng, 6, 0.45):
            c = Comparison.of(score(true, estimate, adjustment=f"aid-{kind}"))
            pair = telling_pair(c, "best")
            if not estimate.is_dag:
                assert (
                    not rank(c).best and "CPDAG" in rank(c).note and "CPDAG" in blame(c, *pair, "best").text
                )
                assert correction_between(c, *pair) is None
                with pytest.raises(GraphError, match="CPDAG"):
                    c.repairs()
                continue
            for repair in c.repairs():
                assert repair.sid_after == gadjid_aid(true.to_numpy(), repair.graph.to_numpy(), kind)
            for each in rank(c).best:
                after = gadjid_aid(true.to_numpy(), each.correction.applied(estimate).to_numpy(), kind)
                assert each.lower == each.upper == effect(c, each.correction, "best").lower == after
            for i, j in np.argwhere(c.wrong)[:6]:
                for culprit in blame(c, str(i), str(j), "best").culprits:
                    if culprit.cures:
                        assert (i, j) in effect(c, culprit.correction, "best").fixed
                        cures += 1
    assert cures


def test_other_graphs_are_refused_with_the_reason():
    dag = parse_graph("a -> b -> c")
    for text, why in (
        ("a -> b -> c -> a", "cycle"),
        ("a -> b -- c", "not a CPDAG"),
        ("a -> b -> c; a <-> c", "↔"),
    ):
        for side, pair in (("truth", (parse_graph(text), dag)), ("estimate", (dag, parse_graph(text)))):
            clause = scoring_obstacle(*pair, "aid-optimal")
            assert clause.startswith(f"the {side}") and why in clause
            with pytest.raises(GraphError, match=why):
                sidviz.aid(*pair)
    assert [scoring_obstacle(dag, sidviz.cpdag(dag), name) for name in aid.AIDS] == [None] * 3
    with pytest.raises(GraphError, match="ancestors"):
        sidviz.aid(dag, dag, adjustment="oset")
