"""The paper's other versions of SID."""

import streamlit as st

from sidviz.board.analysis import minimal_obstacle
from sidviz.board.session import Session
from sidviz.board.snapshot import Snapshot
from sidviz.metrics.scoring import score
from sidviz.ui.widgets import say, stoppable

_ADJUSTMENTS = {"parents": "Parents", "minimal": "A smallest set"}


def show(session: Session, now: Snapshot) -> None:
    c = now.c
    adjustment, symmetric = st.columns(2, gap="large")
    with adjustment:
        st.session_state["adjustment"] = now.focus.adjustment
        obstacle = minimal_obstacle(c.estimate)
        st.segmented_control(
            "**What the estimate adjusts for**",
            list(_ADJUSTMENTS),
            format_func=_ADJUSTMENTS.__getitem__,
            required=True,
            key="adjustment",
            disabled=bool(obstacle) and now.focus.adjustment == "parents",
            on_change=lambda: session.look(adjustment=st.session_state["adjustment"], path=0),
        )
        if obstacle:
            say(f"Smallest sets are not available, because {obstacle}.", "info")
        else:
            say(f"With this choice SID is {c.sid_text}.", "strong")
        say(
            "A smallest set is valid in the estimate and as small as possible; among those, it is the one "
            "nearest the intervention. The score, the heatmap and the explanations all follow this choice.",
            "muted",
        )
    with symmetric:
        st.markdown("**Symmetric SID**")
        if not (c.true.is_dag and c.estimate.is_dag):
            say("It is defined for two DAGs.", "info")
            return
        swapped = stoppable(
            "swapped",
            now.analysis.token,
            "Scoring the other way round",
            lambda progress: score(c.estimate, c.true, adjustment=c.adjustment, progress=progress),
        )
        if swapped is None:
            return
        back = swapped.sid_lower
        mean = ((c.sid_lower or 0) + (back or 0)) / 2
        say(f"({c.sid_lower} + {back}) / 2 = {mean:.1f}".removesuffix(".0"), "strong")
        say("The mean of SID in both directions, for when neither graph is the truth.", "muted")
