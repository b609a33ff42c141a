"""Seeded questions to practise on, and the fewest edits that reach SID 0."""

from functools import cache
from itertools import permutations

import numpy as np

from sidviz.board.state.focus import Ask, Focus, Question
from sidviz.board.state.workspace import Workspace, from_graphs
from sidviz.diagnosis.explain import explain, explain_set
from sidviz.graph import Graph
from sidviz.graph.bits import members
from sidviz.graph.edit import Mark, with_edge
from sidviz.graph.paths import reachable
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import score
from sidviz.metrics.structural import edge_counts
from sidviz.simulate.dags import random_dag_with

_EXACT_UP_TO = 14  # Nodes: the search is over all subsets of them.


def practice(kind: Ask, seed: int) -> tuple[Workspace, Focus]:
    """The question of that kind for a seed, on small random graphs."""
    rng = np.random.default_rng([seed, len(kind)])
    wants_wrong = bool(rng.integers(2))
    while True:
        size = int(rng.integers(5, 7))
        true = random_dag_with("ABCDEF"[:size], size + 1, rng)
        estimate = true if kind == "set" else _damaged(true, 3 if kind == "repair" else 2, rng)
        if len(reachable([0], true.parents, true.children)) < size or not estimate.is_dag:
            continue
        result = score(true, estimate)
        pairs = [pair for pair in permutations(true.nodes, 2) if _is_telling(result, kind, pair, wants_wrong)]
        if pairs and (kind != "repair" or result.shd > (fewest_edits(true, estimate) or 0) > 1):
            pair = None if kind == "repair" else pairs[rng.integers(len(pairs))]
            workspace = from_graphs(true, estimate)
            return workspace, Focus(pair, question=Question(kind, pair, workspace.estimate, seed))


def fewest_edits(true: Graph, estimate: Graph) -> int | None:
    """The fewest edits that bring SID to 0. None unless both graphs are small DAGs.

    SID is 0 just when the estimate holds every true arrow (the paper's Proposition 8). So each missing or
    reversed one needs an edit, and so does each extra arrow that runs against the truth's best order.
    """
    if true.hidden or not (true.is_dag and estimate.is_dag) or true.size > _EXACT_UP_TO:
        return None
    extra = [parents & ~joined for parents, joined in zip(estimate.parent_masks, true.adjacent_masks)]

    @cache
    def backwards(left: int) -> int:
        """The fewest extra arrows that run backwards in a causal order of the nodes in this bit set."""
        firsts = (node for node in members(left) if not true.parent_masks[node] & left)
        costs = ((extra[node] & left).bit_count() + backwards(left ^ 1 << node) for node in firsts)
        return min(costs, default=0)

    counts = edge_counts(true, estimate)
    return counts.missing + counts.reversed + backwards((1 << true.size) - 1)


def _damaged(dag: Graph, edits: int, rng: np.random.Generator) -> Graph:
    marks: tuple[Mark, ...] = ("->", "<-", "")
    for _ in range(edits):
        a, b = rng.choice(dag.size, 2, replace=False).tolist()
        dag = with_edge(dag, a, b, marks[rng.integers(3)])
    return dag


def _is_telling(result: Result, kind: Ask, pair: tuple[str, str], wants_wrong: bool) -> bool:
    """Whether a question is about a real effect, and its answer takes some thought."""
    i, j = map(result.true.number, pair)
    if j not in reachable([i], result.true.children):
        return False
    if kind == "set":
        everything = [name for name in result.nodes if name not in pair]
        return all(explain_set(result, *pair, each, "").reason != "correct" for each in ((), everything))
    if kind == "verdict":
        is_wrong = explain(result, *pair).reason != "correct"
        return result.true.parents[i] != result.estimate.parents[i] and is_wrong == wants_wrong
    return True
