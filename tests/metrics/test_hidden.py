"""Truths with hidden variables, and estimates that are ADMGs, MAGs or PAGs."""

from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import Graph, GraphError
from sidviz.diagnosis.blame import blame, telling_pair
from sidviz.diagnosis.corrections import effect, rank
from sidviz.diagnosis.explain import remedy
from sidviz.diagnosis.mistakes import correction_between
from sidviz.graph.classes.equivalence import to_cpdag
from sidviz.graph.classes.projections import to_admg, to_mag, to_pag
from sidviz.metrics import structural
from sidviz.metrics.judging.truth import Reason
from tests import hidden_oracle, oracle
from tests.helpers import REAL, RTL_NAMES, SHARED, bare_rtl, needs_shared, random_matrix

PROJECTIONS = {"admg": to_admg, "mag": to_mag, "pag": to_pag}


def compared(true, estimate, **options):
    return sidviz.compare(sidviz.parse_graph(true), sidviz.parse_graph(estimate), **options)


def pairs(c, cells):
    return " ".join(sorted(c.nodes[i] + c.nodes[j] for i, j in np.argwhere(cells)))


def random_dag(rng, names, probability=0.4):
    return Graph(
        names, [(names[a], names[b]) for a, b in np.argwhere(random_matrix(rng, len(names), probability))]
    )


def random_truth(rng, names=tuple("abcde"), confounded=0.15):
    """With two hidden nodes anywhere in the causal order, and some <->."""
    dag = random_dag(rng, [*names, "u", "v"], 0.35)
    marked = [(a, "<->", b) for a, b in combinations(names, 2) if rng.random() < confounded]
    return Graph(dag.nodes, dag.directed, hidden=["u", "v"], marked=marked)


def scribble(rng, names):
    """Any marks at all, as an estimator that is no valid PAG might leave them."""
    edges = {symbol: [] for symbol in ("->", "--", "<->", "o->", "o-o", "o--")}
    for pair in combinations(names, 2):
        if rng.random() < 0.5:
            symbol = rng.choice(list(edges), p=[0.35, 0.05, 0.25, 0.2, 0.1, 0.05])
            edges[symbol].append(pair if rng.random() < 0.5 else pair[::-1])
    directed, undirected = edges.pop("->"), edges.pop("--")
    return Graph(names, directed, undirected, marked=[(a, s, b) for s in edges for a, b in edges[s]])


def with_stand_ins(offence):
    confounded = set(map(frozenset, offence.bidirected))
    path = [offence.path[0]]
    for step in pairwise(offence.path):
        path += [frozenset(step), step[1]] if frozenset(step) in confounded else [step[1]]
    return tuple(path)


@pytest.mark.parametrize(
    ("true", "estimate", "kind", "wrong", "undetermined", "left_out"),
    [
        ("x -> y; x <-> y", "x -> y", None, "", "", "xy"),
        ("x <-> y", "x -> y", None, "xy", "", ""),
        ("x -> m -> y; x <-> y", "x -> m -> y; x -> y", None, "xy", "", ""),
        ("x -> m -> y; x <-> y", "x -> m -> y; x <-> y", None, "", "xy", ""),
        ("w -> z -> x -> y; w <-> x; w <-> y", "w -> z -> x -> y", None, "wx wy xw xy yw yz", "", ""),
        ("x <-> m <-> y; x -> y", "x <- m -> y; x -> y", None, "mx my xy", "", ""),
        ("a -> c <- b; c -> d", "a o-> c <-o b; c -> d", None, "", "ac ad bc bd", ""),
        ("a -> b -> c", "a o-o b o-o c", None, "", "ab ac ba bc ca cb", ""),
        ("a -> b -> c", "a o-> b <-o c", None, "bc ca", "ab cb", ""),
        ("x -> y", "x -> y", "mag", "", "xy", ""),
    ],
)
def test_small_cases(true, estimate, kind, wrong, undetermined, left_out):
    c = compared(true, estimate, estimate_kind=kind)
    assert pairs(c, c.wrong) == wrong
    assert pairs(c, c.reasons() == Reason.UNDETERMINED) == undetermined
    assert pairs(c, c.reasons() == Reason.NOT_IDENTIFIABLE) == left_out
    assert (c.sid_lower, c.sid_upper) == (len(wrong.split()), len(wrong.split() + undetermined.split()))
    assert c.exact == (not undetermined)


@needs_shared
@pytest.mark.parametrize(("name", "wrong", "undetermined"), [("asia", 11, 19), ("alarm", 65, 92)])
def test_real_fci_output(name, wrong, undetermined):
    true = sidviz.read_graph(REAL / "tetrad" / f"{name}_true_dag.txt")
    c = sidviz.compare(true, sidviz.read_graph(SHARED / "fci-files" / f"{name}_fci.txt"))
    assert (c.sid_lower, c.sid_upper) == (wrong, wrong + undetermined)
    assert not (c.reasons() == Reason.NOT_IDENTIFIABLE).any()
    assert len(list(c.wrong_pairs())) == wrong


def test_identifiability_equals_y0():
    pytest.importorskip("y0")
    rng, left_out = np.random.default_rng(0), 0
    for _ in range(25):
        true = random_truth(rng, tuple("abcdef"), confounded=0.25)
        c, dag = sidviz.compare(true, Graph("abcdef")), hidden_oracle.full_dag(true)
        for (a, i), (b, j) in permutations(enumerate(c.nodes), 2):
            identifiable = hidden_oracle.y0_identifiable(dag, c.nodes, i, j)
            assert (c.reasons()[a, b] != Reason.NOT_IDENTIFIABLE) == identifiable
            left_out += not identifiable
    assert left_out > 30


@pytest.mark.parametrize("kind", ["parents", "minimal", "admg", "mag", "pag", "scribble"])
def test_verdicts_equal_path_enumeration_and_regression(kind):
    rng, seen = np.random.default_rng(1), set()
    for _ in range(20):
        true, options = random_truth(rng), {}
        if kind in PROJECTIONS:
            estimate, options = PROJECTIONS[kind](random_truth(rng)), {"estimate_kind": kind}
        elif kind == "scribble":
            estimate, options = scribble(rng, "abcde"), {"estimate_kind": "pag"}
        else:
            estimate, options = random_dag(rng, "abcde"), {"adjustment": kind}
        c, dag = sidviz.compare(true, estimate, **options), hidden_oracle.full_dag(true)
        model = hidden_oracle.Linear(dag, rng)
        for i, j in permutations(c.nodes, 2):
            e = c.explain(i, j)
            seen.add(e.reason)
            if e.reason == "not_identifiable":
                path = with_stand_ins(e.offences[0])
                assert (path[0], path[-1]) == (i, j) and nx.is_simple_path(dag.to_undirected(), path)
                assert dag.has_edge(path[1], i) and path[1] not in c.nodes
                assert not hidden_oracle.observed_sets(dag, c.nodes, i, j)
                continue
            if "estimate_kind" in options:
                claim = hidden_oracle.claim(estimate, options["estimate_kind"], i, j)
                assert (e.reason == "undetermined") == (claim is None)
                if claim is None:
                    assert e.doubt[0] == i and len(e.doubt) > 1 and not e.paths
                    continue
                assert set(e.adjustment_set) == claim
            reason, paths = oracle.verdict(dag, i, j, e.adjustment_set)
            assert e.reason == reason
            assert model.is_right(i, j, e.adjustment_set) == (reason == "correct")
            listed = set(map(with_stand_ins, e.offences))
            assert listed <= paths if e.more_paths else listed == paths
        assert len(list(c.wrong_pairs())) == c.sid_lower
    assert {"correct", "reversed", "open_path", "not_identifiable"} <= seen


def test_the_suggested_set_is_observed_and_smallest():
    rng, sizes = np.random.default_rng(2), set()
    for _ in range(10):
        true = random_truth(rng, tuple("abcdef"), confounded=0.08)
        c, dag = sidviz.compare(true, Graph("abcdef")), hidden_oracle.full_dag(true)
        for i, j in permutations(c.nodes, 2):
            found, smallest = c.explain(i, j).valid_set, hidden_oracle.observed_sets(dag, c.nodes, i, j)
            assert not smallest if found is None else set(found) in smallest
            sizes.add(found and len(found))
    assert {None, 1, 2} <= sizes


@pytest.mark.parametrize("kind", PROJECTIONS)
def test_the_true_graph_of_each_kind_is_never_wrong(kind):
    rng = np.random.default_rng(3)
    for _ in range(40):
        true = random_truth(rng, tuple("abcdefgh"), confounded=0.06)
        c = sidviz.compare(true, PROJECTIONS[kind](true), estimate_kind=kind)
        assert (c.sid_lower, c.shd, c.dne) == (0, 0, 0)
        assert any(f"would leave {c.sid_upper:,} pair" in note for note in c.notes)


def test_a_class_keeps_exact_bounds():
    rng = np.random.default_rng(4)
    for _ in range(15):
        true, cpdag = random_truth(rng), to_cpdag(random_dag(rng, "abcde"))
        c = sidviz.compare(true, cpdag)
        each = [sidviz.compare(true, Graph("abcde", arrows)) for arrows in oracle.extensions(cpdag)]
        scores = [member.sid_lower for member in each]
        assert (c.sid_lower, c.sid_upper, c.exact) == (min(scores), max(scores), True)
        assert ((c.overview == 2) == np.all([member.wrong for member in each], axis=0)).all()


@pytest.mark.parametrize("kind", ["parents", "minimal", "class"])
def test_corrections_equal_recomputing(kind):
    rng, tried = np.random.default_rng(5), 0
    options = {"adjustment": "minimal"} if kind == "minimal" else {}
    for _ in range(8):
        true, estimate = random_truth(rng), random_dag(rng, "abcde")
        c = sidviz.compare(true, to_cpdag(estimate) if kind == "class" else estimate, **options)
        for repair in c.repairs():
            assert repair.sid_after == sidviz.compare(true, repair.graph, **options).sid_lower
        for scored in rank(c).best:
            mended = scored.correction.applied(c.estimate)
            after = sidviz.compare(true, mended, **({} if mended.marked else options))
            change = effect(c, scored.correction, "best")
            assert (scored.lower, scored.upper) == (change.lower, change.upper)
            assert (scored.lower, scored.upper) == (after.sid_lower, after.sid_upper)
            assert correction_between(c, *scored.correction.edge) == scored.correction
            tried += 1
        assert (telling_pair(c, "best") is None) == (c.sid_lower == 0)
        for i, j in np.argwhere(c.wrong):
            found = blame(c, c.nodes[i], c.nodes[j], "best")
            assert found.culprits or found.text
            for culprit in found.culprits:
                assert culprit.cures == ((i, j) in effect(c, culprit.correction, "best").fixed)
    assert tried > 20


def test_what_is_said_where_no_set_is_valid():
    front_door = compared("x -> m -> y; x <-> y", "x -> m -> y; x -> y")
    e = front_door.explain("x", "y")
    assert e.valid_set is None and "x ↔ y" in e.text
    assert (e.paths, e.offences[0].bidirected) == ((("x", "y"),), (("x", "y"),))
    assert "identifiable, but by no adjustment" in remedy(e)
    assert "no effect" in remedy(compared("x <-> y", "x -> y").explain("x", "y"))
    assert "hidden" in blame(compared("x <-> y", "x; y"), "x", "y", "best").text


def test_a_pair_that_is_left_out_shows_its_hidden_cause():
    c = compared("u [latent]; x <- u -> m; x -> m -> y", "x -> m -> y")
    assert any("leaves out the 2 pairs" in note for note in c.notes)
    e = c.explain("x", "y")
    assert e.paths == (("x", "u", "m", "y"),) and "x ← u → m" in e.text
    with pytest.raises(GraphError, match="hidden"):
        c.explain("u", "y")


def test_a_pag_says_why_it_cannot_tell_and_what_does_not_apply():
    c = compared("a -> c <- b; c -> d", "a o-> c <-o b; c -> d")
    e = c.explain("a", "c")
    assert "a o→ c may be confounding, not cause" in e.text and e.doubt == ("a", "c") and not remedy(e)
    assert (c.sid_text, c.is_range, c.best, c.worst, c.extensions) == ("0 to 4", False, None, None, None)
    with pytest.raises(GraphError, match="PAG"):
        c.repairs()
    assert "PAG" in rank(c).note and correction_between(c, "a", "c") is None


def test_marks_are_counted_against_the_truths_pag():
    c = compared("a -> c <- b; c -> d", "a o-> c; b o-o c; c <-> d; a -> d")
    assert (c.reference_name, c.shd, c.dne) == ("the truth's PAG", 3, 1)
    found = structural.accuracy(c.reference, c.estimate)
    assert {name: (each.precision, each.recall) for name, each in found.items()} == {
        "Adjacencies": (3 / 4, 1),
        "Arrowheads": (2 / 4, 2 / 3),
        "Tails": (0, 0),
    }
    assert set(structural.shd_conventions(c.reference, c.estimate).values()) == {None}


@pytest.mark.parametrize(
    ("true", "why"), [("a o-> b; b o-o c", "PAG"), ("u [latent]; a -- b; u -> b; u -> c", "undirected")]
)
def test_truths_that_have_no_sid(true, why):
    c = compared(true, "a -> b; c")
    assert c.sid_lower is None and c.shd >= 1 and why in " ".join(c.notes)
    with pytest.raises(GraphError, match=why):
        c.explain("a", "b")


def test_right_to_left_names_keep_their_direction():
    rng = np.random.default_rng(6)
    for _ in range(6):
        c = sidviz.compare(random_truth(rng, RTL_NAMES), scribble(rng, RTL_NAMES), estimate_kind="pag")
        for i, j in permutations(c.nodes, 2):
            e = c.explain(i, j)
            assert not bare_rtl(" ".join([e.text, remedy(e), *c.notes]))


def test_an_invalid_pag_is_scored_as_it_stands_and_its_defect_is_named():
    c = compared("a -> b -> c; d", "a -> b -> c -> a; d o-> a")
    assert c.sid_lower is not None and any("not a valid PAG" in n and "cycle" in n for n in c.notes)


def test_a_true_cpdag_leaves_out_its_pairs_for_a_pag_too():
    c = compared("a -- b; b -> c <- d", "a o-o b; b o-> c <-o d")
    assert pairs(c, c.reasons() == Reason.NOT_IDENTIFIABLE) == "ab ac ba"
    assert pairs(c, c.reasons() == Reason.UNDETERMINED) == "bc dc"
    assert (c.sid_lower, c.sid_upper, c.shd) == (0, 2, 0)
