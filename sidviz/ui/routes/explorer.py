"""The first screen: the board, and below it the closer looks."""

import streamlit as st

from sidviz.board.events import receive
from sidviz.board.state.session import Session
from sidviz.board.view.board import board_data
from sidviz.ui.below_board import tabs
from sidviz.ui.common import components, visitor
from sidviz.ui.common.widgets import abandon_work, progress_bar
from sidviz.ui.dialogs import files, gallery, share


def show(session: Session) -> None:
    has_link = visitor.update_address(session)
    presenting = st.session_state.get("presenting", False)
    dialog = None
    with st.container(key="actions", horizontal=True, vertical_alignment="center", width="content"):
        if st.button("Examples and lessons", icon=":material/school:"):
            dialog = gallery.show
        if not presenting and st.button("Open files", icon=":material/upload_file:"):
            dialog = files.show
        if not presenting and st.button("Save and share", icon=":material/link:"):
            dialog = share.show
        if not has_link:
            share.save_button(session, "Too big for a link: save", "save-large")
        st.toggle("Present", key="presenting", persist_state="session")
    _work(session, presenting, has_link)
    if session.wants_dialog:
        dialog, session.wants_dialog = files.show, False
    if dialog:
        dialog(session)


@st.fragment
def _work(session: Session, presenting: bool, had_link: bool) -> None:
    """A fragment, so that a click on the board does not make the browser rebuild the page around it."""
    log = components.board_log()
    was_asked = session.wants_dialog
    if log:
        receive(session, log)
    is_asked = session.wants_dialog and not was_asked
    with st.container(key="scoring"), progress_bar("Scoring") as progress:
        snapshot = session.snapshot(progress)
    held = log["held"] if log else {}
    page = {
        "scrolls": session.scrolls,
        "section": st.session_state.get("section"),
        "keeping": visitor.keeping(session, held.get("copy")),
    }
    components.board({"board": board_data(session, snapshot, held, presenting=presenting), **page})
    if visitor.update_address(session, for_edits_only=True) != had_link or is_asked:
        st.rerun()
    if presenting or snapshot.concealing:
        abandon_work()
    else:
        tabs.show(session, snapshot)
