import math
from itertools import combinations, permutations

import gadjid
import numpy as np
import pytest

import sidviz
from sidviz import Graph, GraphError
from sidviz.formats.common.matrices import plain_graph
from sidviz.graph.classes import extensions
from sidviz.metrics.claims import bounds
from sidviz.metrics.claims.base import Spread
from tests import oracle
from tests.helpers import gadjid_sid, listed_class, random_chordal, random_matrix


def random_pdag(rng, size):
    matrix = random_matrix(rng, size, rng.uniform(0.3, 0.7))
    return plain_graph(matrix | (matrix * (rng.random(matrix.shape) < 0.55)).T)


def check_against_listing(true, cpdag):
    members = list(listed_class(cpdag))
    scores = [gadjid_sid(true, member) for member in members]
    c = sidviz.compare(true, cpdag)
    assert (c.sid_lower, c.sid_upper, c.exact, c.extensions) == (min(scores), max(scores), True, len(members))
    for dag, score in ((c.best, c.sid_lower), (c.worst, c.sid_upper)):
        assert any((dag.to_numpy() == member).all() for member in members)
        assert gadjid_sid(true, dag.to_numpy()) == score
    assert c.wrong.sum() == c.sid_lower


def test_bounds_equal_full_listing():
    rng = np.random.default_rng(0)
    for _ in range(150):
        size = rng.integers(4, 11)
        cpdag = sidviz.cpdag(random_matrix(rng, size, rng.uniform(0.25, 0.6))).to_numpy()
        if cpdag.any():
            check_against_listing(random_matrix(rng, size, 0.35), cpdag)


@pytest.mark.parametrize("size", range(9, 14))
def test_large_components_equal_full_listing(size):
    rng = np.random.default_rng(size)
    for clique in (2, 3, 3, 4, 4):
        check_against_listing(random_matrix(rng, size, 0.3), random_chordal(rng, size, clique))


def test_any_pdag_against_brute_force():
    rng = np.random.default_rng(1)
    kinds = set()
    for _ in range(250):
        size = rng.integers(3, 7)
        true, estimate = random_matrix(rng, size, 0.5), random_pdag(rng, size)
        members = [Graph(estimate.nodes, arrows) for arrows in oracle.extensions(estimate)]
        c = sidviz.compare(true, estimate)
        kinds.add(c.estimate_structure.kind)
        assert (c.extensions, c.exact) == (len(members), bool(members))
        if not members:
            assert c.best is None and any("local bounds" in note for note in c.notes)
            continue
        wrong = np.array([sidviz.compare(true, member).wrong for member in members])
        scores = wrong.sum(axis=(1, 2))
        assert (c.sid_lower, c.sid_upper) == (scores.min(), scores.max())
        assert c.best in members and c.worst in members
        assert (c.overview == wrong.any(axis=0).astype(int) + wrong.all(axis=0)).all()
        for a, b in np.argwhere(c.overview == Spread.SOME):
            e = c.explain(str(a), str(b), extension="overview")
            assert e.reason != "correct"
            assert any(member.names(member.parents[a]) == e.adjustment_set for member in members)
        if len(estimate.lines):
            assert sidviz.compare(members[0], estimate).contains_truth
            assert c.contains_truth == (c.true in members)
    assert kinds == {"DAG", "CPDAG", "PDAG", "PDAG with no extension"}


def test_local_bounds_try_every_subset_of_neighbours():
    rng = np.random.default_rng(2)
    for _ in range(25):
        true, estimate = plain_graph(random_matrix(rng, 5, 0.5)), random_pdag(rng, 5)
        dag, lower, upper = true.to_networkx(), 0, 0
        for number, i in enumerate(true.nodes):
            fixed, free = true.names(estimate.parents[number]), true.names(estimate.siblings[number])
            costs = [
                sum(oracle.verdict(dag, i, j, fixed + extra)[0] != "correct" for j in true.nodes if j != i)
                for count in range(len(free) + 1)
                for extra in combinations(free, count)
            ]
            lower, upper = lower + min(costs), upper + max(costs)
        c = sidviz.compare(true, estimate, bounds="local")
        assert (c.sid_lower, c.sid_upper, c.exact) == (lower, upper, estimate.is_dag)


def test_a_true_cpdag():
    rng = np.random.default_rng(3)
    for _ in range(60):
        size = rng.integers(3, 8)
        true = sidviz.cpdag(random_matrix(rng, size, 0.45))
        estimate = sidviz.cpdag(random_matrix(rng, size, 0.4))
        if not len(true.lines) or not estimate.edge_count:
            continue
        left_out = np.zeros((size, size), dtype=bool)
        for i, j in permutations(range(size), 2):
            left_out[i, j] = oracle.unidentifiable(true.to_networkx(), str(i), str(j))
        coded = true.to_numpy() + (true.to_numpy() & true.to_numpy().T)
        guesses = list(listed_class(estimate.to_numpy()))
        aid = [gadjid.parent_aid(coded, guess, edge_direction="from row to column")[1] for guess in guesses]
        c = sidviz.compare(true, estimate)
        assert (c.sid_lower, c.sid_upper) == (min(aid) - left_out.sum(), max(aid) - left_out.sum())
        assert sidviz.sid(true, c.worst) == c.sid_upper
        for member in listed_class(true.to_numpy()):
            assert (sidviz.compare(member, c.best).wrong & ~left_out == c.wrong).all()
        for i, j in np.argwhere(left_out).astype(str):
            e = c.explain(i, j)
            assert e.reason == "not_identifiable"
            assert oracle.is_directed(true.to_networkx(), e.paths[0])
            assert {*e.paths[0][:2]} in map(set, true.undirected)


def test_the_cpdag_has_the_arrows_that_all_members_share():
    rng = np.random.default_rng(4)
    for _ in range(40):
        dag = plain_graph(random_matrix(rng, 6, 0.5))
        adjacent = set(map(frozenset, dag.directed))
        colliders = oracle.v_structures(dag.directed, adjacent)
        arrows = {(parent, child) for parents, child in colliders for parent in parents}
        pattern = Graph(dag.nodes, arrows, set(dag.directed) - arrows)
        shared = set.intersection(*map(set, oracle.extensions(pattern)))
        assert sidviz.cpdag(dag) == Graph(dag.nodes, shared, set(dag.directed) - shared)


@pytest.mark.parametrize("size", [2, 12, 1500])
def test_a_chain_against_its_cpdag(size):
    chain = np.eye(size, k=1)
    c = sidviz.compare(chain, sidviz.cpdag(chain))
    assert (c.sid_lower, c.sid_upper, c.extensions, c.contains_truth) == (0, size * (size - 1), size, True)


def test_counts_of_always_and_sometimes_wrong_pairs_are_not_the_bounds():
    c = sidviz.compare(Graph(directed=[("b", "a"), ("b", "c")]), Graph("abc", undirected=[("a", "c")]))
    assert ((c.overview == Spread.EVERY).sum(), c.sid_lower, c.sid_upper, (c.overview > 0).sum()) == (
        2,
        3,
        3,
        4,
    )


def test_a_clique_of_40_gets_outer_bounds_and_its_class_size():
    c = sidviz.compare(np.triu(np.ones((40, 40)), 1), 1 - np.eye(40))
    assert (c.sid_lower, c.sid_upper, c.exact, c.best) == (0, 40 * 39, False, None)
    assert c.extensions == math.factorial(40)
    assert "work budget" in c.notes[0]


def test_a_star_of_2000_is_exact():
    star = np.zeros((2000, 2000), dtype=np.int8)
    star[0, 1:] = 1
    c = sidviz.compare(star, star + star.T)
    assert (c.sid_lower, c.exact, c.extensions) == (0, True, 2000)
    assert not sidviz.compare(star, star + star.T, bounds="local").exact


@pytest.mark.parametrize("budget", [0, 400, 1500])
def test_bounds_past_the_budget_enclose_the_exact_ones(budget, monkeypatch):
    rng = np.random.default_rng(budget)
    cases = [(random_matrix(rng, 9, 0.2), sidviz.cpdag(random_matrix(rng, 9, 0.3))) for _ in range(30)]
    cases += [(random_matrix(rng, 12, 0.15), random_chordal(rng, 12, 5)) for _ in range(30)]
    exact = [sidviz.compare(*case) for case in cases]
    monkeypatch.setattr(extensions, "WORK_BUDGET", budget)
    monkeypatch.setattr(bounds, "WORK_BUDGET", budget or 1)
    outer = [sidviz.compare(*case) for case in cases]
    assert not all(c.exact for c in outer)
    for loose, tight in zip(outer, exact):
        assert loose.wrong.sum() == loose.sid_lower <= tight.sid_lower <= tight.sid_upper <= loose.sid_upper
        assert loose.extensions == tight.extensions


def test_class_sizes_past_the_budget_equal_cliquepicking():
    cliquepicking = pytest.importorskip("cliquepicking")
    rng = np.random.default_rng(5)
    matrix = random_chordal(rng, 60, 5)
    matrix = np.pad(matrix, (0, 25))
    matrix[59:, 59:] = 1 - np.eye(26)
    assert sidviz.count_dags(matrix) == cliquepicking.mec_size(list(map(tuple, np.argwhere(matrix).tolist())))


def test_flaws_are_named():
    def notes(**edges):
        estimate = Graph("abcde", **{kind: map(tuple, pairs.split()) for kind, pairs in edges.items()})
        return " ".join(sidviz.compare(Graph("abcde"), estimate).notes)

    assert "its CPDAG would have a – b" in notes(directed="ab", undirected="bc")
    assert "direct a – b, a – d, b – c and c – d makes" in notes(undirected="ab bc cd da de")
    assert "a → b → c → a" in notes(directed="ab bc ca")
    assert "outside the paper's definition" in notes(directed="ab bc ca", undirected="de")


def test_a_truth_that_is_no_dag_or_cpdag_has_no_sid():
    c = sidviz.compare(Graph(directed=[("a", "b")], undirected=[("b", "c")]), Graph("abc"))
    assert (c.sid_lower, c.sid_upper, c.wrong, c.exact, c.shd, c.dne) == (None, None, None, False, 2, 2)
    assert "not a CPDAG" in c.notes[0]
    for call in (lambda: c.explain("a", "b"), c.repairs):
        with pytest.raises(GraphError, match="not a CPDAG"):
            call()
