"""The edges of any graph as bit sets, by the mark at each end."""

from collections.abc import Sequence
from itertools import pairwise

from sidviz.graph import Graph
from sidviz.graph.edit import glyph, mark_between
from sidviz.graph.packed import child_masks, sibling_masks, spouse_masks
from sidviz.graph.phrases import isolated


class Ends:
    """The marks at the ends of all edges, as bit sets.

    ``heads[v]`` holds the nodes whose edge with ``v`` has an arrowhead at ``v``; so for the other marks.

    A pair with an arrow beside ``<->`` has both a tail and an arrowhead at one node.
    """

    def __init__(self, graph: Graph) -> None:
        self.nodes, self.parents, self.children = graph.nodes, graph.parent_masks, child_masks(graph)
        self.heads, self.circles = self.parents.copy(), [0] * graph.size
        self.tails = [children | lines for children, lines in zip(self.children, sibling_masks(graph))]
        self.spouses = spouse_masks(graph)
        by_sign = {"<": self.heads, ">": self.heads, "o": self.circles, "-": self.tails}
        for a, symbol, b in graph.marks:
            by_sign[symbol[0]][a] |= 1 << b
            by_sign[symbol[-1]][b] |= 1 << a
        self.onwards = [tails | circles for tails, circles in zip(self.tails, self.circles)]
        """The steps of possibly directed paths: no arrowhead points back."""
        self.adjacent = [heads | others for heads, others in zip(self.heads, self.onwards)]

    def drawn(self, path: Sequence[int], *, into: bool = False) -> str:
        """A path as text: ``a o→ b ↔ c``.

        Of an arrow beside ``<->``, ``into`` shows the edge that points back.
        """
        words = [isolated(self.nodes[path[0]])]
        for a, b in pairwise(path):
            words += [self._link(a, b, into), isolated(self.nodes[b])]
        return " ".join(words)

    def _link(self, a: int, b: int, into: bool) -> str:
        if self.spouses[a] >> b & 1 and (into or not self.children[a] >> b & 1):
            return "↔"
        return glyph(mark_between(self._sign(a, b), self._sign(b, a)))

    def _sign(self, node: int, other: int) -> str:
        if self.tails[node] >> other & 1:
            return "-"
        return "o" if self.circles[node] >> other & 1 else ">"
