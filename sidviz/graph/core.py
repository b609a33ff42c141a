"""The immutable graph type."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sidviz.graph.bits import pack
from sidviz.graph.phrases import counted, listing, shown

if TYPE_CHECKING:
    import networkx as nx

MAX_NODES = 10_000

Pairs = NDArray[np.intp]
"""Node numbers, one pair per row."""


class GraphError(ValueError):
    """Input that cannot be read or scored. The message names the cause."""


class GraphWarning(UserWarning):
    """The input was probably not meant as it was read."""


class Graph:
    """Named nodes with at most one edge, directed or undirected, between any two.

    Directed cycles are allowed, since estimators produce them. Two graphs are equal when they have the
    same names and edges, in whatever order.

    >>> Graph(directed=[("b", "c")], undirected=[("a", "b")], nodes=["a", "b", "c"]).to_numpy().tolist()
    [[0, 1, 0], [1, 0, 1], [0, 0, 0]]

    The public members are ``nodes``, ``directed``, ``undirected``, ``notes``, ``to_numpy`` and
    ``to_networkx``. The rest serve the package and refer to nodes by their position in ``nodes``.
    """

    nodes: tuple[str, ...]
    notes: tuple[str, ...]
    """What was assumed while reading the graph."""
    arrows: Pairs
    """Directed edges as (tail, head), sorted."""
    lines: Pairs
    """Undirected edges as (smaller, larger), sorted."""
    weights: NDArray[np.float64] | None
    """One per arrow, if the source had weights."""
    named: bool
    """False for a matrix without names, whose nodes are only positions."""
    direction_assumed: bool = False
    """True for a matrix from Python whose direction nobody stated."""

    def __init__(
        self,
        nodes: Iterable[str] = (),
        directed: Iterable[tuple[str, str]] = (),
        undirected: Iterable[tuple[str, str]] = (),
    ) -> None:
        names = [str(node) for node in nodes]
        check_names(names)
        index = {name: number for number, name in enumerate(names)}

        def numbered(edges: Iterable[tuple[str, str]]) -> list[int]:
            return [index.setdefault(str(end), len(index)) for a, b in edges for end in (a, b)]

        arrows, lines = numbered(directed), numbered(undirected)
        self.__dict__.update(Graph.checked(list(index), arrows, lines).__dict__)

    @classmethod
    def build(
        cls,
        nodes: Sequence[str],
        arrows: ArrayLike = (),
        lines: ArrayLike = (),
        *,
        weights: NDArray[np.float64] | None = None,
        named: bool = True,
        notes: Iterable[str] = (),
    ) -> Graph:
        """A graph from numbered edges that are known to be valid. Repeated edges count once."""
        size = len(nodes)
        arrows, kept = _sorted(_pairs(arrows), size)
        lines, _ = _sorted(np.sort(_pairs(lines), axis=1), size)
        graph = object.__new__(cls)
        graph.__dict__.update(
            nodes=tuple(nodes),
            arrows=arrows,
            lines=lines,
            weights=None if weights is None else weights[kept],
            named=named,
            notes=tuple(notes),
        )
        return graph

    @classmethod
    def checked(cls, nodes: Sequence[str], arrows: ArrayLike, lines: ArrayLike, **options: Any) -> Graph:
        """Like :meth:`build`, for input from outside."""
        check_names(nodes)
        graph = cls.build(nodes, arrows, lines, **options)
        edges = np.sort(np.concatenate([graph.arrows, graph.lines]), axis=1)
        check_no_loops(nodes, edges[:, 0], edges[:, 1])
        keys = np.sort(edges[:, 0] * len(nodes) + edges[:, 1])
        if len(twice := keys[1:][keys[1:] == keys[:-1]]):
            a, b = divmod(int(twice[0]), len(nodes))
            raise GraphError(
                f"There are two different edges between {listing((nodes[a], nodes[b]))}. Keep one."
            )
        return graph

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Graph cannot be changed.")

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Graph) and self._content == other._content)

    def __hash__(self) -> int:
        return hash(self._content)

    def __repr__(self) -> str:
        edges = f"{len(self.arrows)} directed and {len(self.lines)} undirected edges"
        return f"<Graph: {counted(self.size, 'node')}, {edges}>"

    @cached_property
    def _content(self) -> tuple[frozenset[Any], ...]:
        return frozenset(self.nodes), frozenset(self.directed), frozenset(map(frozenset, self.undirected))

    @property
    def directed(self) -> tuple[tuple[str, str], ...]:
        """The directed edges, as (cause, effect)."""
        return tuple((self.nodes[a], self.nodes[b]) for a, b in self.arrows.tolist())

    @property
    def undirected(self) -> tuple[tuple[str, str], ...]:
        """The undirected edges, each once."""
        return tuple((self.nodes[a], self.nodes[b]) for a, b in self.lines.tolist())

    def to_numpy(self) -> NDArray[np.int8]:
        """The adjacency matrix, row to column. An undirected edge sets both cells."""
        matrix = np.zeros((self.size, self.size), dtype=np.int8)
        matrix[self.cells[:, 0], self.cells[:, 1]] = 1
        return matrix

    def to_networkx(self) -> nx.DiGraph:
        """A ``DiGraph`` in which an undirected edge appears in both directions."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from(self.names(cell) for cell in self.cells.tolist())
        return graph

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        return len(self.arrows) + len(self.lines)

    @cached_property
    def cells(self) -> Pairs:
        """The non-zero cells of the adjacency matrix."""
        return np.concatenate([self.arrows, self.lines, self.lines[:, ::-1]])

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.nodes)}

    def number(self, name: str) -> int:
        if name not in self.index:
            raise GraphError(f"There is no node called {shown(name)}.")
        return self.index[name]

    def names(self, numbers: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.nodes[number] for number in numbers)

    @cached_property
    def children(self) -> list[list[int]]:
        return _grouped(self.arrows[:, 0], self.arrows[:, 1], self.size)

    @cached_property
    def parents(self) -> list[list[int]]:
        return _grouped(self.arrows[:, 1], self.arrows[:, 0], self.size)

    @cached_property
    def siblings(self) -> list[list[int]]:
        """Each node's neighbours along undirected edges."""
        both = self.cells[len(self.arrows) :]
        return _grouped(both[:, 0], both[:, 1], self.size)

    @cached_property
    def parent_masks(self) -> list[int]:
        return pack(self.arrows[:, 1], self.arrows[:, 0], self.size, self.size)

    @cached_property
    def adjacent_masks(self) -> list[int]:
        both = np.concatenate([self.cells, self.arrows[:, ::-1]])
        return pack(both[:, 0], both[:, 1], self.size, self.size)

    @cached_property
    def order(self) -> list[int]:
        """The nodes with parents before children. Those on or below a directed cycle are missing."""
        waiting = np.bincount(self.arrows[:, 1], minlength=self.size).tolist()
        order = [node for node, count in enumerate(waiting) if not count]
        children = self.children
        for node in order:
            for child in children[node]:
                waiting[child] -= 1
                if not waiting[child]:
                    order.append(child)
        return order

    @property
    def is_acyclic(self) -> bool:
        return len(self.order) == self.size

    @property
    def is_dag(self) -> bool:
        return not len(self.lines) and self.is_acyclic


def check_size(size: int, limit: int = MAX_NODES) -> None:
    if size > limit:
        raise GraphError(f"The graph has {size:,} nodes; the limit here is {limit:,}.")


def check_names(names: Sequence[str]) -> None:
    check_size(len(names))
    if "" in names:
        raise GraphError("A node has an empty name.")
    if len(set(names)) < len(names):
        repeated = [shown(name) for name, count in Counter(names).items() if count > 1]
        raise GraphError(f"Duplicate node names: {listing(repeated)}. Every node needs a name of its own.")


def check_no_loops(nodes: Sequence[str], tails: NDArray[np.intp], heads: NDArray[np.intp]) -> None:
    if len(loops := tails[tails == heads]):
        where = listing(nodes[node] for node in np.unique(loops))
        raise GraphError(f"Self-loop at {where}: a node cannot cause itself. In a matrix, zero the diagonal.")


def _pairs(edges: ArrayLike) -> Pairs:
    return np.asarray(edges, dtype=np.intp).reshape(-1, 2)


def _sorted(pairs: Pairs, size: int) -> tuple[Pairs, NDArray[np.intp]]:
    keys = pairs[:, 0] * size + pairs[:, 1]
    in_order = bool((keys[1:] > keys[:-1]).all())
    kept = np.arange(len(keys)) if in_order else np.unique(keys, return_index=True)[1]
    pairs = pairs.take(kept, axis=0)
    pairs.flags.writeable = False
    return pairs, kept


def _grouped(keys: NDArray[np.intp], values: NDArray[np.intp], size: int) -> list[list[int]]:
    # Node numbers fit 16 bits, for which NumPy's stable sort is a radix sort.
    flat = values[np.argsort(keys.astype(np.uint16), kind="stable")].tolist()
    ends = np.cumsum(np.bincount(keys, minlength=size)).tolist()
    return [flat[start:end] for start, end in zip([0, *ends], ends)]
