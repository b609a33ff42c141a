"""Two graphs on shared nodes and positions. Every edit is a function that returns a new workspace."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Literal

from sidviz.board.state.distances import MAX_NODES, check_affordable
from sidviz.board.state.sources import Source
from sidviz.figures.layout import as_drawn, layered, outline
from sidviz.figures.layout.geometry import Point, half_width
from sidviz.formats.common.found import clean_name
from sidviz.graph import Graph, GraphError, edit
from sidviz.graph.annotations import Annotations
from sidviz.graph.classes.equivalence import to_cpdag
from sidviz.graph.classes.projections import to_admg, to_mag, to_pag
from sidviz.graph.core import check_size
from sidviz.graph.edit import Mark, with_nodes
from sidviz.graph.matching.nodes import Matched, match_nodes
from sidviz.graph.notes import as_notes, assumed
from sidviz.graph.phrases import isolated, listing, shown

Side = Literal["truth", "estimate"]
SIDES: tuple[Side, Side] = ("truth", "estimate")

USUAL_SHAPE = 1.0
"""A panel's width over its height, where the board has not said."""

_frames = count()
_PROJECTIONS = {"admg": to_admg, "mag": to_mag, "pag": to_pag}


@dataclass(frozen=True, eq=False)
class Workspace:
    """Two graphs on all nodes, with positions. Hidden nodes come last, and have no edges in the estimate."""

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
    estimate_kind: str | None = None
    """``admg``, ``mag`` or ``pag``, if the user has said how to read the estimate's marks."""
    lacking: tuple[str, ...] = ()
    """The nodes of the truth that the estimate did not mention when it came in."""
    titles: tuple[str, str] = ("", "")
    """Where the truth and the estimate came from, such as the names of their files."""
    readings: Mapping[Side, tuple[Source, Graph]] = field(default_factory=dict)
    """The text or file behind each graph, with the graph as it came onto the board."""
    annotations: Annotations = field(default_factory=Annotations)
    """What the graphs came with beside their edges. Its positions go when a node is moved."""

    def __post_init__(self) -> None:
        check_affordable(self.truth, self.estimate, self.estimate_kind)

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.truth.nodes

    @property
    def places(self) -> dict[str, Point]:
        """The positions by node."""
        return dict(zip(self.nodes, self.positions))

    @cached_property
    def observed_estimate(self) -> Graph:
        return with_nodes(self.estimate, self.nodes[: len(self.nodes) - len(self.truth.hidden)])

    @property
    def effect(self) -> tuple[str, str] | None:
        """The pair that the graphs came with as exposure and outcome."""
        return next(iter(self.annotations.effects(self.observed_estimate.index)), None)

    def graph(self, side: Side) -> Graph:
        return self.truth if side == "truth" else self.estimate

    def scored(self, side: Side) -> Graph:
        """The graph as it is scored: the truth with its hidden nodes, or the estimate without them."""
        return self.truth if side == "truth" else self.observed_estimate

    def source(self, side: Side) -> Source | None:
        """What the graph was read from, until it is edited."""
        source, graph = self.readings.get(side, (None, None))
        return source if graph is self.graph(side) else None


def with_sources(workspace: Workspace, sources: Mapping[Side, Source]) -> Workspace:
    """The workspace, remembering that its graphs have just been read from these sources."""
    readings = {side: (source, workspace.graph(side)) for side, source in sources.items()}
    from_matrix = any(source.has_direction for source in sources.values())
    return replace(workspace, readings=readings, from_matrix=from_matrix)


def from_matched(
    both: Matched, *, notes: tuple[str, ...] = (), from_matrix: bool = False, shape: float = USUAL_SHAPE
) -> Workspace:
    """New graphs, in their author's positions if those are legible, and else in a fresh layout."""
    check_size(both.true.size, MAX_NODES)
    workspace = _unplaced(both, notes, from_matrix, Annotations())
    given = workspace.annotations.positions
    if not given:
        return tidy(workspace, shape)
    if unplaced := [name for name in workspace.nodes if name not in given]:
        why = f"it gives none for {listing(unplaced)}"
    elif points := as_drawn(*_outlines(workspace), [given[name] for name in workspace.nodes], shape):
        return replace(workspace, positions=tuple(points))
    else:
        why = "its names would be too crowded to read"
    note = assumed("positions-unused", f"The model's positions are not used: {why}.")
    return replace(tidy(workspace, shape), annotations=workspace.annotations, notes=(*workspace.notes, note))


def _unplaced(both: Matched, notes: tuple[str, ...], from_matrix: bool, earlier: Annotations) -> Workspace:
    """The graphs without positions. What the truth has noted comes first, and ``earlier`` last."""
    given = both.true.annotations, both.estimate.annotations
    asking = next((each for each in given if each.exposures or each.outcomes), earlier)
    noted = replace(asking, positions=given[0].positions or given[1].positions or earlier.positions)
    notes = (*notes, *both.all_notes)
    if len(effects := noted.effects(both.estimate.index)) > 1:
        i, j = map(isolated, effects[0])
        first = f"Of the model's {len(effects)} pairs, {i} on {j} is first."
        notes += (assumed("several-effects", f"SID judges one exposure and one outcome at a time. {first}"),)
    truth = edit.with_annotations(both.true, Annotations())
    estimate = edit.with_annotations(with_nodes(both.estimate, truth.nodes), Annotations())
    return Workspace(
        truth, estimate, notes=notes, from_matrix=from_matrix, lacking=both.only_true, annotations=noted
    )


def from_graphs(truth: Graph, estimate: Graph, note: str = "") -> Workspace:
    """A workspace for two graphs that are matched by name."""
    return from_matched(match_nodes(truth, estimate), notes=(note,) if note else ())


def with_graph(workspace: Workspace, side: Side, graph: Graph) -> Workspace:
    """The workspace with another graph on one side. That graph may leave out the hidden nodes."""
    graph = with_nodes(graph, workspace.nodes) if graph.size < len(workspace.nodes) else graph
    if side == "truth":
        return replace(workspace, truth=graph, titles=(_edited(workspace.titles[0]), workspace.titles[1]))
    return replace(workspace, estimate=graph, titles=(workspace.titles[0], _edited(workspace.titles[1])))


def with_matched(
    workspace: Workspace,
    both: Matched,
    *,
    notes: tuple[str, ...] = (),
    from_matrix: bool = False,
    shape: float = USUAL_SHAPE,
) -> Workspace:
    """New graphs, in the old positions if most of the nodes are still there and the truth has none."""
    place = workspace.places
    new = [name for name in both.true.nodes if name not in place]
    brings_positions = both.true.annotations.positions not in ({}, workspace.annotations.positions)
    if 3 * len(new) > both.true.size or brings_positions:
        return from_matched(both, notes=notes, from_matrix=from_matrix, shape=shape)
    check_size(both.true.size, MAX_NODES)
    xs, ys = zip(*workspace.positions or [(0, 0)])
    x, y = min(xs), max(ys) + 90
    for name in new:
        place[name] = (x, y)
        x += 2 * half_width(name) + 50
        x, y = (min(xs), y + 90) if x > max(*xs, min(xs) + 300) else (x, y)
    positions = tuple(place[name] for name in both.true.nodes)
    frame = next(_frames) if new else workspace.frame
    unplaced = _unplaced(both, notes, from_matrix, workspace.annotations)
    return replace(unplaced, positions=positions, frame=frame)


def add_node(workspace: Workspace, name: str, x: float, y: float) -> Workspace:
    check_size(len(workspace.nodes) + 1, MAX_NODES)
    return _on_nodes(workspace, workspace.places | {_new_name(workspace, name): (round(x), round(y))})


def delete_node(workspace: Workspace, name: str) -> Workspace:
    return _without(workspace, {_known(workspace, name)})


def move_node(workspace: Workspace, name: str, x: float, y: float) -> Workspace:
    places = workspace.places | {_known(workspace, name): (round(x), round(y))}
    return _placed(workspace, tuple(places.values()))


def rename_node(workspace: Workspace, name: str, to: str) -> Workspace:
    at = workspace.truth.number(name)
    if clean_name(to) == name:
        return workspace
    nodes = (*workspace.nodes[:at], _new_name(workspace, to), *workspace.nodes[at + 1 :])
    truth, estimate = edit.renamed(workspace.truth, nodes), edit.renamed(workspace.estimate, nodes)
    annotations = workspace.annotations.renamed(dict(zip(workspace.nodes, nodes)))
    return replace(workspace, truth=truth, estimate=estimate, annotations=annotations)


def set_edge(workspace: Workspace, side: Side, a: str, b: str, mark: Mark, keep: Mark = "") -> Workspace:
    """Sets or removes the edge between two nodes.

    ``keep`` is a second edge between the two nodes: an arrow beside ↔, or ↔ beside an arrow.
    """
    graph = workspace.graph(side)
    if a == b:
        raise GraphError(f"Self-loop at {isolated(a)}: a node cannot cause itself.")
    if side == "estimate" and (hidden := [name for name in (a, b) if name in workspace.truth.hidden]):
        raise GraphError(f"{listing(hidden)} is hidden, so the estimate cannot have an edge there.")
    marks = [mark, keep] if {mark, keep} in ({"->", "<->"}, {"<-", "<->"}) else [mark or keep]
    return with_graph(workspace, side, edit.with_edges(graph, graph.number(a), graph.number(b), marks))


def set_hidden(workspace: Workspace, names: Sequence[str], hidden: bool) -> Workspace:
    """Hides nodes or shows them again. A node that becomes hidden loses its edges in the estimate."""
    chosen, before = {_known(workspace, name) for name in names}, set(workspace.truth.hidden)
    truth = edit.with_hidden(workspace.truth, before | chosen if hidden else before - chosen)
    estimate = with_nodes(workspace.estimate, edit.observed_nodes(truth))
    notes = tuple(note for note in as_notes(workspace.notes) if note.kind != "missing-from-estimate")
    reordered = _on_nodes(replace(workspace, truth=truth, estimate=estimate), workspace.places)
    return replace(reordered, titles=workspace.titles, notes=notes, lacking=())


def set_kind(workspace: Workspace, kind: str | None) -> Workspace:
    """Sets how the estimate's marks are read. Choosing the same again leaves it to the marks."""
    is_new = kind in _PROJECTIONS and kind != workspace.estimate_kind
    return replace(workspace, estimate_kind=kind if is_new else None)


def project(workspace: Workspace, side: Side, kind: str) -> Workspace:
    """Puts the truth's ADMG, MAG or PAG on one side."""
    graph = _PROJECTIONS[kind](workspace.truth)
    if side == "estimate":  # The workspace holds the kind, and can change it.
        return replace(with_graph(workspace, side, edit.with_kind(graph, "")), estimate_kind=kind)
    return with_graph(_without(workspace, set(workspace.truth.hidden)), side, graph)


def clear_edges(workspace: Workspace, side: Side) -> Workspace:
    return with_graph(workspace, side, Graph.build(workspace.nodes, hidden=workspace.graph(side).hidden))


def copy_truth(workspace: Workspace) -> Workspace:
    estimate = with_nodes(_as_estimate(workspace.truth), workspace.nodes)
    title, _ = workspace.titles
    return replace(workspace, estimate=estimate, estimate_kind=None, titles=(title, title))


def make_cpdag(workspace: Workspace, side: Side) -> Workspace:
    return with_graph(workspace, side, to_cpdag(workspace.scored(side)))


def swap(workspace: Workspace) -> Workspace:
    """Exchanges the graphs. Hidden nodes go, as the truth becomes its ADMG."""
    fresh = replace(workspace, example="", notes=(), lacking=(), estimate_kind=None)
    truth, estimate = workspace.observed_estimate, _as_estimate(workspace.truth)
    positions, titles = workspace.positions[: truth.size], workspace.titles[::-1]
    return replace(fresh, truth=truth, estimate=estimate, positions=positions, titles=titles)


def tidy(workspace: Workspace, shape: float = USUAL_SHAPE) -> Workspace:
    """A fresh layout for a panel of that shape."""
    positions = layered(*_outlines(workspace), min(4.0, max(0.5, shape)))
    return replace(_placed(workspace, tuple(positions)), frame=next(_frames))


def _outlines(workspace: Workspace) -> tuple[Graph, Graph]:
    return outline(workspace.truth), outline(workspace.estimate)


def _placed(workspace: Workspace, positions: tuple[Point, ...]) -> Workspace:
    """The workspace in positions of our own, which outdate those that its author gave."""
    return replace(workspace, positions=positions, annotations=replace(workspace.annotations, positions={}))


def annotated(workspace: Workspace, graph: Graph, pair: tuple[str, str] | None) -> Graph:
    """A graph of this workspace with its positions, and with its exposure and outcome or else the pair."""
    noted = workspace.annotations
    if not (noted.exposures or noted.outcomes) and pair:
        noted = replace(noted, exposures=pair[:1], outcomes=pair[1:])
    if not all(name in noted.positions for name in workspace.nodes):
        points = ((x / 100, y / 100) for x, y in workspace.positions)
        noted = replace(noted, positions=dict(zip(workspace.nodes, points)))
    return edit.with_annotations(graph, noted)


def without_notes(graph: Graph) -> Graph:
    """The graph without its notes, for one that stays while the other is replaced."""
    return edit.with_notes(graph, ())


def _as_estimate(truth: Graph) -> Graph:
    return to_admg(truth) if truth.hidden else truth


def _without(workspace: Workspace, names: set[str]) -> Workspace:
    places = {name: point for name, point in workspace.places.items() if name not in names}
    return _on_nodes(workspace, places) if names else workspace


def _on_nodes(workspace: Workspace, places: Mapping[str, Point]) -> Workspace:
    """Both graphs on exactly these nodes, with the hidden ones last, and both titled as edited."""
    hidden = set(workspace.truth.hidden)
    nodes = sorted(places, key=lambda name: name in hidden)
    truth, estimate = with_nodes(workspace.truth, nodes), with_nodes(workspace.estimate, nodes)
    positions = tuple(places[name] for name in nodes)
    titles = _edited(workspace.titles[0]), _edited(workspace.titles[1])
    return replace(workspace, truth=truth, estimate=estimate, positions=positions, titles=titles)


def _edited(title: str) -> str:
    return title and f"{title.removesuffix(' (edited)')} (edited)"


def _known(workspace: Workspace, name: str) -> str:
    """The name, or a GraphError if no node has it."""
    return workspace.nodes[workspace.truth.number(name)]


def _new_name(workspace: Workspace, name: str) -> str:
    name = clean_name(name)
    if not name:
        raise GraphError("A node needs a name.")
    if name in workspace.truth.index:
        raise GraphError(f"There is already a node called {shown(name)}.")
    return name
