"""Asking, answering, and moving through a lesson. The examples are a lesson too."""

from dataclasses import replace
from typing import Any, NamedTuple, get_args

from sidviz.board.state.examples import EXAMPLES, example_focus, example_workspace
from sidviz.board.state.focus import Ask, Focus, Lesson, Question, Step
from sidviz.board.state.history import Work
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace
from sidviz.board.teaching.practice import practice
from sidviz.formats.common.found import clean_name
from sidviz.graph import GraphError

MOST_STEPS, TITLE_LENGTH, TEXT_LENGTH = 40, 80, 600
_LOOKING = ("sync", "look", "path", "select", "node", "inspect", "leave", "unselect")
_IGNORED_WHILE_ASKING = (*_LOOKING, "view")
_KEEPING_THE_GUESS = (*_LOOKING, "answer", "reveal", "move", "extensions")


class Place(NamedTuple):
    """A step's number in its lesson. ``total`` is None for practice, which has no end."""

    number: int
    total: int | None


def place_of(workspace: Workspace, focus: Focus) -> Place | None:
    if focus.lesson and focus.lesson.at is not None:
        return Place(focus.lesson.at, len(focus.lesson.steps))
    if focus.question and focus.question.seed is not None:
        return Place(focus.question.seed, None)
    return Place(list(EXAMPLES).index(workspace.example), len(EXAMPLES)) if workspace.example else None


def move(session: Session, by: int, afresh: bool = False) -> None:
    """Goes that many steps on in the lesson, the practice or the examples, if there is such a step."""
    lesson, question = session.focus.lesson, session.focus.question
    place = place_of(session.workspace, session.focus)
    if place is None or not 0 <= (number := place.number + by) < (place.total or number + 1):
        return
    if lesson and lesson.at is not None:
        _open_step(session, lesson, number, afresh)
    elif question and question.seed is not None:
        session.load(*practice(question.kind, number))
    else:
        session.load_example(list(EXAMPLES)[number])
    session.edits.past.clear()  # Undo is for the edits made on this step.


def _open_step(session: Session, lesson: Lesson, number: int, afresh: bool) -> None:
    """Puts a step on the board. A student finds a question as they left it."""
    if afresh or lesson.mode == "writing":
        session.lessons.attempts.clear()
    elif lesson.current and session.focus.question:
        session.lessons.attempts[lesson.current] = session.workspace, session.focus
    workspace, focus = lesson.opened_at(number)
    left = session.lessons.attempts.get(lesson.steps[number])
    session.load(*((left[0], replace(left[1], lesson=focus.lesson)) if left else (workspace, focus)))


def reset(session: Session) -> None:
    """Goes back to how the step, the example or the question started, as one step to undo."""
    workspace, focus = session.workspace, session.focus
    if focus.lesson and focus.lesson.at is not None:
        workspace, focus = focus.lesson.opened_at(focus.lesson.at)
    elif (question := session.snapshot().question) and not (question.revealed and workspace.example):
        if workspace.estimate is not question.start:
            workspace = replace(workspace, estimate=question.start)
        focus = _asking(focus, question.afresh())
    elif workspace.example:
        focus = replace(example_focus(workspace.example), lesson=focus.lesson)
        workspace = example_workspace(workspace.example)
    session.change(workspace)
    session.focus = focus


def question_about(session: Session, kind: Ask) -> Focus:
    """The focus in which the graphs on screen, and the selected pair, are that question."""
    session.look(adjustment="parents")
    snapshot = session.snapshot()
    if not snapshot.analysis.has_verdicts:
        raise GraphError("A question needs two or more nodes, and a truth that gives a SID.")
    if kind == "repair" and snapshot.is_solved:
        raise GraphError("SID is 0 already, so there is nothing to reach.")
    e = snapshot.analysis.explain(snapshot.focus.pair, snapshot.view, even_if_right=True)
    assert e is not None
    pair = None if kind == "repair" else (e.intervention, e.target)
    return _asking(snapshot.focus, Question(kind, pair, snapshot.workspace.estimate))


def _asking(focus: Focus, question: Question) -> Focus:
    """The focus for a question. An answer is judged by SID, over all extensions, at its own pair."""
    judged = replace(focus, question=question, pair=question.pair, adjustment="parents", view="overview")
    return replace(judged, subject="pair", node=None, path=0, unselected=False)


def handle(session: Session, kind: str, details: dict[str, Any]) -> bool:
    """Applies an event of a lesson or a question. True if it was one, or was held back by one."""
    if kind == "forward":  # As on slides, one key does it all: the answer comes before the next question.
        handle(session, "reveal" if session.snapshot().concealing else "step", {"by": 1})
    elif kind == "step":
        move(session, int(details["by"]), bool(details.get("afresh")))
    elif kind == "reset":
        reset(session)
    elif kind == "ask" and details["kind"] in get_args(Ask):
        session.focus = question_about(session, details["kind"])
    elif session.focus.question and not session.focus.question.revealed:
        return _answer(session, session.snapshot(), kind, details)
    else:
        question = session.focus.question
        if question and kind not in _KEEPING_THE_GUESS:  # The guess was about the board as it stood.
            session.look(question=replace(question, guess=""))
        return kind in ("answer", "reveal")
    return True


def _answer(session: Session, snapshot: Snapshot, kind: str, details: dict[str, Any]) -> bool:
    """Handles an event while a question is open. False if it is still to be applied as usual."""
    if (question := snapshot.question) is None:
        return kind in ("answer", "reveal")
    if kind == "answer":
        is_over = question.kind == "verdict" or (question.kind == "repair" and snapshot.is_solved)
        session.look(question=replace(question, guess=details["guess"], revealed=is_over))
    elif kind == "reveal":
        session.look(question=replace(question, guess="", revealed=True))
    elif kind == "node" and question.kind == "set":
        if details["name"] in snapshot.result.true.hidden:
            raise GraphError("A hidden variable cannot be adjusted for.")
        chosen = {details["name"]}.symmetric_difference(question.picked).difference(question.pair or ())
        picked = tuple(name for name in snapshot.result.nodes if name in chosen)
        session.look(question=replace(question, picked=picked, guess=""))
    elif question.kind == "repair" and kind in ("edge", "undo", "redo", "move"):
        history = {"undo": session.edits.past, "redo": session.edits.future}
        if kind in history and not stays_in_question(snapshot, history[kind]):
            return True
        if details.get("side") == "truth":
            raise GraphError("In this question only the estimate can be changed.")
        session.look(question=replace(question, guess=""))
        return False
    elif kind == "drop":
        return False
    elif kind not in _IGNORED_WHILE_ASKING:
        raise GraphError("That has to wait until the answer is revealed.")
    return True


def stays_in_question(snapshot: Snapshot, history: list[Work]) -> bool:
    """Whether the next step to undo or redo is part of the attempt at the open question."""
    if not history or not snapshot.concealing or snapshot.concealing.kind != "repair":
        return False
    workspace, focus = history[-1]
    if focus.question is None or focus.question.revealed:
        return False
    return focus.question.start is snapshot.concealing.start and workspace.truth is snapshot.workspace.truth


def step_from(session: Session, title: str, text: str, kind: Ask | None) -> Step:
    """A step of the graphs on screen, as they are being looked at."""
    focus = question_about(session, kind) if kind else replace(session.focus, question=None)
    workspace = replace(session.workspace, example="", notes=(), lacking=())
    return Step(workspace, replace(focus, lesson=None), *clean_words(title, text))


def clean_words(title: str, text: str) -> tuple[str, str]:
    """A step's title and text, cut to length and without empty lines."""
    lines = (clean_name(line) for line in text[:TEXT_LENGTH].splitlines())
    return clean_name(title)[:TITLE_LENGTH], "\n".join(filter(None, lines))


def example_steps() -> tuple[Step, ...]:
    return tuple(
        Step(replace(example_workspace(key), example=""), example_focus(key), example.title, example.notice)
        for key, example in EXAMPLES.items()
    )
