"""The title and the words of the step, example or question that is on the board."""

from dataclasses import replace

from sidviz.board.state.examples import EXAMPLES, example_workspace
from sidviz.board.state.focus import Step
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace, set_edge
from sidviz.board.teaching.steps import place_of
from sidviz.board.view.data import Course, Draft, LessonHeader
from sidviz.board.view.questions import asked, feedback
from sidviz.figures import palette
from sidviz.graph.edit import with_edge


def lesson_of(snapshot: Snapshot) -> LessonHeader | None:
    workspace, step = snapshot.workspace, snapshot.focus.step
    place = place_of(workspace, snapshot.focus)
    if place is None and snapshot.question is None:
        return None
    lesson: LessonHeader = {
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
        example, start = EXAMPLES[workspace.example], example_workspace(workspace.example)
        lesson["title"] = example.title + ("" if _has_graphs_of(workspace, start) else " (edited)")
        lesson |= {"credit": example.credit, "attempt": example.attempt, "edit": _attempt(workspace)}
    return lesson


def course_of(session: Session, snapshot: Snapshot) -> Course | None:
    lesson, step = snapshot.focus.lesson, snapshot.focus.step
    if lesson is None and session.lessons.removed:  # Its last step can still be put back.
        lesson = replace(session.lessons.written[session.lessons.removed[0]], mode="writing", at=None)
    if lesson is None or not (step or lesson.mode):
        return None
    question, said = snapshot.question, None
    if question and question.revealed:
        said = feedback(snapshot, question)
    elif question:
        said = asked(snapshot, question).words.get("feedback")
    is_right = bool(said and said["colour"] == palette.GREEN)
    return {
        "identity": lesson.identity,
        "mode": lesson.mode,
        "steps": [
            {"key": each.key, "title": each.title, "isQuestion": bool(each.focus.question)}
            for each in lesson.steps
        ],
        "at": lesson.at,
        "isDone": is_right or not snapshot.concealing,
        "isRight": is_right and bool(step and step.focus.question and question and question.guess),
        "draft": _draft(step) if step and lesson.mode == "writing" else None,
        "canPutBack": bool(session.lessons.removed and session.lessons.removed[0] == lesson.identity),
    }


def _draft(step: Step) -> Draft:
    question = step.focus.question
    return {"title": step.title, "text": step.text, "kind": question.kind if question else ""}


def lesson_text(snapshot: Snapshot) -> list[str]:
    """The words of the step or the example on the board, as a list of at most one."""
    workspace, step = snapshot.workspace, snapshot.focus.step
    if step:
        return [step.text] if step.text else []
    if not workspace.example or snapshot.concealing:
        return []
    example, start = EXAMPLES[workspace.example], example_workspace(workspace.example)
    if _has_graphs_of(workspace, start):
        return [example.notice]
    is_tried = _has_graphs_of(workspace, set_edge(start, *example.edit))
    return [example.outcome if is_tried else f"As it started: {example.notice}"]


def _has_graphs_of(workspace: Workspace, other: Workspace) -> bool:
    return (workspace.truth, workspace.estimate) == (other.truth, other.estimate)


def _attempt(workspace: Workspace) -> dict[str, str] | None:
    """The edit that an example suggests, if it can still be made."""
    side, a, b, mark = EXAMPLES[workspace.example].edit
    graph = workspace.graph(side)
    if a not in graph.index or b not in graph.index:
        return None
    is_made = with_edge(graph, graph.index[a], graph.index[b], mark) == graph
    return None if is_made else {"side": side, "a": a, "b": b, "mark": mark}
