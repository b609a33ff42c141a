"""The closer looks below the board. Only the one that is open is computed."""

import streamlit as st

from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.ui.below_board import bias, guessing, repairs, rivals, simulate
from sidviz.ui.common.widgets import kept, only_work_shown_here, own_jobs, refusals, say
from sidviz.ui.dialogs import export


def _how_bad(_: Session, snapshot: Snapshot) -> None:
    left, right = st.columns([3, 2], gap="large")
    with left, refusals("warning"):
        say("Is it better than guessing?", "strong")
        guessing.show(snapshot)
    with right, refusals("warning"):
        say("How many corrections does it need?", "strong")
        repairs.show(snapshot)


def _other_methods(session: Session, snapshot: Snapshot) -> None:
    left, right = st.columns(2, gap="large")
    with left, refusals("warning"):
        say("Add your own estimates of this truth", "strong")
        rivals.intake(session, snapshot)
    with right, refusals("warning"):
        say("Or run a method on simulated data", "strong")
        simulate.show(session, snapshot)
    rivals.show(session, snapshot)


_OTHER_METHODS = "Would another method do better?"
_SECTIONS = {
    "How bad is it?": _how_bad,
    "How large is the bias?": bias.show,
    _OTHER_METHODS: _other_methods,
}


def show(session: Session, snapshot: Snapshot) -> None:
    first = _OTHER_METHODS if len(session.rivals) > 1 and not session.edits.past else None
    options = kept("section", label_visibility="collapsed", width="stretch", wrap=True)
    chosen = st.segmented_control("Look closer", list(_SECTIONS), default=first, **options)
    with only_work_shown_here(), st.container(key="section-body"), refusals("warning"):
        own_jobs().on_screen.update(export.FILES)  # The dialog in front of this page may be preparing them.
        if chosen and len(snapshot.result.nodes) < 2:
            say("This needs a truth with two or more nodes.", "info")
        elif chosen:
            _SECTIONS[chosen](session, snapshot)
