"""Zhang's (2008) rules for the marks that all MAGs of an equivalence class share.

Each rule is asked only which circles it settles. The mark itself is then copied from a MAG of the class,
so the same rules also tell whether an estimate has circles that no PAG would have. R5 to R7 concern
selection bias and are left out.
"""

from collections.abc import Iterator

from sidviz.graph.bits import members
from sidviz.graph.core import Graph
from sidviz.graph.edit import edges_of, from_edges, mark_between
from sidviz.graph.pacing import paced

End = tuple[int, int]
"""The end of an edge: the node at which it lies, and the node at the other end."""


class PagMarks:
    """For each node, the neighbours whose edge has an arrowhead, or a circle, at that node."""

    def __init__(self, graph: Graph) -> None:
        self.adjacent, self.heads, self.circles = graph.adjacent_masks, [0] * graph.size, [0] * graph.size
        self.heads_away, self.circles_away = [0] * graph.size, [0] * graph.size
        """The same marks, seen from the other end of the edge."""
        for a, b, mark in edges_of(graph):
            self.put(a, b, mark[0])
            self.put(b, a, mark[-1])

    def put(self, node: int, other: int, sign: str) -> None:
        """Sets the mark at ``node`` of its edge with ``other``."""
        for here, away, signs in (
            (self.heads, self.heads_away, "<>"),
            (self.circles, self.circles_away, "o"),
        ):
            if (sign in signs) != bool(here[node] >> other & 1):
                here[node] ^= 1 << other
                away[other] ^= 1 << node

    def sign(self, node: int, other: int) -> str:
        if self.heads[node] >> other & 1:
            return ">"
        return "o" if self.circles[node] >> other & 1 else "-"

    def parents(self, node: int) -> int:
        return self.heads[node] & ~self.heads_away[node] & ~self.circles_away[node]

    def children(self, node: int) -> int:
        return self.heads_away[node] & ~self.heads[node] & ~self.circles[node]

    def apart(self, node: int) -> int:
        """The other nodes that are not adjacent to this one."""
        return ~(self.adjacent[node] | 1 << node)


def pag_of_mag(mag: Graph) -> Graph:
    known, ends = PagMarks(mag), PagMarks(mag)
    for node in paced(range(mag.size)):
        into = known.heads[node]
        for other in members(known.adjacent[node]):
            is_unshielded_collider = into >> other & 1 and into & known.apart(other)  # R0
            if not is_unshielded_collider:
                ends.put(node, other, "o")

    def settle(found: Iterator[End]) -> bool:
        before = ends.circles.copy()
        for node, other in found:
            ends.put(node, other, known.sign(node, other))
        return ends.circles != before

    while settle(_by_arrowheads(ends)) or settle(_by_ancestry(ends)):
        pass
    edges = [(a, b, mark_between(ends.sign(a, b), ends.sign(b, a))) for a, b, _ in edges_of(mag)]
    return from_edges(mag.nodes, edges, named=mag.named, declared_kind="pag")


def needless_circles(graph: Graph) -> list[End]:
    """Circles that the rules would settle. The later rules are sound only once the earlier are done."""
    ends = PagMarks(graph)
    return list(_by_arrowheads(ends)) or list(_by_ancestry(ends))


def _by_arrowheads(ends: PagMarks) -> Iterator[End]:
    """Applies Zhang's rules R1 to R4."""
    for node in paced(range(len(ends.adjacent))):
        into = ends.heads[node]
        for other in members(ends.circles[node]):
            if into & ends.apart(other):  # R1
                yield from ((node, other), (other, node))
            elif (
                ends.children(other) & into  # R2
                or ends.heads_away[other] & ends.parents(node)  # R2
                or _has_two_apart(ends, into & ends.circles[other])  # R3
            ):
                yield node, other
            elif (before := _discriminated(ends, node, other)) is not None:  # R4
                yield from ((node, other), (other, node))
                if ends.heads[node] >> other & 1:  # It has turned out to be a collider.
                    yield node, before


def _has_two_apart(ends: PagMarks, nodes: int) -> bool:
    return any(nodes & ends.apart(node) for node in members(nodes))


def _discriminated(ends: PagMarks, node: int, last: int) -> int | None:
    """The node before ``node`` on a path that discriminates it and ends at ``last``."""
    parents, seen = ends.parents(last), 1 << node
    for before in members(parents & ends.heads_away[node]):
        queue = [before]
        seen |= 1 << before
        for collider in queue:
            if ends.heads[collider] & ends.apart(last):
                return before
            further = ends.heads[collider] & ends.heads_away[collider] & parents & ~seen
            seen |= further
            queue += members(further)
    return None


def _by_ancestry(ends: PagMarks) -> Iterator[End]:
    """Applies Zhang's rules R8 to R10, which turn ``a o-> c`` into ``a -> c``.

    Of two neighbours of a that are not adjacent and form no collider at it, one is a's child. If both
    lead on to c, then a is an ancestor of c either way. In R9 one of the two is c itself.
    """
    for node in paced(range(len(ends.adjacent))):
        if not (targets := ends.circles[node] & ends.heads_away[node]):
            continue
        reached = {first: _uncovered_reach(ends, node, first) for first in members(_onward(ends, node))}
        for target in members(targets):
            goal = ends.parents(target) | 1 << target
            leading = sum(1 << first for first, nodes in reached.items() if nodes & goal)
            if ends.children(node) & goal or _has_two_apart(ends, leading):
                yield node, target


def _onward(ends: PagMarks, node: int) -> int:
    return (ends.heads_away[node] | ends.circles_away[node]) & ~ends.heads[node]


def _uncovered_reach(ends: PagMarks, start: int, first: int) -> int:
    """The nodes on possibly directed walks that begin with this edge and have no shielded triple."""
    reached, queue = 1 << first, [(start, first)]
    taken: dict[int, int] = {}
    for previous, node in queue:
        steps = _onward(ends, node) & ends.apart(previous) & ~taken.get(node, 0)
        taken[node] = taken.get(node, 0) | steps
        reached |= steps
        queue += ((node, step) for step in members(steps))
    return reached
