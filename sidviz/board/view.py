"""Everything the board in the browser shows, as plain data."""

from collections.abc import Mapping

from sidviz.board.data import BoardData, Change, Lesson, Note, Status
from sidviz.board.examples import EXAMPLES, example_workspace
from sidviz.board.fixes import bounds_text, trend
from sidviz.board.parts import parts_of
from sidviz.board.session import Session
from sidviz.board.snapshot import Snapshot
from sidviz.board.subject import subject_of
from sidviz.board.workspace import Workspace
from sidviz.figures.scores import scores
from sidviz.graph import Graph
from sidviz.graph.edit import with_edge
from sidviz.graph.equivalence import Structure
from sidviz.graph.phrases import counted
from sidviz.metrics.hints import transposition_hint


def board_data(
    session: Session, now: Snapshot, held: Mapping[str, str], *, presenting: bool = False
) -> BoardData:
    """``held`` has the keys of the bulky parts that the browser already has, which are not sent again."""
    c, focus = now.c, now.focus
    return {
        "session": session.id,
        "acknowledged": now.acknowledged,
        "parts": parts_of(now, held),
        "frame": now.workspace.frame,
        "settings": {
            "lens": now.lens,
            "overlay": focus.overlay,
            "order": now.order,
            "only_wrong": focus.only_wrong,
            "fixing": focus.fixing,
        },
        "presenting": presenting,
        "scores": [score._asdict() for score in now.analysis.keep("scores", (), lambda: scores(c))],
        "variant": "with smallest sets" if c.adjustment == "minimal" else "",
        "change": _change(session.earlier_sid, now),
        "lesson": _lesson(now.workspace),
        "notes": _notes(now, can_switch=bool(session.sources)),
        "truth": _status(c.true, c.true_structure),
        "estimate": _status(c.estimate, c.estimate_structure),
        "range": {"view": now.view, "best": c.sid_lower, "worst": c.sid_upper} if c.is_range else None,
        "subject": subject_of(now),
        "message": session.message,
        "textProblem": session.text_problem,
        "canUndo": bool(session.past),
        "canRedo": bool(session.future),
    }


def _status(graph: Graph, structure: Structure) -> Status:
    return {
        "text": f"{structure.kind} · {counted(graph.edge_count, 'edge')}",
        "flawed": bool(structure.flaw),
        "hasEdges": bool(graph.edge_count),
        "canComplete": bool(structure.member and graph.edge_count) and structure.kind != "CPDAG",
    }


def _change(earlier: tuple[int, int] | None, now: Snapshot) -> Change | None:
    lower, upper = now.c.sid_lower, now.c.sid_upper
    if earlier is None or lower is None or upper is None:
        return None
    if earlier == (lower, upper):
        text = "no change"
    elif earlier[0] == earlier[1] and lower == upper:
        text = f"{'▲ +' if lower > earlier[0] else '▼ −'}{abs(lower - earlier[0])}"
    else:
        text = f"was {bounds_text(*earlier)}"
    return {"text": text, "trend": trend(earlier, (lower, upper))}


def _is_edited(w: Workspace) -> bool:
    original = example_workspace(w.example)
    return (w.truth, w.estimate) != (original.truth, original.estimate)


def _lesson(w: Workspace) -> Lesson | None:
    if not w.example:
        return None
    example = EXAMPLES[w.example]
    side, a, b, mark = example.edit
    graph = w.graph(side)
    possible = (
        a in graph.index
        and b in graph.index
        and with_edge(graph, graph.index[a], graph.index[b], mark) != graph
    )
    return {
        "title": example.title + (" (edited)" if _is_edited(w) else ""),
        "credit": example.credit,
        "attempt": example.attempt,
        "edit": {"side": side, "a": a, "b": b, "mark": mark} if possible else None,
    }


def _notes(now: Snapshot, can_switch: bool) -> list[Note]:
    """Doubts about the result first, then the lesson, then what else was found or assumed."""
    c, w = now.c, now.workspace
    doubts, lesson, others = list[str](), list[str](), list[str]()
    if w.from_matrix and (
        hint := now.analysis.keep("hint", (), lambda: transposition_hint(c.true, c.estimate))
    ):
        doubts.append(f"{hint} “Open files” has the switch." if can_switch else hint)
    if c.is_range and c.contains_truth:
        others.append("The truth is a member of the estimated class.")
    (others if c.exact else doubts).extend(c.notes)
    if w.example:
        example = EXAMPLES[w.example]
        lesson.append(f"As it started: {example.notice}" if _is_edited(w) else example.notice)
    return [
        *(Note(text=text, tone="warning-note") for text in doubts),
        *(Note(text=text, tone="lesson-note") for text in lesson),
        *(Note(text=text, tone="plain-note") for text in (*others, *w.notes)),
    ]
