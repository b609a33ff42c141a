"""What a drawing of a graph shows, apart from how it is drawn (pyvis in the app, SVG elsewhere)."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sidviz.figures.layout import Point, bends, layered, skeleton
from sidviz.graph import Graph
from sidviz.graph.edit import Mark, edge_marks, with_nodes
from sidviz.metrics.comparison import Comparison
from sidviz.metrics.explain import Explanation

Pair = tuple[int, int]

_PART_NODES = 40


@dataclass(frozen=True)
class Node:
    name: str
    x: float
    y: float
    role: str = ""
    """``intervention``, ``target`` or nothing."""
    adjusted: bool = False


@dataclass(frozen=True)
class Edge:
    a: int
    b: int
    mark: Mark
    style: str
    bend: float
    halo: str = ""


@dataclass(frozen=True)
class Scene:
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    def with_halo(self, halo: str, paths: Iterable[Sequence[str]]) -> "Scene":
        steps = {frozenset(step) for path in paths for step in itertools.pairwise(path)}
        edges = (
            replace(edge, halo=halo) if {self.nodes[edge.a].name, self.nodes[edge.b].name} in steps else edge
            for edge in self.edges
        )
        return Scene(self.nodes, tuple(edges))

    def with_pair(self, e: Explanation | None) -> "Scene":
        if e is None:
            return self
        roles = {e.intervention: "intervention", e.target: "target"}
        nodes = (
            replace(n, role=roles.get(n.name, ""), adjusted=n.name in e.adjustment_set) for n in self.nodes
        )
        return Scene(tuple(nodes), self.edges)


class Stage:
    """The graphs of one comparison in shared positions: all of their nodes, or only those in ``part``."""

    def __init__(
        self, c: Comparison, positions: Sequence[Point] | None = None, part: Sequence[str] | None = None
    ) -> None:
        self._c = c
        self.names = tuple(c.nodes if part is None else part)
        self._true, self._estimate = with_nodes(c.true, self.names), with_nodes(c.estimate, self.names)
        positions = layered(self._true, self._estimate) if positions is None else positions
        self._nodes = tuple(Node(name, *point) for name, point in zip(self.names, positions))
        self._bends = bends(self.names, positions, skeleton(self._true, self._estimate))

    def truth(self, e: Explanation | None = None, path: int = 0) -> Scene:
        scene = self._scenes[0].with_pair(e)
        if e and e.offences:
            scene = scene.with_halo("branch", e.offences[path].branches).with_halo("path", [e.paths[path]])
        return scene

    def estimate(self, e: Explanation | None = None) -> Scene:
        scene = self._scenes[1].with_pair(e)
        if e and self._c.adjustment == "parents" and not self._c.estimate_structure.flaw:
            scene = scene.with_halo("parent", [(parent, e.intervention) for parent in e.adjustment_set])
        return scene

    def extension(self, dag: Graph) -> Scene:
        """The best or the worst DAG, showing which of its arrows were a choice."""
        given = edge_marks(self._estimate)
        best, worst = (edge_marks(with_nodes(self._c.dag(view), self.names)) for view in ("best", "worst"))
        return self._scene(
            with_nodes(dag, self.names),
            lambda pair, _: (
                "fixed" if given[pair] != "--" else "chosen" if best[pair] == worst[pair] else "differs"
            ),
        )

    @cached_property
    def _scenes(self) -> list[Scene]:
        scenes = []
        for graph, other, alone, structure in (
            (self._true, self._estimate, "missing", self._c.true_structure),
            (self._estimate, self._true, "extra", self._c.estimate_structure),
        ):
            scene = self._scene(graph, _against(other, alone))
            scenes.append(scene.with_halo("flaw", map(self._c.true.names, structure.flawed_edges)))
        return scenes

    def _scene(self, graph: Graph, style: Callable[[Pair, Mark], str]) -> Scene:
        marks = edge_marks(graph).items()
        return Scene(
            self._nodes,
            tuple(Edge(*pair, mark, style(pair, mark), self._bends[pair]) for pair, mark in marks),
        )


def _against(other: Graph, alone: str) -> Callable[[Pair, Mark], str]:
    marks = edge_marks(other)

    def style(pair: Pair, mark: Mark) -> str:
        if pair not in marks:
            return alone
        return "same" if marks[pair] == mark else "other" if "--" in (mark, marks[pair]) else "reversed"

    return style


def part_for(c: Comparison, e: Explanation | None, path: int = 0) -> list[str]:
    """The nodes that concern one pair, most important first. Without a pair, those of a flaw."""
    names: list[str] = []
    if e:
        names += [e.intervention, e.target]
        if e.offences:
            names += [*e.paths[path], *(name for branch in e.offences[path].branches for name in branch)]
    for structure in (c.true_structure, c.estimate_structure):
        names += [c.nodes[node] for edge in structure.flawed_edges[:10] for node in edge]
    essential = len(set(names))
    if e:
        names += [*e.adjustment_set, *(e.valid_set or ())[:10]]
    return list(dict.fromkeys(names))[: min(150, max(_PART_NODES, essential))]
