"""Files dropped on the truth or on the estimate."""

from collections.abc import Sequence
from dataclasses import replace

from sidviz.board import storage
from sidviz.board.state import workspace as edits
from sidviz.board.state.session import Session
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import SIDES, Side, Workspace
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import observed_nodes
from sidviz.graph.matching.nodes import match_nodes


def drop(session: Session, side: Side, files: Sequence[tuple[str, bytes]]) -> None:
    """Opens files that were dropped on a panel.

    The first file is for that side, and any others are further estimates.

    What can be read in only one way is opened at once. For the rest the session asks for the dialog.
    """
    if saved := next((content for _, content in files if storage.is_saved(content)), None):
        session.open_saved(storage.all_from(saved))
        return
    sources = [Source(name, content) for name, content in files]
    chosen: dict[Side, Source] = {side: sources[0]}
    estimates = sources if side == "estimate" else sources[1:]
    if estimates:
        chosen["estimate"] = estimates[0]
    notes: tuple[str, ...] = ()
    if len(estimates) > 1:
        for source in estimates:
            session.add_rival(source.name, source)
        notes = (f"All {len(estimates)} estimates went to “Would another method do better?”, below.",)
    if opened := _without_questions(session.workspace, chosen):
        session.load(replace(opened, notes=notes + opened.notes))
    else:
        session.wants_dialog = True
    session.sources = chosen


def _without_questions(workspace: Workspace, sources: dict[Side, Source]) -> Workspace | None:
    """The workspace with these files in it. None if the user has to say how to read or match them."""
    graphs = {side: edits.without_notes(workspace.scored(side)) for side in SIDES}
    titles, notes = dict(zip(graphs, workspace.titles)), list[str]()
    for side, source in sources.items():
        if not isinstance(source.graph, Graph) or (source.roles and not source.roles.sure):
            return None
        graphs[side], titles[side] = source.graph, source.name
        notes.append(source.note.about(side))
    if "estimate" not in sources and not set(graphs["truth"].nodes) >= set(graphs["estimate"].nodes):
        graphs["estimate"], titles["estimate"] = Graph(), ""  # A truth on other nodes is another problem.
        notes.append("The estimate starts with no edges. Drop one on its panel.")
    if not graphs["estimate"].size:
        true = graphs["truth"]
        graphs["estimate"] = Graph.build(observed_nodes(true), named=true.named)
    try:
        both = match_nodes(graphs["truth"], graphs["estimate"])
    except GraphError:
        return None
    if both.only_true and both.only_estimate:
        return None
    if "truth" in sources:
        opened = edits.from_matched(both, notes=tuple(notes))
    else:
        opened = edits.with_matched(workspace, both, notes=tuple(notes))
    return edits.with_sources(replace(opened, titles=(titles["truth"], titles["estimate"])), sources)
