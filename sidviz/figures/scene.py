"""What a drawing of a graph shows, apart from how it is drawn (on the board's canvas, or as SVG)."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sidviz.figures.layout import Point, bends, drawable, layered, skeleton
from sidviz.figures.marks import Marks
from sidviz.graph import Graph
from sidviz.graph.edit import Mark, edge_marks, with_nodes
from sidviz.metrics.comparison import Comparison

Pair = tuple[int, int]

_TWIN_BEND = 0.2


@dataclass(frozen=True)
class Node:
    name: str
    x: float
    y: float
    role: str = ""
    """``intervention``, ``target`` or nothing."""
    adjusted: bool = False
    faded: bool = False


@dataclass(frozen=True)
class Edge:
    a: int
    b: int
    mark: Mark
    style: str
    bend: float
    halo: str = ""
    faded: bool = False


@dataclass(frozen=True)
class Scene:
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    def marked(self, marks: Marks | None) -> "Scene":
        if marks is None:
            return self
        roles, adjusted, lit = dict(marks.roles), set(marks.adjusted), set(marks.lit)
        halos = {frozenset((a, b)): halo for a, b, halo in marks.halos}
        nodes = tuple(
            Node(n.name, n.x, n.y, roles.get(n.name, ""), n.name in adjusted, bool(lit) and n.name not in lit)
            for n in self.nodes
        )
        edges = []
        for edge in self.edges:
            halo = halos.get(frozenset((nodes[edge.a].name, nodes[edge.b].name)), edge.halo)
            is_spared = halo or (marks.spares_mistakes and edge.style != "same")
            edges.append(replace(edge, halo=halo, faded=bool(lit) and not is_spared))
        return Scene(nodes, tuple(edges))


def overlaid(truth: Scene, estimate: Scene) -> Scene:
    """The estimate, and beside its edges those of the truth that it lacks or has otherwise."""
    banded = {(edge.a, edge.b): edge for edge in truth.edges if edge.style == "same" and edge.halo}
    edges = [banded.get((edge.a, edge.b), edge) for edge in estimate.edges]
    for edge in truth.edges:
        if edge.style == "missing":
            edges.append(edge)
        elif edge.style != "same":
            aside = -_TWIN_BEND if edge.bend < 0 else _TWIN_BEND
            edges.append(replace(edge, style="missing", bend=edge.bend + aside))
    nodes = (replace(a, faded=a.faded and b.faded) for a, b in zip(truth.nodes, estimate.nodes))
    return Scene(tuple(nodes), tuple(edges))


class Stage:
    """The graphs of one comparison in shared positions.

    ``part`` names the nodes to draw, if not all. ``among`` leaves out the edges of all other nodes.
    """

    def __init__(
        self,
        c: Comparison,
        positions: Sequence[Point] | None = None,
        part: Sequence[str] | None = None,
        among: Sequence[str] | None = None,
    ) -> None:
        self.key = uuid.uuid4().hex
        self.names = tuple(c.nodes if part is None else part)
        self._c, self._among = c, among
        self._true, self._estimate = self._cut(c.true), self._cut(c.estimate)
        self.positions = tuple(layered(self._true, self._estimate) if positions is None else positions)
        self._nodes = tuple(Node(name, *point) for name, point in zip(self.names, self.positions))
        self._bends = {}
        if drawable(self._true, self._estimate):
            self._bends = bends(self.names, self.positions, skeleton(self._true, self._estimate))

    @cached_property
    def scenes(self) -> dict[str, Scene]:
        """``truth`` and ``estimate`` and, if SID is a range that DAGs attain, ``best`` and ``worst``."""
        c, true, estimate = self._c, edge_marks(self._true), edge_marks(self._estimate)
        scenes = {
            "truth": self._scene(true, _against(estimate, "missing"), c.true_structure.flawed_edges),
            "estimate": self._scene(estimate, _against(true, "extra"), c.estimate_structure.flawed_edges),
        }
        if c.is_range and c.best and c.worst:
            best, worst = edge_marks(self._cut(c.best)), edge_marks(self._cut(c.worst))

            def choice(pair: Pair, _: Mark) -> str:
                if estimate[pair] != "--":
                    return "fixed"
                return "chosen" if best[pair] == worst[pair] else "differs"

            scenes |= {"best": self._scene(best, choice), "worst": self._scene(worst, choice)}
        return scenes

    def _cut(self, graph: Graph) -> Graph:
        return with_nodes(graph if self._among is None else with_nodes(graph, self._among), self.names)

    def _scene(
        self, marks: dict[Pair, Mark], style: Callable[[Pair, Mark], str], flawed: Sequence[Pair] = ()
    ) -> Scene:
        place = self._true.index
        ends = ([place.get(name, -1) for name in self._c.true.names(edge)] for edge in flawed)
        flaws = {(min(pair), max(pair)) for pair in ends}
        edges = (
            Edge(*pair, mark, style(pair, mark), self._bends.get(pair, 0.0), "flaw" if pair in flaws else "")
            for pair, mark in marks.items()
        )
        return Scene(self._nodes, tuple(edges))


def _against(others: dict[Pair, Mark], alone: str) -> Callable[[Pair, Mark], str]:
    def style(pair: Pair, mark: Mark) -> str:
        if pair not in others:
            return alone
        if others[pair] == mark:
            return "same"
        return "other" if "--" in (mark, others[pair]) else "reversed"

    return style
