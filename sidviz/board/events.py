"""What the browser asks for.

The page sends every event that has not been acknowledged yet, numbered. Each is applied exactly once and
in order, however many arrive together and however often they are sent.
"""

from base64 import b64decode
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, get_args

from sidviz.board import storage
from sidviz.board.dropping import drop
from sidviz.board.state import workspace as edits
from sidviz.board.state.distances import DISTANCES
from sidviz.board.state.focus import SETTINGS, Focus, Lesson
from sidviz.board.state.remedies import remedied
from sidviz.board.state.session import Session
from sidviz.board.state.typed_text import apply_text
from sidviz.board.state.workspace import SIDES, Workspace
from sidviz.board.teaching import steps, writing
from sidviz.diagnosis.mistakes import correction_between
from sidviz.graph import GraphError
from sidviz.graph.matching.nodes import NoCommonNames
from sidviz.metrics.claims.base import View

_EDITS: dict[str, Callable[..., Workspace]] = {
    "add": edits.add_node,
    "move": edits.move_node,
    "delete": edits.delete_node,
    "edge": edits.set_edge,
    "clear": edits.clear_edges,
    "copy": edits.copy_truth,
    "cpdag": edits.make_cpdag,
    "hide": edits.set_hidden,
    "kind": edits.set_kind,
    "project": edits.project,
    "swap": edits.swap,
    "tidy": edits.tidy,
}


def receive(session: Session, log: dict[str, Any]) -> None:
    """Applies the events in a page's log that are new. A refused one leaves its message in the session."""
    if log["session"] != session.id:
        return  # After a restart the page repeats its last message, whose edits the link already holds.
    with session.lock:
        if log.get("lessons") is not None and not session.lessons.is_complete:
            writing.take_from_tab(session, list(_readable_lessons(log["lessons"])))
        for event in log["events"]:
            if event["number"] > session.acknowledged.get(log["client"], 0):
                session.acknowledged[log["client"]] = event["number"]
                try:
                    _apply(session, event["type"], event["details"])
                    writing.save_board(session)
                except GraphError as error:
                    session.message = str(error)
                    names = isinstance(error, NoCommonNames)
                    session.text_problem = "" if event["type"] != "text" else "names" if names else "syntax"


def _readable_lessons(copies: list[str]) -> Iterator[Lesson]:
    for copy in copies:
        with suppress(GraphError):
            yield storage.from_lesson_copy(copy)


def _apply(session: Session, kind: str, details: dict[str, Any]) -> None:
    workspace = session.workspace
    if kind not in ("sync", "words"):
        session.message = session.text_problem = ""
    if writing.handle(session, kind, details) or steps.handle(session, kind, details):
        return
    if kind in _EDITS:
        session.change(_EDITS[kind](workspace, **details))
        if kind == "add":  # Or the view would change under the user's hands as the graph grows.
            session.look(lens="whole", order=session.focus.order or "listed")
    elif kind == "rename":
        focus = session.focus
        session.change(edits.rename_node(workspace, **details))
        new = dict(zip(workspace.nodes, session.workspace.nodes))
        pair = focus.pair and (new.get(focus.pair[0], focus.pair[0]), new.get(focus.pair[1], focus.pair[1]))
        session.focus = replace(focus, pair=pair, node=new.get(focus.node or ""))
    elif kind == "text":
        texts = {side: details[side] for side in SIDES if side in details}
        shape = details.get("shape", edits.USUAL_SHAPE)
        session.change(apply_text(workspace, texts, details["match"], shape))
    elif kind == "take":
        extension = session.snapshot().result.dag(details["view"])
        session.change(edits.with_graph(workspace, "estimate", extension))
        session.look(subject="pair")
    elif kind == "correct":
        if correction := correction_between(session.snapshot().result, details["a"], details["b"]):
            corrected = correction.applied(workspace.observed_estimate)
            session.change(edits.with_graph(workspace, "estimate", corrected))
        session.look(subject="pair")
    elif kind == "remedy":
        side = details["side"]
        session.change(remedied(workspace, side, details["remedy"]))
        if side in session.sources and (source := session.workspace.source(side)):
            session.sources = session.sources | {side: source}  # So that the dialog shows the choice too.
    elif kind == "drop":
        drop(session, details["side"], [(name, b64decode(data)) for name, data in details["files"]])
    elif kind == "blank":
        session.load(Workspace())
    elif kind == "undo":
        session.undo()
    elif kind == "redo":
        session.redo()
    else:
        session.look(**_change_of_focus(session.focus, kind, details))


def _change_of_focus(focus: Focus, kind: str, details: dict[str, Any]) -> dict[str, Any]:
    """The fields of the focus that an event changes. An unknown event changes none."""
    if kind == "select" and details["i"] != details["j"]:
        node = focus.node if focus.node == details["i"] else None
        pair = details["i"], details["j"]
        return {"subject": "pair", "pair": pair, "path": 0, "node": node, "unselected": False}
    if kind == "node":
        return {"subject": "node", "node": details["name"]}
    if kind == "inspect":
        return {"subject": "edge", "edge": (details["a"], details["b"])}
    if kind == "leave":
        return {"subject": "pair", "node": None}
    if kind == "unselect":
        return {"subject": "pair", "node": None, "unselected": True}
    if kind == "extensions":
        is_whole = bool(details.get("whole"))
        return {"subject": "extensions", "choice": details.get("choice"), "whole_dags": is_whole}
    if kind == "path":
        return {"path": focus.path + int(details["step"])}
    if kind == "view" and details["view"] in get_args(View):
        return {"view": details["view"], "path": 0}
    if kind == "distance" and details["distance"] in DISTANCES:
        return {"adjustment": details["distance"], "path": 0}
    if kind == "look":
        changes = {name: value for name, value in details.items() if value in SETTINGS.get(name, ())}
        if focus.subject == "extensions" and changes.keys() & {"lens", "overlay"}:
            changes["subject"] = "pair"
        return changes | {"unselected": False} if changes.get("lens") == "pair" else changes
    return {}
