"""The title and the words of the step, example or question that is on the board."""

from sidviz.board.state.examples import EXAMPLES, example_workspace
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace
from sidviz.board.teaching.steps import place_of
from sidviz.board.view.data import Lesson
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
