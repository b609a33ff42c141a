"""What the button beside a warning does to the workspace."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import SIDES, Side, Workspace, with_matched, with_sources, without_notes
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import renamed, with_nodes
from sidviz.graph.matching.nodes import Matched, NoCommonNames, match_nodes
from sidviz.graph.notes import Note, as_notes, assumed
from sidviz.graph.phrases import joined, listing


def label_of(workspace: Workspace, side: Side, remedy: Mapping[str, Any]) -> str:
    """The words on a remedy's button. Empty if the board cannot apply it."""
    if "direction" in remedy:
        return f"Transpose the {side}"
    if isinstance(pairs := remedy.get("match"), Mapping):
        return "Pair these names" if _unjoined(workspace, pairs) else ""
    if "accepted" in remedy.get("columns", ()):
        return "Keep the accepted edges" if workspace.source(side) else ""
    choice = next((name for name in ("threshold", "coding") if name in remedy), None)
    return f"Use this {choice}" if choice and workspace.source(side) else ""


def remedied(workspace: Workspace, side: Side, remedy: Mapping[str, Any]) -> Workspace:
    """The workspace after a note's remedy has been applied to one side."""
    if not label_of(workspace, side, remedy):
        raise GraphError("The graphs have changed since that was offered.")
    if "match" in remedy:
        return _paired(workspace, _unjoined(workspace, remedy["match"]))
    sources = {each: source for each in SIDES if (source := workspace.source(each))}
    if "direction" in remedy:
        if side in sources:
            sources[side] = sources[side].transposed()
        return with_sources(_transposed(workspace, side), sources)
    sources[side] = sources[side].choosing(**remedy)
    return with_sources(_read_again(workspace, side, sources[side]), sources)


def _transposed(workspace: Workspace, side: Side) -> Workspace:
    graph = workspace.graph(side)
    same: dict[str, Any] = {name: getattr(graph, name) for name in ("weights", "named", "hidden", "marks")}
    turned = Graph.build(graph.nodes, graph.arrows[:, ::-1], graph.lines, **same)
    notes = [note for note in as_notes(workspace.notes) if note.kind != "transposed"]
    notes = [note for note in notes if (note.kind, note.side) != ("direction", side)]
    notes.append(assumed("turned", f"The {side} was transposed."))
    truth, estimate = (turned if each == side else workspace.graph(each) for each in SIDES)
    return replace(workspace, truth=truth, estimate=estimate, notes=tuple(notes))


def _read_again(workspace: Workspace, side: Side, source: Source) -> Workspace:
    graph = source.graph_or_raise()
    true, estimate = (graph if each == side else without_notes(workspace.scored(each)) for each in SIDES)
    hidden = [name for name in workspace.truth.hidden if name in true.index]
    try:
        both = match_nodes(true, estimate, hidden=hidden)
    except NoCommonNames:  # Then that is how they were opened.
        both = match_nodes(true, estimate, "position")
    kept: list[Note] = [note for note in as_notes(workspace.notes) if note.side not in ("", side)]
    changed = with_matched(workspace, both, notes=(*kept, source.note.about(side)))
    return replace(changed, titles=workspace.titles, estimate_kind=workspace.estimate_kind)


def _unjoined(workspace: Workspace, pairs: Mapping[str, str]) -> dict[str, str]:
    """The pairs of names that are still two nodes, each with edges in its own graph only."""

    def is_isolated(graph: Graph, name: str) -> bool:
        return name in graph.index and not graph.adjacent_masks[graph.index[name]]

    truth, estimate = workspace.truth, workspace.observed_estimate
    return {a: b for a, b in pairs.items() if is_isolated(truth, a) and is_isolated(estimate, b)}


def _paired(workspace: Workspace, pairs: dict[str, str]) -> Workspace:
    """Makes one node of each pair: a name in the estimate, and the truth's name for it."""
    estimate, ours = workspace.observed_estimate, set(pairs.values())
    estimate = with_nodes(estimate, [name for name in estimate.nodes if name not in ours])
    estimate = renamed(estimate, [pairs.get(name, name) for name in estimate.nodes])
    truth = with_nodes(workspace.truth, [name for name in workspace.nodes if name not in pairs])
    lacking = tuple(name for name in workspace.lacking if name not in ours)
    outdated = ("unpaired-names", "missing-from-truth", "missing-from-estimate")
    notes = [note for note in as_notes(workspace.notes) if note.kind not in outdated]
    names = listing(joined("=", pair) for pair in pairs.items())
    notes.append(assumed("paired", f"Paired as asked: {names}."))
    both = Matched(without_notes(truth), without_notes(estimate), only_true=lacking)
    changed = with_matched(workspace, both, notes=tuple(notes), from_matrix=workspace.from_matrix)
    return replace(changed, titles=workspace.titles, estimate_kind=workspace.estimate_kind)
