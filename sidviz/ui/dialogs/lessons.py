"""The parts of the examples dialog for practising, and for writing a lesson."""

from functools import partial

import streamlit as st

from sidviz.board.state.focus import Ask, Step
from sidviz.board.state.session import Session
from sidviz.board.teaching.practice import practice
from sidviz.board.teaching.steps import TEXT_LENGTH, TITLE_LENGTH, example_steps, set_steps, step_from
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated
from sidviz.ui.common.widgets import say

_QUESTIONS: dict[Ask, tuple[str, str]] = {
    "verdict": ("Right or wrong?", "Say whether the estimate gets one effect right."),
    "set": ("Pick a valid set", "Choose what to adjust for. Each attempt shows what it opens or blocks."),
    "repair": ("Reach SID 0", "Mend the estimate in as few edits as you can."),
}
_PLAIN = "plain"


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
    writing, listing = st.columns([3, 2], gap="large")
    with writing:
        _write(session)
    with listing:
        steps = session.focus.lesson.steps if session.focus.lesson else ()
        _list(session, steps)
        before, after = st.session_state.get("step-removed", ((), None))
        if after == steps:
            st.button("Put the step back", icon=":material/undo:", on_click=_put_back, args=(session, before))


def _write(session: Session) -> None:
    lesson, e = session.focus.lesson, session.snapshot().explanation
    steps, current = (lesson.steps, lesson.current) if lesson else ((), None)
    pair = f", with the effect of {isolated(e.intervention)} on {isolated(e.target)} selected" if e else ""
    say(f"A step is the graphs on the board{pair}, and your words.", "muted")
    asked = session.focus.question
    with st.form(f"step-{session.episode}", border=False, enter_to_submit=False):
        title = st.text_input("Title", current.title if current else "", max_chars=TITLE_LENGTH)
        text = st.text_area("A few lines", current.text if current else "", max_chars=TEXT_LENGTH)
        labels = {_PLAIN: "With the answer"} | {str(kind): words[0] for kind, words in _QUESTIONS.items()}
        chosen = st.segmented_control(
            "Show it",
            labels,
            default=asked.kind if asked else _PLAIN,
            format_func=labels.__getitem__,
            required=True,
        )
        with st.container(horizontal=True):
            adds = st.form_submit_button(f"Add as step {len(steps) + 1}", type="primary")
            replaces = current is not None and st.form_submit_button(
                f"Replace step {steps.index(current) + 1}"
            )
    if not (adds or replaces):
        return
    try:
        kind = next((each for each in _QUESTIONS if each == chosen), None)
        step = step_from(session, title, text, kind)
        changed = (*steps, step) if adds else tuple(step if each is current else each for each in steps)
        set_steps(session, changed, show=step)
    except GraphError as error:
        say(str(error), "error")
    else:
        st.rerun()


def _list(session: Session, steps: tuple[Step, ...]) -> None:
    if not steps:
        say(
            "Your lesson has no steps yet. Set up the board, add it here, and do the same for the next.",
            "info",
        )
        if st.button("Start from a copy of the examples"):
            steps = example_steps()
            set_steps(session, steps, show=steps[0])
            st.rerun()
        return
    with st.container(gap=None, height=330 if len(steps) > 8 else "content", border=False):
        for number, step in enumerate(steps):
            _row(session, steps, number, step)
    st.caption("“Save and share” hands out the whole lesson, as a link, a workspace or an offline page.")


def _row(session: Session, steps: tuple[Step, ...], number: int, step: Step) -> None:
    others = steps[:number] + steps[number + 1 :]
    earlier = (*others[: max(0, number - 1)], step, *others[max(0, number - 1) :])
    button = partial(st.button, type="tertiary")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say(f"{number + 1}. {isolated(step.title) or 'Untitled'}")
        if button("Open", key=f"open-step-{number}"):
            set_steps(session, steps, show=step)
            st.rerun()
        button(
            "Up",
            key=f"raise-step-{number}",
            disabled=not number,
            on_click=set_steps,
            args=(session, earlier),
        )
        button("Remove", key=f"remove-step-{number}", on_click=_remove, args=(session, steps, others))


def _remove(session: Session, before: tuple[Step, ...], after: tuple[Step, ...]) -> None:
    """The board's Undo is for graphs, and would not bring back a step's words."""
    st.session_state["step-removed"] = before, after
    set_steps(session, after)


def _put_back(session: Session, steps: tuple[Step, ...]) -> None:
    del st.session_state["step-removed"]
    set_steps(session, steps)
