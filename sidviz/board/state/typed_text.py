"""What the text boxes do to a workspace."""

from dataclasses import replace
from itertools import compress
from typing import Literal

from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import (
    SIDES,
    USUAL_SHAPE,
    Side,
    Workspace,
    with_matched,
    with_sources,
    without_notes,
)
from sidviz.formats.common.found import OtherEdges
from sidviz.formats.reading import Reading
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_nodes
from sidviz.graph.matching.nodes import Match, match_nodes


def apply_text(
    workspace: Workspace,
    texts: dict[Side, str],
    match: Literal["name", "position", "clear"],
    shape: float = USUAL_SHAPE,
) -> Workspace:
    """Replace one or both graphs by typed or pasted text. ``clear`` empties the graph that has no text."""
    typed: dict[Side, Graph] = {}
    sources: dict[Side, Source] = {}
    for side, text in texts.items():
        try:
            is_blank = all(
                line.lstrip()[:1] in "#" or line.lstrip()[:2] == "//" for line in text.splitlines()
            )
            other_side: Side = "estimate" if side == "truth" else "truth"
            known = typed[other_side].nodes if other_side in typed else ()
            if other_side not in texts and match != "clear":
                known = workspace.graph(other_side).nodes
            sources[side] = Source("the text", text, Reading("arrows" if is_blank else None), known)
            if isinstance(graph := sources[side].graph, GraphError):
                raise graph
            typed[side] = graph
        except GraphError as error:
            hint = " “Open files” offers that choice." if isinstance(error, OtherEdges) else ""
            raise GraphError(f"{side.capitalize()}: {error}{hint}") from None
    how: Match = "position" if match == "position" else "name"
    keep_all = match == "position" or not all(graph.named for graph in typed.values())
    for side in SIDES:
        if side not in typed:
            # The text says which nodes exist, so of the other graph only those with an edge must stay.
            given = next(iter(typed.values()))
            other = workspace.truth if side == "truth" else workspace.observed_estimate
            listed = set(given.nodes).difference(given.hidden)
            used = {*other.hidden, *compress(other.nodes, other.adjacent_masks)}
            kept = (
                other.nodes if keep_all else [name for name in other.nodes if name in used or name in listed]
            )
            typed[side] = Graph() if match == "clear" else without_notes(with_nodes(other, kept))
    both = match_nodes(typed["truth"], typed["estimate"], how)
    rank = {name: place for place, name in enumerate(workspace.nodes)}
    nodes = sorted(both.true.nodes, key=lambda name: (name in both.true.hidden, rank.get(name, len(rank))))
    both = replace(both, true=with_nodes(both.true, nodes))
    first, second = ("" if side in texts else title for side, title in zip(SIDES, workspace.titles))
    # The estimate's text says if it is a MAG or a PAG, but cannot say that it is an ADMG.
    is_still_admg = (
        workspace.estimate_kind == "admg" and both.estimate.marks and not both.estimate.declared_kind
    )
    kind = (
        workspace.estimate_kind if is_still_admg or ("estimate" not in texts and match != "clear") else None
    )
    return with_sources(
        replace(with_matched(workspace, both, shape=shape), titles=(first, second), estimate_kind=kind),
        sources,
    )
