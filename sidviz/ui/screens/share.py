"""The dialog for the link and the workspace file."""

import streamlit as st

from sidviz.board import storage
from sidviz.board.session import Session
from sidviz.graph import GraphError
from sidviz.ui.widgets import say


@st.dialog("Save and share", width="medium")
def show(session: Session) -> None:
    if link := storage.to_link(session.workspace, session.focus):
        say(
            "This link, the same as in the address bar, holds both graphs, their "
            "positions and the selected pair."
        )
        st.code(f"{st.context.url}?w={link}", language=None)
    else:
        say("These graphs are too big for a link. To share them, or to close this tab, save them.", "warning")
    save_button(session, "Save workspace", "save")
    if upload := st.file_uploader("Open a saved workspace", key="workspace-file"):
        try:
            session.load(*storage.from_json(upload.getvalue()))
        except GraphError as error:
            say(str(error), "error")
        else:
            st.rerun()


def save_button(session: Session, label: str, key: str) -> None:
    st.download_button(
        label,
        lambda: storage.to_json(session.workspace, session.focus),
        "sidviz-workspace.json",
        "application/json",
        key=key,
        icon=":material/download:",
        on_click="ignore",
    )
