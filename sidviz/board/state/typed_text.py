"""What the text boxes do to a workspace."""

from dataclasses import replace
from itertools import compress
from typing import Literal

from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import SIDES, Side, Workspace, with_matched, with_sources, without_notes
from sidviz.formats.common.found import OtherEdges
from sidviz.formats.reading import Reading
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_nodes
from sidviz.graph.matching.nodes import match_nodes

TextMatch = Literal["name", "position", "clear"]
"""How nodes are matched. ``clear`` empties the graph that has no text."""


def apply_text(workspace: Workspace, texts: dict[Side, str], match: TextMatch, shape: float) -> Workspace:
    """Replaces one or both graphs by typed or pasted text."""
    staying = [side for side in SIDES if side not in texts and match != "clear"]
    known = workspace.graph(staying[0]).nodes if staying else ()
    graphs, sources = dict.fromkeys(SIDES, Graph()), dict[Side, Source]()
    for side, text in texts.items():
        sources[side], graphs[side] = _read(side, text, known)
        known = graphs[side].nodes
    for side in staying:
        graphs[side] = _beside(workspace.scored(side), graphs[next(iter(texts))], match)
    both = match_nodes(graphs["truth"], graphs["estimate"], "position" if match == "position" else "name")
    rank = {name: place for place, name in enumerate(workspace.nodes)}
    nodes = sorted(both.true.nodes, key=lambda name: (name in both.true.hidden, rank.get(name, len(rank))))
    changed = with_matched(workspace, replace(both, true=with_nodes(both.true, nodes)), shape=shape)
    first, second = ("" if side in texts else title for side, title in zip(SIDES, workspace.titles))
    # The estimate's text says if it is a MAG or a PAG, but cannot say that it is an ADMG.
    may_be_admg = both.estimate.marks and not both.estimate.declared_kind
    keeps_kind = "estimate" in staying or (workspace.estimate_kind == "admg" and may_be_admg)
    kind = workspace.estimate_kind if keeps_kind else None
    return with_sources(replace(changed, titles=(first, second), estimate_kind=kind), sources)


def _read(side: Side, text: str, known: tuple[str, ...]) -> tuple[Source, Graph]:
    """The text of one box as a source, and its graph. ``known`` has the names in the other graph."""
    is_blank = all(line.lstrip()[:1] in "#" or line.lstrip()[:2] == "//" for line in text.splitlines())
    source = Source("the text", text, Reading("arrows" if is_blank else None), known)
    if isinstance(source.graph, GraphError):
        hint = " “Open files” offers that choice." if isinstance(source.graph, OtherEdges) else ""
        raise GraphError(f"{side.capitalize()}: {source.graph}{hint}")
    return source, source.graph


def _beside(graph: Graph, typed: Graph, match: TextMatch) -> Graph:
    """The graph that has no text. The text says which nodes exist, so only those with an edge must stay."""
    if match == "position" or not typed.named:
        return without_notes(graph)
    listed = set(typed.nodes).difference(typed.hidden)
    kept = {*listed, *graph.hidden, *compress(graph.nodes, graph.adjacent_masks)}
    return without_notes(with_nodes(graph, [name for name in graph.nodes if name in kept]))
