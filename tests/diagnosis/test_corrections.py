from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz.diagnosis import corrections
from sidviz.diagnosis.blame import blame, telling_pair
from sidviz.diagnosis.corrections import effect, rank
from sidviz.diagnosis.explain import remedy
from sidviz.diagnosis.mistakes import correction_between
from tests import oracle
from tests.helpers import random_matrix

VIEWS = ("best", "worst", "overview")


def cases(count):
    rng = np.random.default_rng(1)
    for case in range(count):
        true, dag = random_matrix(rng, 5, 0.5), random_matrix(rng, 5, 0.65)
        some, lines = (dag * (rng.random(dag.shape) < share) for share in (0.4, 0.2))
        turned = dag - some + some.T
        estimate = [dag, sidviz.cpdag(dag).to_numpy(), dag | some.T, turned | lines | lines.T, dag][case % 5]
        if case % 4 == 0:
            true = sidviz.cpdag(true).to_numpy()
        yield sidviz.compare(true, estimate, adjustment="minimal" if case % 5 == 4 else "parents")


def recomputed(c, correction):
    graph = correction.applied(c.estimate)
    return sidviz.compare(c.true, graph, adjustment=c.adjustment if graph.is_dag else "parents")


def compared(true, estimate):
    return sidviz.compare(sidviz.parse_graph(true), sidviz.parse_graph(estimate))


def test_every_figure_equals_a_new_comparison():
    kinds, actions = set(), set()
    for number, c in enumerate(cases(60)):
        kinds.add(c.estimate_structure.kind)
        ranked = rank(c).best
        assert [s.lower + s.upper for s in ranked] == sorted(s.lower + s.upper for s in ranked)
        listed = {s.correction: (s.lower, s.upper, s.exact) for s in ranked}
        assert rank(c, node="2").best == [s for s in ranked if "2" in s.correction.edge]
        for a, b in combinations(c.nodes, 2):
            correction = correction_between(c, a, b)
            assert correction == correction_between(c, b, a)
            if correction is None:
                continue
            actions.add(correction.action)
            after, view = recomputed(c, correction), VIEWS[number % 3]
            if c.true.is_dag or not c.estimate.is_dag:
                assert after.shd == c.shd - 1
            figures, found = (after.sid_lower, after.sid_upper, after.exact), effect(c, correction, view)
            assert (found.lower, found.upper, found.exact) == figures
            was, now = c.wrong_in(view), after.wrong_in(view)
            assert found.fixed == list(zip(*np.nonzero(was & ~now)))
            assert found.broken == list(zip(*np.nonzero(now & ~was)))
            if c.estimate.is_acyclic and not after.estimate.is_acyclic:
                assert "cycle" in found.warning and correction not in listed
            else:
                assert listed.pop(correction) == figures
        assert not listed
    assert (len(kinds), len(actions)) == (5, 5)


def test_directing_a_class_ends_at_zero():
    true = sidviz.parse_graph("a -> t -> e -> x; s -> l -> e -> d; s -> b -> d")
    c = sidviz.compare(true, sidviz.cpdag(true))
    assert c.sid_text == "0 to 12"
    while best := rank(c).best:
        assert str(best[0].correction).startswith("Direct ")
        c = recomputed(c, best[0].correction)
    assert (c.sid_upper, c.shd) == (0, 0)


def test_a_spent_budget_is_reported(monkeypatch):
    monkeypatch.setattr(corrections, "_MOST_QUERIES", 2)
    ranking = rank(compared("a -> b -> c -> d", "dag { a; b; c; d }"))
    assert len(ranking.best) == 1 and ranking.note.startswith("Tried only 1 of 3 mistakes")


def test_cures_equal_a_new_comparison():
    seen = set()
    for number, c in enumerate(cases(40)):
        view = VIEWS[number % 3]
        wrong = c.wrong_in(view)
        assert (telling_pair(c, view) is None) == (not wrong.any())
        for a, i in enumerate(c.nodes):
            own = filter(None, (correction_between(c, i, other) for other in c.nodes))
            after = {each: recomputed(c, each) for each in own}
            if pair := telling_pair(c, view, i):
                assert pair[0] == i and wrong[a, c.nodes.index(pair[1])]
            for b in np.flatnonzero(wrong[a]):
                found = blame(c, i, c.nodes[b], view)
                cures = {
                    each
                    for each, new in after.items()
                    if new.adjustment == c.adjustment and not new.wrong_in(view)[a, b]
                }
                assert {each.correction for each in found.culprits if each.cures} == cures
                assert found.text.startswith("No single") == (not cures)
                seen.add(bool(cures))
    assert seen == {True, False}


def test_culprits_tip_the_verdict_and_blocked_paths_are_real():
    rng, blocked = np.random.default_rng(2), 0
    for _ in range(15):
        c = sidviz.compare(random_matrix(rng, 6, 0.45), random_matrix(rng, 6, 0.45))
        dag, estimate = c.true.to_networkx(), c.estimate.to_networkx()
        for i, j in permutations(c.nodes, 2):
            adjusted, e = set(estimate.pred[i]), c.explain(i, j)

            def right(toggled):
                return oracle.verdict(dag, i, j, adjusted ^ set(toggled))[0] == "correct"  # noqa: B023

            culprits = blame(c, i, j, "best").culprits
            assert bool(culprits) == (not right(()))
            for culprit in culprits:
                (other,) = set(culprit.correction.edge) - {i}
                rest = (adjusted ^ set(dag.pred[i])) - {other}
                subsets = (some for size in range(6) for some in combinations(rest, size))
                assert any(not right(some) and right((*some, other)) for some in subsets)
                assert culprit.cures == right([other])
            if right(()) and j not in adjusted:
                _, otherwise_open = oracle.verdict(dag, i, j, ())
                assert e.blocked.path in otherwise_open if otherwise_open else e.blocked is None
                blocked += bool(e.blocked)
            if (i, j) == telling_pair(c, "best"):
                assert nx.has_path(dag, i, j) or not any(
                    nx.has_path(dag, *c.true.names(cell)) for cell in np.argwhere(c.wrong)
                )
    assert blocked


def test_a_missed_confounder_in_words():
    true = "z -> x -> y; z -> y; w"
    c = compared(true, "w -> x -> y; z -> y")
    assert telling_pair(c, "best") == ("x", "y")
    assert [(str(each.correction), each.cures) for each in blame(c, "x", "y", "best").culprits] == [
        ("Add z → x", True)
    ]
    e = compared(true, true).explain("x", "y")
    assert "blocks x ← z → y at z" in e.text and e.paths == () and remedy(e) == ""


@pytest.mark.parametrize(
    ("pair", "words"), [("xy", "just z would"), ("xz", "“no effect”"), ("zx", "needs no adjustment")]
)
def test_remedies(pair, words):
    assert words in remedy(compared("z -> x -> y; z -> y", "x -> z -> y; x -> y").explain(*pair))
