"""The closer looks below the board. Only the one that is open is computed."""

import streamlit as st

from sidviz.board.session import Session, Snapshot
from sidviz.graph import GraphError
from sidviz.ui.sections import bias, export, guessing, repairs, rivals, simulate, totals, variants
from sidviz.ui.widgets import only_work_shown_here, say

_SECTIONS = {
    "What to fix first": repairs.show,
    "Totals": totals.show,
    "Better than guessing?": guessing.show,
    "Bias in numbers": bias.show,
    "Variants": variants.show,
    "Several estimates": rivals.show,
    "Simulate an estimate": simulate.show,
    "Export": export.show,
}


def show(session: Session, now: Snapshot) -> None:
    chosen = st.segmented_control(
        "Look closer",
        list(_SECTIONS),
        default="Several estimates" if len(session.rivals) > 1 and not session.past else None,
        key="section",
        label_visibility="collapsed",
        width="stretch",
        wrap=True,
        persist_state="session",
    )
    with st.container(key="section-body"), only_work_shown_here():
        try:
            if chosen and len(now.c.nodes) < 2:
                say("This needs a truth with two or more nodes.", "info")
            elif chosen:
                _SECTIONS[chosen](session, now)
        except GraphError as error:
            say(str(error), "warning")
