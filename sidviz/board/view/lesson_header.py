"""The title and the words of the step, example or question that is on the board."""

from dataclasses import replace

from sidviz.board.state.examples import EXAMPLES, example_workspace
from sidviz.board.state.focus import Step
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace
from sidviz.board.teaching.steps import place_of
from sidviz.board.view.data import Course, Draft, Lesson
from sidviz.board.view.questions import asked
from sidviz.figures import palette
from sidviz.graph.edit import with_edge


def lesson_of(snapshot: Snapshot) -> Lesson | None:
    workspace, step = snapshot.workspace, snapshot.focus.step
    place = place_of(workspace, snapshot.focus)
    if place is None and snapshot.question is None:
        return None
    lesson: Lesson = {
        "title": "Practice" if place and place.total is None else "A question",
        "credit": "",
        "attempt": "",
        "edit": None,
        "place": "",
        "hasPrevious": bool(place and place.number),
        "hasNext": bool(place and place.number + 1 != place.total),
    }
    if place:
        lesson["place"] = f"{place.number + 1}" + (f"/{place.total}" if place.total else "")
    if step:
        lesson["title"] = step.title or "Untitled"
    elif workspace.example and not snapshot.concealing:  # An example's own words would give the answer away.
        example = EXAMPLES[workspace.example]
        lesson["title"] = example.title + (" (edited)" if _is_edited(workspace) else "")
        lesson["credit"], lesson["attempt"], lesson["edit"] = (
            example.credit,
            example.attempt,
            _attempt(workspace),
        )
    return lesson


def course_of(session: Session, snapshot: Snapshot) -> Course | None:
    lesson, step = snapshot.focus.lesson, snapshot.focus.step
    if lesson is None and session.removed:  # Its last step can still be put back.
        lesson = replace(session.lessons[session.removed[0]], mode="writing", at=None)
    if lesson is None or not (step or lesson.mode):
        return None
    said = asked(snapshot, question).words.get("feedback") if (question := snapshot.concealing) else None
    return {
        "identity": lesson.identity,
        "mode": lesson.mode,
        "steps": [{"key": each.key, "title": each.title} for each in lesson.steps],
        "at": lesson.at,
        "isDone": not question or bool(said and said["colour"] == palette.GREEN),
        "draft": _draft(snapshot, step) if step and lesson.mode == "writing" else None,
        "canPutBack": bool(session.removed and session.removed[0] == lesson.identity),
    }


def _draft(snapshot: Snapshot, step: Step) -> Draft:
    now, kept, question = snapshot.workspace, step.workspace, step.focus.question
    fields = ("truth", "estimate", "nodes", "positions", "estimate_kind")
    is_same = all(getattr(now, name) == getattr(kept, name) for name in fields)
    pair = snapshot.focus.pair
    is_other_pair = pair not in (None, step.focus.pair) and not (question and question.kind == "repair")
    kind = question.kind if question else ""
    return {"title": step.title, "text": step.text, "kind": kind, "isBehind": is_other_pair or not is_same}


def lesson_text(snapshot: Snapshot) -> list[str]:
    workspace, step = snapshot.workspace, snapshot.focus.step
    if step:
        return [step.text] if step.text else []
    if not workspace.example or snapshot.concealing:
        return []
    notice = EXAMPLES[workspace.example].notice
    return [f"As it started: {notice}" if _is_edited(workspace) else notice]


def _is_edited(workspace: Workspace) -> bool:
    original = example_workspace(workspace.example)
    return (workspace.truth, workspace.estimate) != (original.truth, original.estimate)


def _attempt(workspace: Workspace) -> dict[str, str] | None:
    """The edit that an example suggests, if it can still be made."""
    side, a, b, mark = EXAMPLES[workspace.example].edit
    graph = workspace.graph(side)
    if (
        a in graph.index
        and b in graph.index
        and with_edge(graph, graph.index[a], graph.index[b], mark) != graph
    ):
        return {"side": side, "a": a, "b": b, "mark": mark}
    return None
