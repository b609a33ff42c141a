"""The closer looks below the board. Only the one that is open is computed."""

import streamlit as st

from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.ui.below_board import bias, guessing, repairs, rivals, simulate
from sidviz.ui.below_board.refusable import part
from sidviz.ui.common.widgets import only_work_shown_here, say
from sidviz.ui.dialogs import export


def _how_bad(_: Session, snapshot: Snapshot) -> None:
    left, right = st.columns([3, 2], gap="large")
    with part(left, "Is it better than guessing?"):
        guessing.show(snapshot)
    with part(right, "How many corrections does it need?"):
        repairs.show(snapshot)


def _other_methods(session: Session, snapshot: Snapshot) -> None:
    left, right = st.columns(2, gap="large")
    with part(left, "Add your own estimates of this truth"):
        reading = rivals.intake(session, snapshot)
    with part(right, "Or run a method on simulated data"):
        simulate.show(session, snapshot)
    rivals.show(session, snapshot, *reading)


_OTHER_METHODS = "Would another method do better?"
_SECTIONS = {
    "How bad is it?": _how_bad,
    "How large is the bias?": bias.show,
    _OTHER_METHODS: _other_methods,
}


def show(session: Session, snapshot: Snapshot) -> None:
    chosen = st.segmented_control(
        "Look closer",
        list(_SECTIONS),
        default=_OTHER_METHODS if len(session.rivals) > 1 and not session.edits.past else None,
        key="section",
        label_visibility="collapsed",
        width="stretch",
        wrap=True,
        persist_state="session",
    )
    with only_work_shown_here(), part(st.container(key="section-body")):
        export.spare_work()
        if chosen and len(snapshot.result.nodes) < 2:
            say("This needs a truth with two or more nodes.", "info")
        elif chosen:
            _SECTIONS[chosen](session, snapshot)
