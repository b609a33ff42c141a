"""Two graphs on shared nodes and positions. Every edit is a function that returns a new workspace."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from sidviz.figures.layout import Point, half_width, layered
from sidviz.formats.found import OtherEdges, clean_name
from sidviz.formats.reader import scan
from sidviz.graph import Graph, GraphError
from sidviz.graph.core import check_size
from sidviz.graph.edit import Mark, renamed, with_edge, with_nodes
from sidviz.graph.equivalence import to_cpdag
from sidviz.graph.matching import Match, Matched, match_nodes
from sidviz.graph.phrases import isolated, shown

MAX_NODES = 2000

Side = Literal["truth", "estimate"]
SIDES: tuple[Side, Side] = ("truth", "estimate")

_frames = count()


@dataclass(frozen=True, eq=False)
class Workspace:
    truth: Graph = field(default_factory=Graph)
    estimate: Graph = field(default_factory=Graph)
    positions: tuple[Point, ...] = ()
    example: str = ""
    """The example that this started from, if any."""
    notes: tuple[str, ...] = ()
    """How the graphs were read and matched."""
    from_matrix: bool = False
    """Whether a graph came from a matrix, whose direction may have been misjudged."""
    frame: int = field(default_factory=_frames.__next__)
    """Changes only when the canvases should fit the drawing anew."""
    titles: tuple[str, str] = ("", "")
    """Where the truth and the estimate came from, such as the names of their files."""

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.truth.nodes

    def graph(self, side: Side) -> Graph:
        return self.truth if side == "truth" else self.estimate


def from_matched(both: Matched, *, notes: tuple[str, ...] = (), from_matrix: bool = False) -> Workspace:
    check_size(both.true.size, MAX_NODES)
    positions = tuple(layered(both.true, both.estimate))
    return Workspace(both.true, both.estimate, positions, "", (*notes, *both.all_notes), from_matrix)


def from_graphs(truth: Graph, estimate: Graph, note: str = "") -> Workspace:
    return from_matched(match_nodes(truth, estimate), notes=(note,) if note else ())


def with_graph(w: Workspace, side: Side, graph: Graph) -> Workspace:
    if side == "truth":
        return replace(w, truth=graph, titles=(_edited(w.titles[0]), w.titles[1]))
    return replace(w, estimate=graph, titles=(w.titles[0], _edited(w.titles[1])))


def with_matched(
    w: Workspace, both: Matched, *, notes: tuple[str, ...] = (), from_matrix: bool = False
) -> Workspace:
    """New graphs, in the old positions if most of the nodes are still there."""
    place = dict(zip(w.nodes, w.positions))
    new = [name for name in both.true.nodes if name not in place]
    if 3 * len(new) > both.true.size:
        return from_matched(both, notes=notes, from_matrix=from_matrix)
    check_size(both.true.size, MAX_NODES)
    xs, ys = zip(*w.positions or [(0, 0)])
    x, y = min(xs), max(ys) + 90
    for name in new:
        place[name] = (x, y)
        x += 2 * half_width(name) + 50
        x, y = (min(xs), y + 90) if x > max(*xs, min(xs) + 300) else (x, y)
    positions = tuple(place[name] for name in both.true.nodes)
    frame = next(_frames) if new else w.frame
    return Workspace(both.true, both.estimate, positions, "", (*notes, *both.all_notes), from_matrix, frame)


def add_node(w: Workspace, name: str, x: float, y: float) -> Workspace:
    check_size(len(w.nodes) + 1, MAX_NODES)
    return _on_nodes(w, (*w.nodes, _new_name(w, name)), (*w.positions, (round(x), round(y))))


def delete_node(w: Workspace, name: str) -> Workspace:
    at = w.truth.number(name)
    return _on_nodes(w, w.nodes[:at] + w.nodes[at + 1 :], w.positions[:at] + w.positions[at + 1 :])


def move_node(w: Workspace, name: str, x: float, y: float) -> Workspace:
    at = w.truth.number(name)
    return replace(w, positions=(*w.positions[:at], (round(x), round(y)), *w.positions[at + 1 :]))


def rename_node(w: Workspace, name: str, to: str) -> Workspace:
    at = w.truth.number(name)
    if clean_name(to) == name:
        return w
    nodes = (*w.nodes[:at], _new_name(w, to), *w.nodes[at + 1 :])
    return replace(w, truth=renamed(w.truth, nodes), estimate=renamed(w.estimate, nodes))


def set_edge(w: Workspace, side: Side, a: str, b: str, mark: Mark) -> Workspace:
    graph = w.graph(side)
    if a == b:
        raise GraphError(f"Self-loop at {isolated(a)}: a node cannot cause itself.")
    return with_graph(w, side, with_edge(graph, graph.number(a), graph.number(b), mark))


def clear_edges(w: Workspace, side: Side) -> Workspace:
    return with_graph(w, side, Graph.build(w.nodes))


def copy_truth(w: Workspace) -> Workspace:
    return replace(w, estimate=w.truth, titles=(w.titles[0], w.titles[0]))


def make_cpdag(w: Workspace, side: Side) -> Workspace:
    return with_graph(w, side, to_cpdag(w.graph(side)))


def swap(w: Workspace) -> Workspace:
    return replace(w, truth=w.estimate, estimate=w.truth, example="", notes=(), titles=w.titles[::-1])


def tidy(w: Workspace) -> Workspace:
    return replace(w, positions=tuple(layered(w.truth, w.estimate)), frame=next(_frames))


def apply_text(
    w: Workspace, texts: dict[Side, str], match: Literal["name", "position", "clear"]
) -> Workspace:
    """Replace one or both graphs by typed or pasted text. ``clear`` empties the graph that has no text."""
    typed: dict[Side, Graph] = {}
    from_matrix = False
    for side, text in texts.items():
        try:
            is_blank = all(
                line.lstrip()[:1] in "#" or line.lstrip()[:2] == "//" for line in text.splitlines()
            )
            other_side: Side = "estimate" if side == "truth" else "truth"
            known = typed[other_side].nodes if other_side in typed else ()
            if other_side not in texts and match != "clear":
                known = w.graph(other_side).nodes
            found = scan(text, "arrows" if is_blank else None, limit=MAX_NODES, known=known)
            typed[side] = found.graph()
        except GraphError as error:
            hint = " “Open files” offers that choice." if isinstance(error, OtherEdges) else ""
            raise GraphError(f"{side.capitalize()}: {error}{hint}") from None
        from_matrix |= bool(found.direction)
    how: Match = "position" if match == "position" else "name"
    keep_all = match == "position" or not all(graph.named for graph in typed.values())
    for side in SIDES:
        if side not in typed:
            # The text says which nodes exist, so of the other graph only those with an edge must stay.
            other, listed = w.graph(side), next(iter(typed.values())).index
            used = set(other.names(other.cells.ravel().tolist()))
            kept = (
                other.nodes if keep_all else [name for name in other.nodes if name in used or name in listed]
            )
            typed[side] = Graph() if match == "clear" else without_notes(with_nodes(other, kept))
    both = match_nodes(typed["truth"], typed["estimate"], how)
    rank = {name: place for place, name in enumerate(w.nodes)}
    nodes = sorted(both.true.nodes, key=lambda name: rank.get(name, len(rank)))
    both = replace(both, true=with_nodes(both.true, nodes), estimate=with_nodes(both.estimate, nodes))
    first, second = ("" if side in texts else title for side, title in zip(SIDES, w.titles))
    return replace(with_matched(w, both, from_matrix=from_matrix), titles=(first, second))


def without_notes(graph: Graph) -> Graph:
    """For a graph that stays while the other is replaced: how it was read has been said."""
    return Graph.build(graph.nodes, graph.arrows, graph.lines, weights=graph.weights, named=graph.named)


def _on_nodes(w: Workspace, nodes: tuple[str, ...], positions: tuple[Point, ...]) -> Workspace:
    for side in SIDES:
        w = with_graph(w, side, with_nodes(w.graph(side), nodes))
    return replace(w, positions=positions)


def _edited(title: str) -> str:
    return title and f"{title.removesuffix(' (edited)')} (edited)"


def _new_name(w: Workspace, name: str) -> str:
    name = clean_name(name)
    if not name:
        raise GraphError("A node needs a name.")
    if name in w.truth.index:
        raise GraphError(f"There is already a node called {shown(name)}.")
    return name
