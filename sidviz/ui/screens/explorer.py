"""The first screen: the board, and below it the closer looks."""

import streamlit as st

from sidviz.ui import components, sections, visitor
from sidviz.ui.board import board_data
from sidviz.ui.screens import files, gallery, share
from sidviz.ui.state.session import Session
from sidviz.ui.widgets import progress_bar


def show(session: Session) -> None:
    link = visitor.update_address(session)
    dialog = None
    with st.container(
        key="actions", horizontal=True, vertical_alignment="center", gap="small", width="content"
    ):
        if st.button("Examples", icon=":material/school:"):
            dialog = gallery.show
        presenting = st.session_state.get("presenting", False)
        if not presenting and st.button("Open files", icon=":material/upload_file:"):
            dialog = files.show
        if not presenting and st.button("Save and share", icon=":material/link:"):
            dialog = share.show
        if link is None:
            share.save_button(session, "Too big for a link: save the file", "save-large")
        st.toggle("Present", key="presenting", persist_state="session")

    # Read before the snapshot, so that no event is acknowledged whose effect the board does not show.
    acknowledged = dict(session.acknowledged)
    with st.container(key="scoring"), progress_bar("Scoring") as progress:
        now = session.snapshot(progress)
    log = components.board_log() or {}
    data = board_data(session, now, log.get("held", {}))
    components.board(
        data
        | {"acknowledged": acknowledged, "presenting": presenting, "section": st.session_state.get("section")}
    )
    if dialog:
        dialog(session)
    if not presenting:
        sections.show(session, now)
