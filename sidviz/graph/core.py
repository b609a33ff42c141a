"""The immutable graph type."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sidviz.graph.annotations import Annotations
from sidviz.graph.bits import FEW_PAIRS, pack
from sidviz.graph.notes import Note, as_notes
from sidviz.graph.phrases import counted, listing, shown

if TYPE_CHECKING:
    import networkx as nx

MAX_NODES = 10_000

Pairs = NDArray[np.intp]
"""Node numbers, one pair per row."""
_NO_PAIRS: Pairs = np.empty((0, 2), dtype=np.intp)
_NO_PAIRS.flags.writeable = False
Marked = tuple[int, str, int]
"""An edge with two arrowheads or a circle: a node number, one of ``SYMBOLS``, and a node number."""
SYMBOLS = ("<->", "o->", "o-o", "o--")
_TURNED = {"<-o": "o->", "--o": "o--"}


class GraphError(ValueError):
    """Input that cannot be read or scored. The message names the cause."""

    remedies: Sequence[Mapping[str, object]] = ()
    """Choices, as keywords, of which any one might make the input readable."""
    side = ""
    """``truth`` or ``estimate``, if a run of a study failed on that graph."""


class GraphWarning(UserWarning):
    """The input was probably not meant as it was read."""


class Graph:
    """An immutable graph of named nodes.

    Two nodes have at most one edge, except that ``<->`` may stand beside an arrow. Directed cycles are
    allowed, since estimators produce them. Two graphs are equal when they have the same names, hidden nodes
    and edges, in whatever order. Members that are not listed here serve the package.

    Parameters
    ----------
    nodes
        Names, in the order of a matrix's rows. Those that only edges mention are added.
    directed
        Pairs (cause, effect).
    undirected
        Pairs of names.
    hidden
        The names of the nodes that are not observed.
    marked
        Triples such as ``("x", "<->", "y")``, with ``<->``, ``o->``, ``o-o`` or ``o--``.

    Attributes
    ----------
    nodes, directed, undirected, hidden, marked : tuple
        As given. ``to_numpy`` and ``to_networkx`` convert the graph.
    notes : tuple of str
        What was assumed while reading it.

    Examples
    --------
    >>> Graph(directed=[("b", "c")], undirected=[("a", "b")], nodes=["a", "b", "c"])
    <Graph: 3 nodes, 1 directed and 1 undirected edges>
    """

    nodes: tuple[str, ...]
    notes: tuple[Note, ...]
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
    direction_stated: str = ""
    """The direction of a matrix, if one was asked for."""
    declares_order: bool = True
    """False if the order of the nodes may be only that in which some list of edges mentions them."""
    hidden: tuple[str, ...] = ()
    """The nodes that are not observed, in the order of ``nodes``."""
    marks: tuple[Marked, ...] = ()
    """Sorted. An edge whose ends are alike starts at its smaller node."""
    declared_kind: str = ""
    """``"mag"`` or ``"pag"`` if the source said so. Like the notes, it does not count for equality."""
    annotations: Annotations = Annotations()

    def __init__(
        self,
        nodes: Iterable[str] = (),
        directed: Iterable[tuple[str, str]] = (),
        undirected: Iterable[tuple[str, str]] = (),
        *,
        hidden: Iterable[str] = (),
        marked: Iterable[tuple[str, str, str]] = (),
    ) -> None:
        if not np.iterable(nodes):
            raise GraphError(f"nodes is a list of names, not {shown(repr(nodes))}.")
        names = [str(node) for node in nodes]
        check_names(names)
        index = {name: number for number, name in enumerate(names)}

        def numbered(edges: Iterable[tuple[str, str]]) -> list[int]:
            return [index.setdefault(str(end), len(index)) for a, b in edges for end in (a, b)]

        arrows = numbered(_edges("directed", directed, ("a", "b")))
        lines = numbered(_edges("undirected", undirected, ("a", "b")))
        marks = []
        for a, symbol, b in _edges("marked", marked, ("a", "<->", "b")):
            if symbol not in (*SYMBOLS, *_TURNED):
                raise GraphError(f"A marked edge is one of {listing(SYMBOLS)}, not {shown(str(symbol))}.")
            first, second = numbered([(a, b)])
            marks.append((first, symbol, second))
        latent = known_names(hidden, index)
        checked = Graph.checked(list(index), arrows, lines, hidden=latent, marks=marks)
        _fill(self, vars(checked) | {"declares_order": bool(names)})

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
        hidden: Iterable[str] = (),
        marks: Iterable[Marked] = (),
        declared_kind: str = "",
    ) -> Graph:
        """A graph from numbered edges that are known to be valid. Repeated edges count once.

        ``hidden`` holds names, of which those that are not among the nodes are ignored.
        """
        size = len(nodes)
        arrows, kept = _sorted(_pairs(arrows), size)
        lines = _pairs(lines)
        lines = _sorted(np.sort(lines, axis=1), size)[0] if len(lines) else _NO_PAIRS
        return made(
            cls,
            nodes=tuple(nodes),
            arrows=arrows,
            lines=lines,
            weights=None if weights is None else weights[kept],
            named=named,
            notes=as_notes(notes),
            hidden=in_order(hidden, nodes),
            marks=tuple(sorted(set(map(_normal, marks)))) if marks else (),
            declared_kind=declared_kind,
        )

    @classmethod
    def checked(cls, nodes: Sequence[str], arrows: ArrayLike, lines: ArrayLike, **options: Any) -> Graph:
        """Like :meth:`build`, but it checks names and edges, for input from outside."""
        check_names(nodes)
        graph = cls.build(nodes, arrows, lines, **options)
        edges = np.sort(np.concatenate([graph.arrows, graph.lines]), axis=1)
        if graph.marks:
            with_arrow = set(map(tuple, edges[: len(graph.arrows)].tolist()))
            others = [(a, b) for a, symbol, b in graph.marks if symbol != "<->" or (a, b) not in with_arrow]
            edges = np.concatenate([edges, np.sort(_pairs(others), axis=1)])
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
        if self.marks:
            edges += f", {len(self.marks)} marked"
        hidden = f" ({len(self.hidden)} hidden)" if self.hidden else ""
        return f"<Graph: {counted(self.size, 'node')}{hidden}, {edges}>"

    @cached_property
    def _content(self) -> tuple[frozenset[Any], ...]:
        marked = (
            (symbol, frozenset((a, b)) if symbol in ("<->", "o-o") else (a, b))
            for a, symbol, b in self.marked
        )
        parts = self.nodes, self.directed, map(frozenset, self.undirected), self.hidden, marked
        return tuple(frozenset(part) for part in parts)

    @property
    def directed(self) -> tuple[tuple[str, str], ...]:
        """The directed edges, as (cause, effect)."""
        return tuple((self.nodes[a], self.nodes[b]) for a, b in self.arrows.tolist())

    @property
    def undirected(self) -> tuple[tuple[str, str], ...]:
        """The undirected edges, each once."""
        return tuple((self.nodes[a], self.nodes[b]) for a, b in self.lines.tolist())

    @property
    def marked(self) -> tuple[tuple[str, str, str], ...]:
        """Edges with two arrowheads or a circle, as ("x", "<->", "y") and ("a", "o->", "b")."""
        return tuple((self.nodes[a], symbol, self.nodes[b]) for a, symbol, b in self.marks)

    @property
    def has_circles(self) -> bool:
        return any(symbol != "<->" for _, symbol, _ in self.marks)

    def _check_unmarked(self, holder: str) -> None:
        if self.marks:
            raise GraphError(
                f"{holder} cannot hold edges with two arrowheads or a circle. They are in the graph's "
                "“marked”. format_graph writes them as arrows, edge-list, dot, dagitty, tetrad and graphml."
            )

    def to_numpy(self) -> NDArray[np.int8]:
        """Give the adjacency matrix, with hidden nodes.

        Returns
        -------
        numpy.ndarray
            ``m[i, j]`` is 1 for ``i -> j``, in the order of ``nodes``. ``i -- j`` sets both cells.

        Examples
        --------
        >>> Graph("abc", [("b", "c")], [("a", "b")]).to_numpy().tolist()
        [[0, 1, 0], [1, 0, 1], [0, 0, 0]]
        """
        self._check_unmarked("An adjacency matrix")
        matrix = np.zeros((self.size, self.size), dtype=np.int8)
        matrix[self.cells[:, 0], self.cells[:, 1]] = 1
        return matrix

    def to_networkx(self) -> nx.DiGraph:
        """Give the graph to networkx.

        Returns
        -------
        networkx.DiGraph
            It has each undirected edge in both directions. Hidden nodes have the attribute ``latent``.

        Examples
        --------
        >>> list(Graph(undirected=[("a", "b")]).to_networkx().edges)
        [('a', 'b'), ('b', 'a')]
        """
        import networkx as nx

        self._check_unmarked("A DiGraph")
        graph = nx.DiGraph()
        graph.add_nodes_from(self.nodes)
        graph.add_nodes_from(self.hidden, latent=True)
        graph.add_edges_from(self.names(cell) for cell in self.cells.tolist())
        return graph

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def edge_count(self) -> int:
        return len(self.arrows) + len(self.lines) + len(self.marks)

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
        marked = _pairs([(a, b) for a, _, b in self.marks])
        both = np.concatenate([self.cells, self.arrows[:, ::-1], marked, marked[:, ::-1]])
        return pack(both[:, 0], both[:, 1], self.size, self.size)

    @cached_property
    def order(self) -> list[int]:
        """The nodes with parents before children. Those on or below a directed cycle are missing."""
        return causal_order(np.bincount(self.arrows[:, 1], minlength=self.size).tolist(), self.children)

    @property
    def is_acyclic(self) -> bool:
        return len(self.order) == self.size

    @property
    def is_dag(self) -> bool:
        return not len(self.lines) and not self.marks and self.is_acyclic


def made(kind: type[Graph], **fields: object) -> Graph:
    """A graph of that class with these fields, which are not checked."""
    return _fill(object.__new__(kind), fields)


def changed(graph: Graph, kind: type[Graph] | None = None, **fields: object) -> Graph:
    """A copy with other values in fields that leave the edges alone. What was derived from those stays."""
    state = vars(graph) | fields
    state.pop("_content", None)
    return _fill(object.__new__(kind or type(graph)), state)


def kept_with_graph(derive: Callable[[Graph], list[int]]) -> Callable[[Graph], list[int]]:
    """Makes a function work out its bit sets once for each graph, and keep them under its own name."""
    name = derive.__name__

    @wraps(derive)
    def kept(graph: Graph) -> list[int]:
        state: dict[str, list[int]] = vars(graph)
        if name not in state:
            state[name] = derive(graph)
        return state[name]

    return kept


def _fill(graph: Graph, fields: Mapping[str, object]) -> Graph:
    vars(graph).update(fields)
    return graph


def causal_order(waiting: list[int], children: list[list[int]]) -> list[int]:
    """Kahn's order of the nodes. ``waiting`` has each node's number of parents, and is used up."""
    order = [node for node, count in enumerate(waiting) if not count]
    for node in order:
        for child in children[node]:
            waiting[child] -= 1
            if not waiting[child]:
                order.append(child)
    return order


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


def given_names(hidden: object) -> list[str]:
    """The names of nodes to hide, as a user gave them. A lone string or number is one name."""
    if isinstance(hidden, Iterable) and not isinstance(hidden, str):
        return [str(name) for name in hidden]
    return [] if hidden is None else [str(hidden)]


def known_names(hidden: Iterable[str], nodes: Container[str]) -> list[str]:
    """The names of nodes to hide, checked against the nodes that there are."""
    names = given_names(hidden)
    if unknown := [shown(name) for name in names if name not in nodes]:
        raise GraphError(f"Cannot hide {listing(unknown)}: there is no such node.")
    return names


def in_order(names: Iterable[str], nodes: Sequence[str]) -> tuple[str, ...]:
    """Those of the names that are nodes, in the order of the nodes."""
    wanted = set(names)
    return tuple(node for node in nodes if node in wanted) if wanted else ()


def _edges(argument: str, edges: Any, example: tuple[str, ...]) -> Iterator[tuple[Any, ...]]:
    """The edges that a user gave, each as long as the example."""
    for edge in edges if np.iterable(edges) else [edges]:
        try:
            parts = tuple(edge)
        except TypeError:
            parts = ()
        if len(parts) != len(example):
            raise GraphError(
                f"{argument} is a list of edges such as {[example]}, and {shown(repr(edge))} is not one."
            )
        yield parts


def _normal(edge: Marked) -> Marked:
    """The edge as ``Graph.marks`` holds it."""
    a, symbol, b = edge
    if symbol in _TURNED or (symbol in ("<->", "o-o") and a > b):
        return int(b), _TURNED.get(symbol, symbol), int(a)
    return int(a), symbol, int(b)


def _pairs(edges: ArrayLike) -> Pairs:
    return np.asarray(edges, dtype=np.intp).reshape(-1, 2)


def _sorted(pairs: Pairs, size: int) -> tuple[Pairs, NDArray[np.intp]]:
    """The pairs sorted, each once, and where each of them stood before."""
    keys = pairs[:, 0] * size + pairs[:, 1]
    is_sorted = not np.count_nonzero(keys[1:] <= keys[:-1])
    kept = np.arange(len(keys)) if is_sorted else np.unique(keys, return_index=True)[1]
    pairs = pairs.take(kept, axis=0)
    pairs.flags.writeable = False
    return pairs, kept


def _grouped(keys: NDArray[np.intp], values: NDArray[np.intp], size: int) -> list[list[int]]:
    """For each number below ``size``, the values that have it as their key."""
    if len(keys) <= FEW_PAIRS:
        groups: list[list[int]] = [[] for _ in range(size)]
        for key, value in zip(keys.tolist(), values.tolist()):
            groups[key].append(value)
        return groups
    # Node numbers fit 16 bits, for which NumPy's stable sort is a radix sort.
    flat = values[np.argsort(keys.astype(np.uint16), kind="stable")].tolist()
    ends = np.cumsum(np.bincount(keys, minlength=size)).tolist()
    return [flat[start:end] for start, end in zip([0, *ends], ends)]
