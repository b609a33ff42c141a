"""The first screen: the board, and below it the closer looks."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sidviz.board.events import receive
from sidviz.board.state.session import Session
from sidviz.board.teaching import writing
from sidviz.board.view.board import board_data
from sidviz.ui.below_board import tabs
from sidviz.ui.common import components, visitor
from sidviz.ui.common.widgets import in_a_row, own_jobs, progress_bar
from sidviz.ui.dialogs import files, gallery, share

_DIALOG = "dialog"


def show(session: Session) -> None:
    has_link = visitor.update_address(session)
    presenting = st.session_state.get("presenting", False)
    with in_a_row(key="actions", width="content"):
        _opener("Examples and lessons", "school", gallery.show)
        if not presenting:
            _opener("Open files", "upload_file", files.show)
            _opener("Save and share", "link", share.show)
        elif has_link:
            _opener("QR code", "qr_code_2", share.show_code)
        if not has_link:
            share.save_button(session, "Too big for a link: save", "save-large")
        st.toggle("Present", key="presenting", persist_state="session")
    dialog = st.session_state.pop(_DIALOG, None)
    _work(session, presenting, has_link)
    if session.wants_dialog:
        dialog, session.wants_dialog = files.show, False
    if dialog:
        dialog(session)


def _opener(label: str, icon: str, dialog: Callable[[Session], None]) -> None:
    """A button that opens a dialog.

    Streamlit may join the click to an event of the board, and then runs only that and the callback. In a
    session's first run, as after a restart, there are no callbacks.
    """
    ask = partial(st.session_state.update, {_DIALOG: dialog})
    if st.button(label, icon=f":material/{icon}:", on_click=ask):
        ask()


@st.fragment
def _work(session: Session, presenting: bool, had_link: bool) -> None:
    """The board and the sections below it.

    A fragment, so that a click on the board does not make the browser rebuild the page around it.
    """
    log = components.board_log()
    was_asked = session.wants_dialog
    if log:
        receive(session, log)
    with session.lock:
        writing.save_board(session)  # Dialogs and the sections below the board edit too.
    is_asked = (session.wants_dialog and not was_asked) or _DIALOG in st.session_state
    is_asked |= st.session_state.get("presenting", False) != presenting
    if presenting and session.focus.step and session.focus.lesson and session.focus.lesson.mode == "writing":
        writing.set_mode(session, "preview")  # Or the class would see the answers.
    with st.container(key="scoring"), progress_bar("Scoring") as progress:
        snapshot = session.snapshot(progress)
    held = log["held"] if log else {}
    page = {
        "scrolls": session.scrolls,
        "section": st.session_state.get("section"),
        "keeping": visitor.keeping(session, held.get("copy"), held.get("lessons", {})),
    }
    components.board({"board": board_data(session, snapshot, held, presenting=presenting), **page})
    if visitor.update_address(session, for_edits_only=True) != had_link or is_asked:
        st.rerun()
    if presenting or snapshot.concealing:
        own_jobs().abandon()
    else:
        tabs.show(session, snapshot)
