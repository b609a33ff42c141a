"""The dialog for the link, the workspace file and the exports."""

from collections.abc import Callable

import streamlit as st

from sidviz.board import storage
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import Workspace
from sidviz.ui.common.widgets import download, one_of, refusals, say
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
    chosen = one_of("What to save", [_WORKSPACE, *_EXPORTS], on_change=export.end_work, width="stretch")
    with st.container(key=f"share-{chosen}"), refusals("warning"):
        if chosen == _WORKSPACE:
            _workspace(session)
        elif (snapshot := session.snapshot()).concealing:
            say("These would give the answer away. Reveal it first.", "info")
        else:
            _EXPORTS[chosen](snapshot)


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
        if upload := st.file_uploader("Open a saved workspace or page", key="workspace-file"):
            with refusals("error"):
                session.open_saved(storage.all_from(upload.getvalue()))
                st.rerun()


def _what_opens(focus: Focus) -> str:
    if focus.lesson:
        return "This link opens your lesson at its first step, with no question answered."
    if focus.question:
        return "This link opens both graphs with the question, unanswered."
    return "This link holds both graphs, their positions, the view and the selected pair."


def save_button(session: Session, label: str, key: str) -> None:
    """A button that saves the work as it stands, with any graphs that are not yet a step of the lesson."""
    _save_button(lambda: (session.workspace, session.focus), label, key)


def _save_button(work: Callable[[], tuple[Workspace, Focus]], label: str, key: str) -> None:
    name, icon = file_name(work()[0], "sidviz-workspace.json"), ":material/download:"
    download(label, lambda: storage.to_json(*work()), name, mime="application/json", key=key, icon=icon)
