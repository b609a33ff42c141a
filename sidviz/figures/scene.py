"""What a drawing of a graph shows, apart from how it is drawn (on the board's canvas, or as SVG)."""

import uuid
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from sidviz.figures.layout import drawable, layered, outline
from sidviz.figures.layout.geometry import Point, bends, labels, skeleton
from sidviz.figures.marks import Marks
from sidviz.graph import Graph
from sidviz.graph.edit import Mark, marks_by_pair, with_nodes
from sidviz.metrics.result import Result

Pair = tuple[int, int]
_Joins = dict[Pair, list[Mark]]
_Styler = Callable[[Pair, Mark], str]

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
    hidden: bool = False
    label: str = ""
    """The name as it is shown, if not in full."""


@dataclass(frozen=True)
class DrawnEdge:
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
    edges: tuple[DrawnEdge, ...]

    def marked(self, marks: Marks | None, *, spares_mistakes: bool = False) -> "Scene":
        """The scene with these marks. With ``spares_mistakes``, wrong edges never recede."""
        if marks is None:
            return self
        roles, adjusted, lit = dict(marks.roles), set(marks.adjusted), set(marks.lit)
        halos = {frozenset((a, b)): (halo, is_bidirected) for a, b, halo, is_bidirected in marks.halos}
        nodes = []
        for node in self.nodes:
            role, faded = roles.get(node.name, ""), bool(lit) and node.name not in lit
            nodes.append(replace(node, role=role, adjusted=node.name in adjusted, faded=faded))
        edges, per_pair = [], Counter((edge.a, edge.b) for edge in self.edges)
        for edge in self.edges:
            halo, is_bidirected = halos.get(frozenset((nodes[edge.a].name, nodes[edge.b].name)), ("", False))
            if not halo or (per_pair[edge.a, edge.b] > 1 and is_bidirected != (edge.mark == "<->")):
                halo = edge.halo
            is_spared = halo or (spares_mistakes and edge.style != "same")
            edges.append(replace(edge, halo=halo, faded=bool(lit) and not is_spared))
        return Scene(tuple(nodes), tuple(edges))


def overlaid(truth: Scene, estimate: Scene) -> Scene:
    """The estimate, and beside its edges those of the truth that it lacks or has otherwise."""
    banded = {(edge.a, edge.b, edge.mark): edge for edge in truth.edges if edge.halo}
    edges = [banded.get((edge.a, edge.b, edge.mark), edge) for edge in estimate.edges]
    marks, joined = {(e.a, e.b, e.mark) for e in estimate.edges}, {(e.a, e.b) for e in estimate.edges}
    for edge in truth.edges:
        if (edge.a, edge.b, edge.mark) not in marks:
            bend = _aside(edge.bend) if (edge.a, edge.b) in joined else edge.bend
            edges.append(replace(edge, style="missing", bend=bend))
    lit = {node.name for node in estimate.nodes if not node.faded}
    return Scene(tuple(replace(n, faded=n.faded and n.name not in lit) for n in truth.nodes), tuple(edges))


def _aside(bend: float) -> float:
    """The bend of a second edge between the same nodes."""
    return bend + (-_TWIN_BEND if bend < 0 else _TWIN_BEND)


class Stage:
    """The graphs of one comparison in shared positions.

    ``part`` names the nodes to draw, if not all. ``among`` leaves out the edges of all other nodes.
    """

    def __init__(
        self,
        result: Result,
        positions: Sequence[Point] | None = None,
        part: Sequence[str] | None = None,
        among: Sequence[str] | None = None,
    ) -> None:
        self.key = uuid.uuid4().hex
        self._result, self.among = result, among
        given = tuple(result.true.nodes if part is None else part)
        if positions is None:
            positions = layered(*outlines(result, given))
        # Hidden nodes come last, so that the estimate's scene can do without them.
        hidden = set(result.true.hidden)
        order = sorted(range(len(given)), key=lambda place: given[place] in hidden)
        self.names, self.positions = tuple(given[k] for k in order), tuple(positions[k] for k in order)
        label = dict(zip(result.true.nodes, labels(result.true.nodes)))
        placed = zip(self.names, self.positions)
        self._nodes = tuple(Node(n, *point, hidden=n in hidden, label=label[n]) for n, point in placed)
        self._true, self._estimate = self._cut(result.true), self._cut(result.estimate)
        self._bends = {}
        if drawable(self._true, self._estimate):
            edges = skeleton(outline(self._true), outline(self._estimate))
            self._bends = bends(self.names, self.positions, edges)

    @cached_property
    def scenes(self) -> dict[str, Scene]:
        """``truth`` and ``estimate`` and, if SID is a range that DAGs attain, ``best`` and ``worst``."""
        result, true, estimate = self._result, marks_by_pair(self._true), marks_by_pair(self._estimate)
        reference = true if result.reference is result.true else marks_by_pair(self._cut(result.reference))
        observed = tuple(node for node in self._nodes if not node.hidden)

        def in_truth(pair: Pair, mark: Mark) -> str:
            """The style of a true edge, judged in the graph that the estimate is compared with."""
            if pair not in reference:
                return "same"
            return _style(mark if mark in reference[pair] else reference[pair][0], pair, estimate, "missing")

        def in_estimate(pair: Pair, mark: Mark) -> str:
            return _style(mark, pair, reference, "extra")

        scenes = {
            "truth": self._scene(self._nodes, true, in_truth, result.true_structure.flawed_edges),
            "estimate": self._scene(observed, estimate, in_estimate, result.estimate_structure.flawed_edges),
        }
        if result.is_range and result.best and result.worst:
            best, worst = marks_by_pair(self._cut(result.best)), marks_by_pair(self._cut(result.worst))

            def choice(differing: str, pair: Pair, _: Mark) -> str:
                if estimate[pair] != ["--"]:
                    return "fixed"
                return "chosen" if best[pair] == worst[pair] else differing

            scenes["best"] = self._scene(observed, best, partial(choice, "cheaper"))
            scenes["worst"] = self._scene(observed, worst, partial(choice, "costlier"))
        return scenes

    def _cut(self, graph: Graph) -> Graph:
        return with_nodes(graph if self.among is None else with_nodes(graph, self.among), self.names)

    def _scene(
        self, nodes: tuple[Node, ...], joins: _Joins, style: _Styler, flawed: Sequence[Pair] = ()
    ) -> Scene:
        place = self._true.index
        ends = ([place.get(name, -1) for name in self._result.true.names(edge)] for edge in flawed)
        flaws = {(min(pair), max(pair)) for pair in ends}
        edges = []
        for pair, marks in joins.items():
            bend = self._bends.get(pair, 0.0)
            for mark in marks:
                own = _aside(_aside(bend)) if mark == "<->" and len(marks) > 1 else bend
                edges.append(DrawnEdge(*pair, mark, style(pair, mark), own, "flaw" if pair in flaws else ""))
        return Scene(nodes, tuple(edges))


def outlines(result: Result, part: Sequence[str]) -> tuple[Graph, Graph]:
    """Both graphs on these nodes, as a layout needs them."""
    return outline(with_nodes(result.true, part)), outline(with_nodes(result.estimate, part))


def _style(mark: Mark, pair: Pair, others: _Joins, alone: str) -> str:
    """The style of an edge beside the other graph's edges. It is ``alone`` if that graph has none there."""
    if pair not in others:
        return alone
    if mark in others[pair]:
        return "same"
    marks = {mark, *others[pair]}
    if marks in ({"--", "->"}, {"--", "<-"}):
        return "undirected" if (mark == "--") == (alone == "extra") else "directed"
    return "reversed" if {"->", "<-"} <= marks else "other"
