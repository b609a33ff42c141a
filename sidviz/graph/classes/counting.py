"""The number of extensions of a graph.

Components too large for the network of choices are counted by Clique-Picking (Wienöbst, Bannach and
Liśkiewicz, AAAI 2021), which is polynomial: every extension starts with some maximal clique, and a
clique tree says which orders of each clique were already counted for another.
"""

import math
from collections.abc import Iterator

from sidviz.graph.bits import components, members
from sidviz.graph.classes.equivalence import Structure, check_no_hidden_causes
from sidviz.graph.classes.extensions import Component, Extensions, within_budget
from sidviz.graph.core import Graph
from sidviz.graph.pacing import paced, pulse

_NODE_VISITS = 2_000_000
_DEPTH = 150


class _TooLarge(Exception):
    pass


def count_extensions(graph: Graph, structure: Structure) -> int | None:
    """The number of DAG extensions, or None when counting would exceed the work budget."""
    check_no_hidden_causes(structure, "DAG extensions to count")
    if structure.member is None:
        return 0
    verdicts = within_budget(graph, structure)
    large = count_large([component for component, fits in verdicts if not fits])
    return large and large * math.prod(Extensions(component).count for component, fits in verdicts if fits)


def count_large(parts: list[Component]) -> int | None:
    """The product of the extensions of these components, or None if Clique-Picking cannot count them."""
    if any(any(part.skeleton.fixed_parents) for part in parts):
        return None  # With some arrows fixed, counting is #P-hard.
    picker = _Picker()
    try:
        return math.prod(picker.count(part) for part in parts)
    except _TooLarge:
        return None


class _Picker:
    def __init__(self) -> None:
        self._visits = 0

    def count(self, part: Component) -> int:
        self._part = part
        self._known: dict[int, int] = {}
        return self._count((1 << len(part.nodes)) - 1, 0)

    def _count(self, nodes: int, depth: int) -> int:
        if depth > _DEPTH:
            raise _TooLarge
        if nodes not in self._known:
            # The budget is spent first, so that no huge numbers are multiplied for a count that is given up.
            terms = []
            for clique, prefixes in self._cliques(nodes):
                rests = [self._count(rest, depth + 1) for rest in self._left_undirected(nodes, clique)]
                terms.append((clique.bit_count(), prefixes, rests))
            self._known[nodes] = sum(
                _orders(size, prefixes) * math.prod(rests) for size, prefixes, rests in terms
            )
        return self._known[nodes]

    def _cliques(self, nodes: int) -> Iterator[tuple[int, list[int]]]:
        """Each maximal clique, with the sizes of the separators inside it on its way to the root."""
        cliques: list[int] = []
        links: list[tuple[int, int]] = []
        home: dict[int, int] = {}
        for node in members(nodes):
            parents = self._part.skeleton.earlier[node] & nodes
            above = home.get(parents.bit_length() - 1, -1)
            if above >= 0 and cliques[above] == parents:
                cliques[above] |= 1 << node
                home[node] = above
            else:
                home[node] = len(cliques)
                cliques.append(parents | 1 << node)
                links.append((above, parents))
        for clique, (above, separator) in paced(zip(cliques, links)):
            sizes = set()
            while separator & clique:
                if not separator & ~clique:
                    sizes.add(separator.bit_count())
                above, separator = links[above]
            yield clique, sorted(sizes)

    def _left_undirected(self, nodes: int, clique: int) -> Iterator[int]:
        """The components that stay undirected when ``clique`` comes first."""
        adjacent = self._part.skeleton.adjacent
        stack = [nodes & ~clique]
        for rest in stack:
            self._visit(rest)
            for piece, neighbours in components(rest, adjacent):
                first = piece
                self._visit(outside := neighbours & nodes & ~piece)
                for node in members(outside):
                    first &= adjacent[node]
                stack.append(piece & ~first)
                if first & (first - 1):
                    yield first

    def _visit(self, nodes: int) -> None:
        pulse()
        self._visits += nodes.bit_count()
        if self._visits > _NODE_VISITS:
            raise _TooLarge


def _orders(size: int, prefixes: list[int]) -> int:
    """The orders of a clique that start with none of some nested subsets, given their sizes."""
    allowed: list[int] = []
    for length in paced([*prefixes, size]):
        # The sum of (length - shorter)! * ways, in Horner's form, which multiplies only by small numbers.
        barred, previous = 0, 0
        for shorter, ways in zip(prefixes, allowed):
            barred = barred * math.perm(length - previous, shorter - previous) + ways if barred else ways
            previous = shorter
        allowed.append(math.factorial(length) - barred * math.factorial(length - previous))
    return allowed[-1]
