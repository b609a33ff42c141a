"""The dialog with the examples, a blank page, a random pair, practice and the user's own lesson."""

from functools import cache

import numpy as np
import streamlit as st

from sidviz.board.state.distances import MAX_NODES
from sidviz.board.state.examples import EXAMPLES, example_workspace
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import Workspace, from_graphs
from sidviz.metrics.scoring import score
from sidviz.simulate.dags import random_dag, variables
from sidviz.ui.common.widgets import in_a_row, one_of
from sidviz.ui.dialogs import lessons


@st.dialog("Examples and lessons", width="large", on_dismiss="rerun")
def show(session: Session) -> None:
    parts = {"Examples": _examples, "Practise": lessons.show_practice, "Your lesson": lessons.show_own}
    chosen = one_of("Part", parts, width="stretch")
    with st.container(key=f"gallery-{chosen}"):
        parts[chosen](session)


def _examples(session: Session) -> None:
    keys = list(EXAMPLES)
    for start in range(0, len(keys), 4):
        for column, key in zip(st.columns(4, gap="small"), keys[start : start + 4]):
            with column.container(border=True, gap=None, height="stretch"):
                if st.button(f"**{EXAMPLES[key].title}**", key=f"example-{key}", type="tertiary"):
                    session.load_example(key)
                    st.rerun()
                st.caption(f"{keys.index(key) + 1} · {_scores(key)}")

    with in_a_row("bottom"):
        size = st.number_input("Nodes", 2, MAX_NODES, 8, width=130)
        density = st.number_input("Edge probability", 0.0, 1.0, 0.3, 0.05, format="%.3f", width=150)
        seed = st.number_input("Seed", 0, 10**9, 0, width=130)
        if st.button("Random pair", icon=":material/casino:"):
            rng = np.random.default_rng(seed)
            truth, estimate = (random_dag(variables(size), density, rng) for _ in range(2))
            note = f"Two independent random DAGs: {size:,} nodes, edge probability {density:g}, seed {seed}."
            session.load(from_graphs(truth, estimate, note))
            st.rerun()
        st.space("stretch")
        if st.button("Draw your own", icon=":material/edit:", type="primary"):
            session.load(Workspace())
            st.rerun()


@cache
def _scores(key: str) -> str:
    workspace = example_workspace(key)
    result = score(workspace.truth, workspace.observed_estimate)
    return f"SID {result.sid_text} · SHD {result.shd}"
