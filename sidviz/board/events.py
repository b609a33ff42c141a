"""What the browser asks for.

The page sends every event that has not been acknowledged yet, numbered. Each is applied exactly once and
in order, however many arrive together and however often they are sent.
"""

from collections.abc import Callable
from typing import Any

from sidviz.board import workspace as edits
from sidviz.board.session import Session
from sidviz.board.workspace import SIDES, Workspace
from sidviz.graph import GraphError
from sidviz.graph.matching import NoCommonNames

_EDITS: dict[str, Callable[..., Workspace]] = {
    "add": edits.add_node,
    "move": edits.move_node,
    "delete": edits.delete_node,
    "edge": edits.set_edge,
    "clear": edits.clear_edges,
    "copy": edits.copy_truth,
    "cpdag": edits.make_cpdag,
    "swap": edits.swap,
    "tidy": edits.tidy,
}


def receive(session: Session, log: dict[str, Any]) -> None:
    if log["session"] != session.id:
        return  # After a restart the page repeats its last message, whose edits the link already holds.
    with session.lock:
        for event in log["events"]:
            if event["number"] > session.acknowledged.get(log["client"], 0):
                session.acknowledged[log["client"]] = event["number"]
                try:
                    _apply(session, event["type"], event["details"])
                except GraphError as error:
                    session.message = str(error)
                    names = isinstance(error, NoCommonNames)
                    session.text_problem = "" if event["type"] != "text" else "names" if names else "syntax"


def _apply(session: Session, kind: str, details: dict[str, Any]) -> None:
    w = session.workspace
    if kind != "sync":
        session.message = session.text_problem = ""
    if kind in _EDITS:
        session.change(_EDITS[kind](w, **details))
    elif kind == "rename":
        session.change(edits.rename_node(w, **details))
        if pair := session.focus.pair:
            new = dict(zip(w.nodes, session.workspace.nodes))
            session.look(pair=tuple(new.get(name, name) for name in pair))
    elif kind == "text":
        session.change(edits.apply_text(w, {s: details[s] for s in SIDES if s in details}, details["match"]))
    elif kind == "take":
        session.change(edits.with_graph(w, "estimate", session.snapshot().c.dag(details["view"])))
    elif kind == "blank":
        session.load(Workspace())
    elif kind == "undo":
        session.undo()
    elif kind == "redo":
        session.redo()
    elif kind == "select" and details["i"] != details["j"]:
        session.look(pair=(details["i"], details["j"]), path=0)
    elif kind == "path":
        session.look(path=session.focus.path + int(details["step"]))
    elif kind == "view" and details["view"] in ("best", "worst", "overview"):
        session.look(view=details["view"], path=0)
