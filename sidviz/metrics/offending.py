"""Which paths offend for each reason, as rules for a path search."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.paths import Step, reachable, shortest_to_each
from sidviz.metrics.truth import Reason, Truth, is_wrong


class WrongPair(NamedTuple):
    intervention: str
    target: str
    reason: str
    adjusts_for: str
    path: str


def offending_step(truth: Truth, source: int, adjusted: Collection[int], reason: Reason) -> Step[bool]:
    """Valid for the targets that have this reason. The tag says whether a node was entered from a parent."""
    dag, cpdag = truth.dag, truth.graph
    blocked, above = set(adjusted), reachable(adjusted, dag.parents)

    def downwards(node: int, _: bool) -> Iterator[tuple[int, bool]]:
        # A path that leaves the source downwards can meet a forbidden node, or turn round at an opened
        # collider, only if its first node lies above the adjustment set.
        free = node != source or reason is Reason.REVERSED
        return ((child, True) for child in dag.children[node] if free or child in above)

    def open_path(node: int, from_parent: bool) -> Iterator[tuple[int, bool]]:
        # These rules also allow directed paths that start above the set, but those end at forbidden targets.
        if node in above if from_parent else node not in blocked:
            yield from ((parent, False) for parent in dag.parents[node])
        if node not in blocked:
            yield from downwards(node, from_parent)

    def possibly_directed(node: int, _: bool) -> Iterator[tuple[int, bool]]:
        onwards = cpdag.siblings[node] + (cpdag.children[node] if node != source else [])
        return ((other, False) for other in onwards)

    return {Reason.OPEN_PATH: open_path, Reason.NOT_IDENTIFIABLE: possibly_directed}.get(reason, downwards)


def wrong_pairs(
    truth: Truth, source: int, adjusted: Sequence[int], targets: list[int], reasons: NDArray[np.uint8]
) -> Iterator[WrongPair]:
    """Those of the targets that are wrong, each with a shortest path. One search serves a whole reason."""
    dag, wrong = truth.dag, is_wrong(reasons)
    names = "; ".join(dag.names(sorted(adjusted)))
    searches = {}
    for target in targets:
        if wrong[target]:
            reason = Reason(reasons[target])
            if reason not in searches:
                searches[reason] = shortest_to_each(
                    source, False, offending_step(truth, source, adjusted, reason)
                )
            path = drawn(dag, searches[reason](target), whole=True)
            yield WrongPair(dag.nodes[source], dag.nodes[target], reason.name.lower(), names, path)


def drawn(graph: Graph, path: Sequence[int], whole: bool = False) -> str:
    """``a ← b → c``. Unless ``whole``, the middle of a long path is left out."""
    words = [graph.nodes[path[0]]]
    for a, b in itertools.pairwise(path):
        mark = "→" if a in graph.parents[b] else "←" if b in graph.parents[a] else "–"
        words.append(f"{mark} {graph.nodes[b]}")
    return " ".join(words if whole or len(words) <= 14 else [*words[:7], "…", *words[-6:]])
