"""The dialog for the link, the workspace file and the exports."""

import streamlit as st

from sidviz.board import storage
from sidviz.board.session import Session
from sidviz.graph import GraphError
from sidviz.ui.pictures import file_name
from sidviz.ui.screens import export
from sidviz.ui.widgets import say

_WORKSPACE = "Link and workspace"
_EXPORTS = {
    "Pictures": export.show_pictures,
    "Report and tables": export.show_report,
    "Graph files": export.show_graphs,
}


@st.dialog("Save and share", width="large", on_dismiss=export.end_work)
def show(session: Session) -> None:
    chosen = st.segmented_control(
        "What to save",
        [_WORKSPACE, *_EXPORTS],
        default=_WORKSPACE,
        required=True,
        on_change=export.end_work,
        label_visibility="collapsed",
        width="stretch",
    )
    with st.container(key=f"share-{chosen}"):
        try:
            if chosen == _WORKSPACE:
                _workspace(session)
            else:
                _EXPORTS[chosen](session.snapshot())
        except GraphError as error:
            say(str(error), "warning")


def _workspace(session: Session) -> None:
    if link := storage.to_link(session.workspace, session.focus):
        say(
            "This link, the same as in the address bar, holds both graphs, their "
            "positions, the view and the selected pair."
        )
        st.code(f"{st.context.url}?w={link}", language=None)
    else:
        say("These graphs are too big for a link. To share them, or to close this tab, save them.", "warning")
    save_button(session, "Save workspace", "save")
    export.show_page(session)
    if upload := st.file_uploader("Open a saved workspace or page", key="workspace-file"):
        try:
            session.open_saved(storage.all_from(upload.getvalue()))
        except GraphError as error:
            say(str(error), "error")
        else:
            st.rerun()


def save_button(session: Session, label: str, key: str) -> None:
    st.download_button(
        label,
        lambda: storage.to_json(session.workspace, session.focus),
        file_name(session.workspace, "sidviz-workspace.json"),
        "application/json",
        key=key,
        icon=":material/download:",
        on_click="ignore",
    )
