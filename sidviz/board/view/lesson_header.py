"""The title and the words of the step, example or question that is on the board."""

from sidviz.board.state.examples import EXAMPLES, example_workspace
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace
from sidviz.board.teaching.steps import place_of
from sidviz.board.view.data import Lesson
from sidviz.graph.edit import with_edge


def lesson_of(now: Snapshot) -> Lesson | None:
    w, step = now.workspace, now.focus.step
    place = place_of(w, now.focus)
    if place is None and now.question is None:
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
    elif w.example and not now.concealing:  # An example's own words would give the answer away.
        example = EXAMPLES[w.example]
        lesson["title"] = example.title + (" (edited)" if _is_edited(w) else "")
        lesson["credit"], lesson["attempt"], lesson["edit"] = example.credit, example.attempt, _attempt(w)
    return lesson


def lesson_text(now: Snapshot) -> list[str]:
    w, step = now.workspace, now.focus.step
    if step:
        return [step.text] if step.text else []
    if not w.example or now.concealing:
        return []
    notice = EXAMPLES[w.example].notice
    return [f"As it started: {notice}" if _is_edited(w) else notice]


def _is_edited(w: Workspace) -> bool:
    original = example_workspace(w.example)
    return (w.truth, w.estimate) != (original.truth, original.estimate)


def _attempt(w: Workspace) -> dict[str, str] | None:
    """The edit that an example suggests, if it can still be made."""
    side, a, b, mark = EXAMPLES[w.example].edit
    graph = w.graph(side)
    if (
        a in graph.index
        and b in graph.index
        and with_edge(graph, graph.index[a], graph.index[b], mark) != graph
    ):
        return {"side": side, "a": a, "b": b, "mark": mark}
    return None
