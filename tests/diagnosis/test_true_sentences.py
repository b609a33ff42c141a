"""Each kind of claim in an explanation, against listed paths and exact linear effects on seeded graphs."""

import re
from collections import Counter
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

import sidviz
from sidviz import as_graph, parse_graph
from sidviz.diagnosis.blame import blame
from sidviz.diagnosis.corrections import effect, rank
from sidviz.diagnosis.explain import remedy
from sidviz.diagnosis.mistakes import correction_between
from sidviz.figures.grid import verdict_grid
from sidviz.graph.classes.projections import to_admg
from sidviz.graph.edit import edges_of, with_edges, with_hidden
from tests.helpers import random_matrix
from tests.oracle import is_open, verdict


def regression(weights, i, j, adjusted):
    """The true effect, and the one found by adjusting."""
    effects = np.linalg.inv(np.eye(len(weights)) - weights)
    covariance, given = effects.T @ effects, [int(i), *map(int, adjusted)]
    return effects[int(i), int(j)], np.linalg.solve(
        covariance[np.ix_(given, given)], covariance[given, int(j)]
    )[0]


def test_what_is_said_of_a_pair_is_true():
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(120):
        matrix = random_matrix(rng, 6, 0.45)
        weights = matrix * rng.uniform(0.5, 1.5, matrix.shape)
        c = sidviz.compare(matrix, random_matrix(rng, 6, 0.45))
        dag = c.true.to_networkx()
        for i, j in permutations(c.nodes, 2):
            e = c.explain(i, j)
            adjusted, causal = set(e.adjustment_set), [set(path) for path in nx.all_simple_paths(dag, i, j)]

            def is_right(given, i=i, j=j, weights=weights):
                return np.isclose(*regression(weights, i, j, given))

            for offence in e.offences or [e.blocked or e]:
                text, path = f"{offence.text} {remedy(e)}", getattr(offence, "path", ())
                steps = [dag.has_edge(a, b) for a, b in pairwise(path)]
                naming = r"\d (?:is a mediator|descends)|(?:collider|confounded by) \d"
                named = (re.search(naming, text) or [""])[0]
                node = re.sub(r"\D", "", named)
                place = path.index(node) if node in path else 0
                claims = {
                    "blocks the whole effect": all(node in each for each in causal),
                    "block the rest of the effect": all(adjusted & each for each in causal)
                    and not all(node in each for each in causal),
                    "blocks part of the effect": not all(adjusted & each for each in causal),
                    "is a mediator": all(steps) and node in adjusted and node in path[1:-1],
                    "descends from the target": node in nx.descendants(dag, j) & adjusted,
                    "descends from the mediator": any(node in nx.descendants(dag, k) for k in path[1:-1]),
                    "is confounded by": place and not any(steps[:place]) and all(steps[place:]),
                    "is read backwards": not any(steps),
                    "which is not causal": not all(steps) and not is_open(dag, path, set()),
                    "does cause": bool(causal),
                    "no directed path leads": not causal,
                    "That is valid": j not in adjusted and is_right(adjusted),
                    "is not needed for this pair": is_right(()),
                    "leaves no other non-causal path open": not is_right(())
                    and not is_open(dag, path, adjusted),
                    "needs no adjustment": is_right(()),
                    "would give the right answer": is_right(e.valid_set or ()) and not is_right(()),
                    "The right answer is “no effect”": dag.has_edge(j, i),
                    "distorts the effect": j not in adjusted and not is_right(adjusted),
                }
                for words, holds in claims.items():
                    seen[words] += words in text
                    assert holds or words not in text, (c.true.directed, text)
            assert e.reason == verdict(dag, i, j, adjusted)[0]
    assert min(seen.values()) > 0, seen


def test_a_lone_mediator_blocks_the_whole_effect():
    c = sidviz.compare(parse_graph("x -> m -> y"), parse_graph("m -> x; m -> y"))
    assert c.explain("x", "y").text.endswith("adjusting for it blocks the whole effect.")


def test_an_admg_cannot_tell_by_adjustment():
    front_door = parse_graph("x -> m -> y; x <-> y")
    assert "cannot tell by adjustment" in sidviz.compare(front_door, front_door).explain("x", "y").text


def test_nothing_is_called_reversed_in_a_graph_that_only_misses_an_effect():
    c = sidviz.compare(parse_graph("a -> b"), parse_graph("a <-> b"))
    assert c.explain("a", "b").reason == "reversed"
    assert [style.label for style, _ in verdict_grid(c).legend()] == ["correct", "effect missed"]


def test_where_the_truth_has_a_hidden_cause_the_correction_draws_it():
    c = sidviz.compare(parse_graph("u [latent]; x <- u -> y"), parse_graph("x -> y"))
    found = blame(c, "x", "y", "best")
    assert [(str(each.correction), each.cures) for each in found.culprits] == [("Make it x ↔ y", True)]
    assert "No single" not in found.text
    assert effect(c, correction_between(c, "x", "y"), "best").upper == 0


@pytest.mark.parametrize("seed", range(25))
def test_cures_and_corrections_under_hidden_causes_equal_a_new_comparison(seed):
    """From a DAG, through ADMGs, to the truth's own ADMG."""
    rng = np.random.default_rng(seed)
    true = with_hidden(as_graph(random_matrix(rng, 7, 0.4)), ["5", "6"])
    goal, estimate = to_admg(true), as_graph(random_matrix(rng, 5, 0.4))
    true = sidviz.Graph(true.nodes, true.directed, hidden=true.hidden)
    estimate = sidviz.Graph(estimate.nodes, estimate.directed)
    for _ in range(12):
        c, mended = sidviz.compare(true, estimate), {}
        for a, b, _ in set(edges_of(goal)) ^ set(edges_of(estimate)):
            marks = [mark for *pair, mark in edges_of(goal) if pair == [a, b]]
            mended[frozenset(c.true.names((a, b)))] = sidviz.compare(true, with_edges(estimate, a, b, marks))
        for i, j in map(c.true.names, np.argwhere(c.wrong).tolist()):
            found = blame(c, i, j, "best")
            curing = {pair for pair, after in mended.items() if after.explain(i, j).reason == "correct"}
            for each in found.culprits:
                assert each.cures == (frozenset(each.correction.edge) in curing)
            assert "No single correction cures" not in found.text or not curing
            assert "No single correction at" not in found.text or not any(i in pair for pair in curing)
        ranked = rank(c).best
        for each in ranked:
            after = mended[frozenset(each.correction.edge)]
            assert (each.lower, each.upper) == (after.sid_lower, after.sid_upper)
            assert each.correction.applied(estimate) == after.estimate
        if not ranked:
            break
        estimate = ranked[0].correction.applied(estimate)
    assert estimate == goal
