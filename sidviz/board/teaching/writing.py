"""Writing a lesson from the board. Every change is a new revision, so no way through history undoes one."""

from dataclasses import replace
from typing import Any, get_args

from sidviz.board.state.focus import Ask, Lesson, Mode, Step
from sidviz.board.state.session import Session
from sidviz.board.teaching.steps import MOST_STEPS, clean_words, step_from
from sidviz.graph import GraphError

_SAVED = ("truth", "estimate", "nodes", "positions", "estimate_kind")


def set_steps(session: Session, steps: tuple[Step, ...], show: Step | None = None) -> None:
    """Changes the lesson, and perhaps opens one of its steps."""
    if len(steps) > MOST_STEPS:
        raise GraphError(f"A lesson has at most {MOST_STEPS} steps.")
    lesson = (session.focus.lesson or Lesson(())).with_steps(steps)
    session.lessons.keep(lesson)
    session.look(lesson=lesson if steps else None)
    if show:
        session.load(*lesson.opened_at(steps.index(show)))


def start(session: Session, steps: tuple[Step, ...] = ()) -> None:
    """Starts a new lesson, by default with the board as its first step."""
    steps = steps or (step_from(session, "", "", _asked(session)),)
    session.look(lesson=Lesson((), mode="writing"))
    set_steps(session, steps, show=steps[0])


def set_mode(session: Session, mode: Mode) -> None:
    """Switches between writing, previewing and taking the lesson.

    Graphs that are no step yet stay on the board, unless the author wants the preview.
    """
    if (lesson := session.focus.lesson) is None:
        return
    session.look(lesson=(lesson := replace(lesson, mode=mode)))
    session.lessons.attempts.clear()
    if lesson.at is not None or mode == "preview":
        session.load(*lesson.opened_at(lesson.at or 0))


def save_board(session: Session) -> None:
    """Keeps the step that is being written in line with the graphs and the pair on the board."""
    lesson, step, now = session.focus.lesson, session.focus.step, session.focus
    if not (lesson and step and lesson.mode == "writing"):
        return
    kind = step.focus.question.kind if step.focus.question else None
    is_same_pair = kind == "repair" or now.pair in (None, step.focus.pair)
    if is_same_pair and all(getattr(session.workspace, f) == getattr(step.workspace, f) for f in _SAVED):
        return
    try:
        saved = step_from(session, step.title, step.text, kind)
    except GraphError as error:
        saved = step_from(session, step.title, step.text, None)
        session.message = f"{error} This step now shows the answer."
    session.look(pair=saved.focus.pair or now.pair)  # A question picks another if its own has gone.
    set_steps(session, tuple(replace(saved, key=step.key) if each is step else each for each in lesson.steps))


def take_from_tab(session: Session, lessons: list[Lesson]) -> None:
    """Takes over the lessons that the tab has kept.

    The address may hold an earlier version of the lesson, or be from before it was begun.
    """
    known = list(session.lessons.written.values())
    for lesson in (*lessons, *known):
        session.lessons.keep(lesson)
    session.lessons.is_complete = True
    session.workspace, session.focus = session.up_to_date(session.workspace, session.focus)


def resumable(session: Session) -> Lesson | None:
    """The lesson at hand, or else the last that was written in this tab."""
    written = (replace(each, at=None) for each in reversed(session.lessons.written.values()) if each.steps)
    return session.focus.lesson or next(written, None)


def handle(session: Session, kind: str, details: dict[str, Any]) -> bool:
    """Applies an event of the lesson's author. True if it was one."""
    if kind == "words":
        _set_words(session, **details)
    elif kind == "write":
        _write(session, details["action"], details.get("value", ""))
    return kind in ("words", "write")


def _set_words(session: Session, lesson: str, step: str, title: str, text: str) -> None:
    """Saves a step's title and text. They may arrive after Back has led to other graphs."""
    at_hand = session.focus.lesson
    if found := at_hand if at_hand and at_hand.identity == lesson else session.lessons.written.get(lesson):
        title, text = clean_words(title, text)
        steps = (replace(each, title=title, text=text) if each.key == step else each for each in found.steps)
        session.lessons.keep(found.with_steps(tuple(steps)))
        session.look(lesson=session.lesson_with(session.focus))


def _write(session: Session, action: str, value: Any) -> None:
    """Applies one of the author's buttons."""
    lesson = session.focus.lesson
    if action == "put-back" and session.lessons.removed:
        (identity, place, step), session.lessons.removed = session.lessons.removed, None
        own = session.lessons.written[identity]
        session.look(lesson=replace(own, at=None, mode="writing"))
        set_steps(session, (*own.steps[:place], step, *own.steps[place:]), show=step)
    elif action == "mode" and value in get_args(Mode):
        session.lessons.removed = None
        set_mode(session, value)
    elif action == "add" and lesson is None:
        start(session)
    elif action == "add" and lesson:
        place = len(lesson.steps) if lesson.at is None else lesson.at + 1
        step = step_from(session, "", "", _asked(session))
        set_steps(session, (*lesson.steps[:place], step, *lesson.steps[place:]), show=step)
    elif action == "open" and lesson and 0 <= int(value) < len(lesson.steps):
        session.load(*lesson.opened_at(int(value)))
    elif lesson and lesson.at is not None:
        _change_step(session, lesson, lesson.at, action, value)


def _change_step(session: Session, lesson: Lesson, at: int, action: str, value: Any) -> None:
    """Removes or shifts the step on the board, or changes its kind of question."""
    steps = list(lesson.steps)
    step = steps.pop(at)
    if action == "remove":
        session.lessons.removed = lesson.identity, at, step
        set_steps(session, tuple(steps), show=steps[max(0, at - 1)] if steps else None)
        return
    if action == "shift":
        at = max(0, at + int(value))
    elif action == "kind":
        kind = next((each for each in get_args(Ask) if each == value), None)
        step = replace(step_from(session, step.title, step.text, kind), key=step.key)
    steps.insert(at, step)
    set_steps(session, tuple(steps))


def _asked(session: Session) -> Ask | None:
    """The kind of the question that is open, if any."""
    question = session.snapshot().concealing
    return question.kind if question else None
