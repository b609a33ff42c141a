"""What an ADMG, a MAG or a PAG claims for a pair: no effect, a set to adjust for, or that it cannot tell.

The set follows the generalized back-door set of Maathuis and Colombo (2015), and for a DAG it is the parents.
docs/definitions.md has the rule. It is applied as written, also to a graph that is not valid for its kind.
As in the kernel, a set that holds the target stands for "no effect".
"""

from functools import cached_property

from sidviz.graph import Graph
from sidviz.graph.bits import closure, linked, members, transposed
from sidviz.graph.classes.equivalence import Kind
from sidviz.graph.ends import Ends
from sidviz.graph.pacing import paced
from sidviz.graph.paths import PathTree
from sidviz.graph.phrases import SENTENCE_NODES, isolated


class BackdoorSets:
    def __init__(self, graph: Graph, kind: Kind) -> None:
        self._ends, self._kind, self._size = Ends(graph), kind, graph.size
        self._backwards = transposed(self._ends.onwards, graph.size)

    def row(self, i: int) -> list[int | None]:
        """For each target the set as a bit set, or None for "cannot tell". ``i`` gets the empty set."""
        ends, others = self._ends, ~(1 << i)
        reached = closure(ends.onwards[i], ends.onwards, others)
        unsettled = closure(self._unsure(i), ends.onwards, others)
        district = closure(1 << i, ends.spouses)
        own = self._own_ancestors(i)
        # A circle next to i lets paths pass through it that deleting its edges takes away.
        has_loose_edges = bool(self._backwards[i] & ~ends.heads[i])
        known: dict[int, int] = {}
        sets: list[int | None] = []
        for j in paced(range(self._size)):
            if j == i or unsettled >> j & 1:
                sets.append(0 if j == i else None)
                continue
            inside = own & district
            if inside != district:
                if has_loose_edges and reached >> j & 1:
                    inside |= closure(1 << j, self._backwards, ~own) & district
                else:
                    inside |= self._ancestors[j] & district
            if inside not in known:
                known[inside] = self._joined(i, inside)
            sets.append(None if reached >> j & 1 and known[inside] & reached else known[inside])
        return sets

    def doubt(self, i: int, j: int) -> tuple[tuple[int, ...], str]:
        """Why :meth:`row` cannot tell about this pair: a path in the estimate, and one sentence."""
        ends, others = self._ends, ~(1 << i)
        if path := PathTree(i, self._unsure(i), ends.onwards).to(j):
            return path, self._unsure_start(path)
        own = self._own_ancestors(i)
        inside = own | closure(1 << j, self._backwards, ~own)
        clashing = self._joined(i, inside) & closure(ends.onwards[i], ends.onwards, others)
        colliders = closure(1 << i, ends.spouses, inside)
        # Only a step along <-> can be followed by another, and only the last may be of any other kind.
        steps = [(a & colliders) | (b & clashing & ~colliders) for a, b in zip(ends.spouses, ends.heads)]
        path = PathTree(i, steps[i], steps).to_any(clashing)
        source, last, chain = isolated(ends.nodes[i]), isolated(ends.nodes[path[-1]]), self._drawn(path, True)
        if path[-1] == j:
            return path, f"{chain} leaves room for hidden confounding of the effect of {source} on {last}."
        return path, f"{chain} calls for adjusting for {last}, but {last} may be an effect of {source}."

    def _unsure_start(self, path: tuple[int, ...]) -> str:
        ends, (a, b) = self._ends, path[:2]
        edge = ends.drawn((a, b))
        if len(path) > 2:
            edge += f", the first step of {self._drawn(path, False)},"
        if ends.children[a] >> b & 1:
            source = isolated(ends.nodes[a])
            return f"{edge} may be confounded as well, since no edge into {source} rules that out."
        if ends.heads[b] >> a & 1:
            return f"{edge} may be confounding, not cause."
        if ends.circles[a] >> b & 1 and ends.circles[b] >> a & 1:
            return f"{edge} may point either way, or be confounding."
        return f"{edge} has no arrowhead, so it may point either way."

    def _drawn(self, path: tuple[int, ...], into: bool) -> str:
        if len(path) <= SENTENCE_NODES:
            return self._ends.drawn(path, into=into)
        half = SENTENCE_NODES // 2
        return " … ".join(self._ends.drawn(part, into=into) for part in (path[:half], path[-half:]))

    @cached_property
    def _ancestors(self) -> list[int]:
        """Each node with its possible ancestors."""
        return [closure(1 << node, self._backwards) for node in paced(range(self._size))]

    def _own_ancestors(self, i: int) -> int:
        """``i`` with its possible ancestors, once its edges without an arrowhead at it are deleted."""
        return closure(self._backwards[i] & self._ends.heads[i], self._backwards, ~(1 << i)) | 1 << i

    def _joined(self, i: int, inside: int) -> int:
        """The ends of the paths into ``i`` whose inner nodes are colliders within ``inside``."""
        colliders = closure(1 << i, self._ends.spouses, inside)
        return (colliders | linked(colliders, self._sure_heads)) & ~(1 << i)

    @cached_property
    def _sure_heads(self) -> list[int]:
        """The possible parents with an arrowhead at each node. They are possible ancestors whenever it is."""
        return [heads & before for heads, before in zip(self._ends.heads, self._backwards)]

    def _unsure(self, i: int) -> int:
        """The first steps of possibly directed paths that are no visible arrows."""
        ends = self._ends
        unsure = ends.onwards[i] & ~ends.children[i]
        if self._kind is not Kind.ADMG:
            for child in members(ends.children[i]):
                colliders = closure(1 << i, ends.spouses, ends.parents[child])
                if not linked(colliders, ends.heads) & ~ends.adjacent[child] & ~(1 << child):
                    unsure |= 1 << child
        return unsure
