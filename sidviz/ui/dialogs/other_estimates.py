"""The list of several estimates, for what lies outside its own section."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from sidviz.board.state.session import Session
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import Workspace, with_matched, without_notes
from sidviz.graph import Graph, GraphError
from sidviz.graph.matching.nodes import match_nodes


def other_estimates(session: Session) -> list[Workspace]:
    """The estimates that are not on the board and can be read, each as the section last read it."""
    workspace, scored, others = session.workspace, st.session_state.get("rival-scores", {}), []
    match = st.session_state.get("rival-match", "name")
    for name, given in session.rivals.items():
        read = scored[name].read if name in scored and scored[name].given is given else given
        read = read.beside(workspace.truth) if isinstance(read, Source) else read
        graph, from_matrix = (read.graph, read.has_direction) if isinstance(read, Source) else (read, False)
        if isinstance(graph, Graph) and name != workspace.titles[1]:
            with suppress(GraphError):  # The section says why.
                both = match_nodes(without_notes(workspace.truth), graph, match)
                opened = with_matched(workspace, both, from_matrix=from_matrix)
                others.append(replace(opened, titles=(workspace.titles[0], name)))
    return others
