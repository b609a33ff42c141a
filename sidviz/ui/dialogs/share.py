"""The dialog for the link, the workspace file and the exports."""

from collections.abc import Callable

import streamlit as st

from sidviz.board import storage
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import Workspace
from sidviz.graph import GraphError
from sidviz.ui.common.widgets import say
from sidviz.ui.dialogs import export, link
from sidviz.ui.dialogs.pictures import file_name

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
            elif (snapshot := session.snapshot()).concealing:
                say("These would give the answer away. Reveal it first.", "info")
            else:
                _EXPORTS[chosen](snapshot)
        except GraphError as error:
            say(str(error), "warning")


@st.dialog("For the class")
def show_code(session: Session) -> None:
    workspace, focus = session.shared()
    if packed := storage.to_link(workspace, focus):
        say(_what_opens(focus))
        link.show_code(link.show_text(f"?w={packed}"))


def _workspace(session: Session) -> None:
    workspace, focus = session.shared()
    if packed := storage.to_link(workspace, focus):
        say(_what_opens(focus))
        address = link.show_text(f"?w={packed}")
        code, files = st.columns(2, gap="medium")
        with code:
            advice = "A lesson in several parts has shorter links." if focus.lesson else ""
            link.show_code(address, advice)
    else:
        subject = "This lesson is" if focus.lesson else "These graphs are"
        say(f"{subject} too big for a link. To share your work, or to close this tab, save it.", "warning")
        files = st.container()
    with files:
        say("The same as a file, to keep or to open in sidviz elsewhere.")
        _save_button(lambda: (workspace, focus), "Save workspace", "save")
        export.show_page(session)
        _open_saved(session)


def _what_opens(focus: Focus) -> str:
    if focus.lesson:
        return "This link opens your lesson at its first step, with no question answered."
    if focus.question:
        return "This link opens both graphs with the question, unanswered."
    return "This link holds both graphs, their positions, the view and the selected pair."


def _open_saved(session: Session) -> None:
    if upload := st.file_uploader("Open a saved workspace or page", key="workspace-file"):
        try:
            session.open_saved(storage.all_from(upload.getvalue()))
        except GraphError as error:
            say(str(error), "error")
        else:
            st.rerun()


def save_button(session: Session, label: str, key: str) -> None:
    """A button that saves the work.

    For keeping the work as it stands: what is handed out omits graphs that are not yet a lesson's step.
    """
    _save_button(lambda: (session.workspace, session.focus), label, key)


def _save_button(work: Callable[[], tuple[Workspace, Focus]], label: str, key: str) -> None:
    st.download_button(
        label,
        lambda: storage.to_json(*work()),
        file_name(work()[0], "sidviz-workspace.json"),
        "application/json",
        key=key,
        icon=":material/download:",
        on_click="ignore",
    )
