"""Projections and validity against the definitions: separation by every subset, and every equivalent MAG."""

import random
from itertools import combinations, product

import networkx as nx
import pytest

from sidviz import Graph, GraphError
from sidviz.graph.classes.equivalence import Kind, classify
from sidviz.graph.classes.projections import expanded, to_admg, to_mag, to_pag
from sidviz.graph.edit import edges_of, from_edges, mark_between, renamed, with_edge, with_edges, with_hidden
from sidviz.graph.matching.nodes import match_nodes
from tests.hidden_oracle import full_dag


def typed(text, hidden=""):
    """Edges between one-letter names, such as ``a->b bo-oc``."""
    nodes = sorted({end for edge in text.split() for end in (edge[0], edge[-1])})
    edges = [(nodes.index(edge[0]), nodes.index(edge[-1]), edge[1:-1]) for edge in text.split()]
    return from_edges(nodes, edges, hidden=hidden)


def random_truth(seed, observed):
    rng = random.Random(seed)
    names = list("abcdef"[:observed] + "uv")
    order = rng.sample(names, len(names))
    arrows = [pair for pair in combinations(order, 2) if rng.random() < 0.3]
    marked = [(a, "<->", b) for a, b in combinations(names, 2) if rng.random() < 0.12]
    return Graph(names, arrows, hidden=["u", "v"], marked=marked)


def separations(dag, nodes):
    for a, b in combinations(nodes, 2):
        rest = [node for node in nodes if node not in (a, b)]
        for given in (each for size in range(len(rest) + 1) for each in combinations(rest, size)):
            yield a, b, nx.is_d_separator(dag, a, b, set(given))


def equivalent_mags(mag):
    pairs, model = [edge[:2] for edge in edges_of(mag)], list(separations(full_dag(mag), mag.nodes))
    for marks in product(("->", "<-", "<->"), repeat=len(pairs)):
        other = from_edges(mag.nodes, [(*pair, mark) for pair, mark in zip(pairs, marks)])
        if other.is_acyclic and unshielded_colliders(other) == unshielded_colliders(mag):
            dag = full_dag(other)
            ancestral = not any(nx.has_path(dag, a, b) or nx.has_path(dag, b, a) for a, _, b in other.marked)
            if ancestral and all(x == y for x, y in zip(model, separations(dag, mag.nodes))):
                yield marks


def unshielded_colliders(graph):
    heads = {*graph.directed, *(end for a, _, b in graph.marked for end in ((a, b), (b, a)))}
    return {
        (a, b, c) for a, b in heads for c, d in heads if b == d and a < c and not {(a, c), (c, a)} & heads
    }


def check_pag(truth):
    mag = to_mag(truth)
    expected = []
    for (a, b, _), marks in zip(edges_of(mag), zip(*equivalent_mags(mag))):
        ends = ({mark[0] for mark in marks}, {mark[-1] for mark in marks})
        expected.append((a, b, mark_between(*(end.pop() if len(end) == 1 else "o" for end in ends))))
    assert edges_of(to_pag(truth)) == expected
    assert classify(to_pag(truth)).flaw == ""


@pytest.mark.parametrize("seed", range(40))
def test_admg_and_mag_follow_their_definitions(seed):
    truth = random_truth(seed, 5)
    dag, admg, mag = full_dag(truth), to_admg(truth), to_mag(truth)
    model = list(separations(dag, "abcde"))
    assert list(separations(full_dag(admg), "abcde")) == model
    expected = []
    for (i, a), (j, b) in combinations(enumerate("abcde"), 2):
        if (a, b, True) not in model:
            expected.append(
                (i, j, "->" if nx.has_path(dag, a, b) else "<-" if nx.has_path(dag, b, a) else "<->")
            )
        for cause, effect in ((a, b), (b, a)):
            direct = nx.has_path(dag.subgraph([a, b, "u", "v"]), cause, effect)
            assert ((cause, effect) in admg.directed) == direct
    assert edges_of(mag) == expected
    assert (classify(mag).kind, classify(mag).flaw) == (Kind.MAG, "")
    assert expanded(truth).is_dag and to_admg(expanded(truth)) == admg


@pytest.mark.parametrize("seed", [s for s in range(40) if to_mag(random_truth(s, 5)).edge_count <= 6])
def test_pag_has_the_marks_that_all_equivalent_mags_share(seed):
    check_pag(random_truth(seed, 5))


@pytest.mark.parametrize(
    "text",
    [
        "a->b c->b d->a d->c d->b",  # R3
        "d->a a<->b b<->c a->c",  # R4, a collider
        "d->a b->a b->c a->c",  # R4, no collider
        "e->d d<->a a<->b b<->c d->c a->c",  # R4, a longer path
        "a->b a->c b->d c->d",  # R9
        "a->b a->d b->c d->c a->c e->c",  # R10
    ],
)
def test_pag_of_graphs_that_need_the_rarer_rules(text):
    check_pag(typed(text))


def test_a_pag_is_valid_exactly_if_some_mag_has_it():
    pairs = [(0, 1), (1, 2), (2, 3), (1, 3)]

    def graphs(marks):
        for chosen in product(marks, repeat=len(pairs)):
            yield from_edges("abcd", [(*pair, mark) for pair, mark in zip(pairs, chosen)])

    pags = {to_pag(mag) for mag in graphs(("->", "<-", "<->")) if mag.is_acyclic and to_mag(mag) == mag}
    for graph in graphs(("->", "<-", "<->", "o->", "<-o", "o-o")):
        assert (not classify(graph, "pag").flaw) == (graph in pags)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("a->b b->c c->a a<->d", None, "valid ADMG: it has a directed cycle, a → b → c → a"),
        ("a->b b->c a<->c", "mag", "almost directed cycle, a → b → c with c ↔ a"),
        ("a<->b b<->c c<->d b->d c->a", "mag", "not maximal, for a and d"),
        ("ao->b bo-oc", None, "would still settle a circle of b o–o c"),
        ("ao-ob bo-oc co-od do-oa", None, "do not follow from its other edges"),
        ("a->b", "pag", "the ends of a → b do not follow"),
        ("ao-ob b--c", None, "selection bias"),
        ("ao->b", "admg", "other than → and ↔ (a o→ b)"),
    ],
)
def test_defects_are_named(text, kind, words):
    structure = classify(typed(text), kind)
    assert words in structure.flaw and structure.flawed_edges


def test_copies_keep_marks_and_hidden_nodes():
    graph = typed("a->b a<->b c<-ob u->c", "u")
    assert edges_of(graph) == [(0, 1, "->"), (0, 1, "<->"), (1, 2, "o->"), (2, 3, "<-")]
    assert renamed(graph, list("xyzw")) == typed("x->y x<->y yo->z w->z", "w")
    assert with_edge(graph, 1, 0, "o--") == typed("bo--a bo->c u->c", "u")
    assert with_edges(graph, 2, 1, ["->", "<->"]) == typed("a->b a<->b c->b b<->c u->c", "u")
    assert graph != with_hidden(graph, ()) == typed("a->b a<->b bo->c u->c")
    for edges in ({"directed": ["ab"], "marked": [("a", "o-o", "b")]}, {"marked": [("a", "<->", "a")]}):
        with pytest.raises(GraphError):
            Graph(**edges)


def test_matching_puts_hidden_nodes_last():
    true = typed("a->x a->y x->y", "a")
    both = match_nodes(true, typed("y->x z->x"))
    assert (both.true.nodes, both.estimate.nodes, both.only_true) == (tuple("xyza"), tuple("xyz"), ())
    assert match_nodes(true, true).estimate == typed("x->y x<->y")
    assert match_nodes(with_hidden(true, ()), typed("x->y"), hidden=["a"]).true == true
    assert match_nodes(true, Graph.build("01", [(1, 0)], named=False)).estimate == typed("y->x")
    seen = match_nodes(true, typed("a->x x->y"))
    assert not seen.true.hidden and "taken as observed: a" in seen.notes[0]
