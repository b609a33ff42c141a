"""The parts of the examples dialog for practising, and for starting a lesson."""

import streamlit as st

from sidviz.board.state.focus import Ask
from sidviz.board.state.session import Session
from sidviz.board.teaching import writing
from sidviz.board.teaching.practice import practice
from sidviz.board.teaching.steps import example_steps
from sidviz.graph.phrases import counted
from sidviz.ui.common.widgets import say

_QUESTIONS: dict[Ask, tuple[str, str]] = {
    "verdict": ("Right or wrong?", "Say whether the estimate gets one effect right."),
    "set": ("Pick a valid set", "Choose what to adjust for. Each attempt shows what it opens or blocks."),
    "repair": ("Reach SID 0", "Mend the estimate in as few edits as you can."),
}


def show_practice(session: Session) -> None:
    columns = st.columns(len(_QUESTIONS), gap="small")
    first = st.number_input("Start at question", 1, 10**6, 1, width=170)
    st.caption("A number gives everyone the same question. Nothing that you answer is stored.")
    for column, (kind, (title, description)) in zip(columns, _QUESTIONS.items()):
        with column.container(border=True, gap=None, height="stretch"):
            if st.button(f"**{title}**", key=f"example-practice-{kind}", type="tertiary"):
                session.load(*practice(kind, first - 1))
                st.rerun()
            st.caption(description)


def show_own(session: Session) -> None:
    say(
        "A lesson is a row of steps. Each is a pair of graphs with a title, a few lines and perhaps a "
        "question. You write it in a strip above the board, and hand it out under “Save and share”."
    )
    lesson = writing.resumable(session)
    with st.container(horizontal=True):
        if lesson and st.button(f"Go on with your {counted(len(lesson.steps), 'step')}", type="primary"):
            session.look(lesson=lesson)
            writing.set_mode(session, "writing")
        elif st.button("Start with the graphs on the board", type="secondary" if lesson else "primary"):
            writing.start(session)
        elif st.button("Start with a copy of the examples"):
            writing.start(session, example_steps())
        else:
            return
    st.rerun()
