"""Everything the board in the browser shows, as plain data."""

from collections.abc import Mapping

from sidviz.board.state.distances import DISTANCES, distance_obstacle
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.teaching.steps import stays_in_question
from sidviz.board.view.bulky import parts_of
from sidviz.board.view.data import BoardData, Change, Distance, ListedNote, Range, Status
from sidviz.board.view.fixes import bounds_text, trend
from sidviz.board.view.lesson_header import course_of, lesson_of, lesson_text
from sidviz.board.view.notes import notes_of
from sidviz.board.view.subject import subject_of
from sidviz.diagnosis.choices import has_extensions
from sidviz.figures.scores import Score, scores
from sidviz.graph import Graph
from sidviz.graph.classes.equivalence import Kind, Structure
from sidviz.graph.phrases import counted
from sidviz.metrics.scoring import score

_PLAIN_UP_TO = 9
"""Nodes. So few need no search, views or zoom."""


def board_data(
    session: Session, snapshot: Snapshot, held: Mapping[str, str], *, presenting: bool = False
) -> BoardData:
    """All that the board draws.

    ``held`` has the keys of the bulky parts that the browser already has, which are not sent again.
    """
    result, focus, workspace = snapshot.result, snapshot.focus, snapshot.workspace
    cards = snapshot.analysis.keep("scores", (), lambda: _scores(snapshot))
    data: BoardData = {
        "session": session.id,
        "acknowledged": snapshot.acknowledged,
        "parts": parts_of(snapshot, held),
        "frame": workspace.frame,
        "settings": {
            "lens": snapshot.lens,
            "overlay": focus.overlay,
            "order": snapshot.order,
            "only_wrong": focus.only_wrong,
            "fixing": focus.fixing,
            "unselected": focus.unselected,
        },
        "presenting": presenting,
        "ask": None,
        "scores": [card._asdict() for card in cards],
        "distances": snapshot.analysis.keep("distances", (), lambda: _distances(snapshot)),
        "change": None if _is_symmetric(snapshot) else _change(session.earlier_sid, snapshot.analysis.bounds),
        "introduces": bool(workspace.example) and not (presenting or snapshot.question or focus.lesson),
        "isLarge": result.true.size > _PLAIN_UP_TO,
        "kind": workspace.estimate_kind,
        "lesson": lesson_of(snapshot),
        "course": course_of(session, snapshot),
        "notes": notes_of(snapshot),
        "truth": _status(result.true, result.true_structure),
        "estimate": _status(result.estimate, result.estimate_structure),
        "range": _range(snapshot) if result.is_range else None,
        "subject": subject_of(snapshot),
        "message": session.message,
        "textProblem": session.text_problem,
        "canUndo": bool(session.edits.past),
        "canRedo": bool(session.edits.future),
    }
    if question := snapshot.concealing:
        return data | {
            "ask": question.kind,
            "settings": data["settings"] | {"overlay": False, "fixing": False},
            "scores": [{**each, "value": "?", "detail": "", "more": ""} for each in data["scores"]],
            "change": None,
            "range": None,
            "notes": [ListedNote(text=text, tone="lesson-note") for text in lesson_text(snapshot)],
            "canUndo": stays_in_question(snapshot, session.edits.past),
            "canRedo": stays_in_question(snapshot, session.edits.future),
        }
    return data


def _range(snapshot: Snapshot) -> Range:
    lower, upper = snapshot.result.sid_lower, snapshot.result.sid_upper
    is_attained = has_extensions(snapshot.result)
    return {"view": snapshot.view, "best": lower, "worst": upper, "isAttained": is_attained}


def _is_symmetric(snapshot: Snapshot) -> bool:
    """Whether Symmetric SID is shown. A given note says that SID stands in for it."""
    return snapshot.focus.adjustment == "symmetric" and not snapshot.result.given_notes


def _scores(snapshot: Snapshot) -> list[Score]:
    """The cards of the scores. Whatever else is counted, SID stays in sight."""
    result = snapshot.result
    first, *others = scores(result)
    if _is_symmetric(snapshot):
        there, back = result.sid_lower or 0, score(result.estimate, result.true).sid_lower or 0
        mean = f"{(there + back) / 2:.1f}".removesuffix(".0")
        detail = f"SID {there}, as in the heatmap, and {back} if swapped"
        first = first._replace(
            title="Symmetric SID", value=mean, meaning="The mean of both directions", detail=detail
        )
    elif result.adjustment != "parents":
        sid = score(result.true, result.estimate, estimate_kind=snapshot.workspace.estimate_kind).sid_text
        title = "SID, smallest sets" if result.adjustment == "minimal" else first.title
        first = first._replace(title=title, detail=f"{first.detail} · SID is {sid}")
    return [first, *others]


def _distances(snapshot: Snapshot) -> list[Distance]:
    result, chosen = snapshot.result, "symmetric" if _is_symmetric(snapshot) else snapshot.result.adjustment
    distances = []
    for key, label in DISTANCES.items():
        why_not = distance_obstacle(result.true, result.estimate, key, snapshot.workspace.estimate_kind)
        distances.append(Distance(key=key, label=label, chosen=key == chosen, obstacle=why_not or ""))
    return distances


def _status(graph: Graph, structure: Structure) -> Status:
    hidden = f" · {len(graph.hidden)} hidden" if graph.hidden else ""
    is_plain = not graph.hidden and structure.kind in (Kind.DAG, Kind.PDAG)
    return {
        "text": f"{structure.kind} · {counted(graph.edge_count, 'edge')}{hidden}",
        "flawed": bool(structure.flaw),
        "hasEdges": bool(graph.edge_count),
        "canComplete": is_plain and bool(graph.edge_count),
        "canProject": structure.kind in (Kind.DAG, Kind.ADMG) and not structure.flaw,
    }


def _change(earlier: tuple[int, int] | None, now: tuple[int, int] | None) -> Change | None:
    """What the last edit did to the score."""
    if earlier is None or now is None:
        return None
    if earlier == now:
        text = "no change"
    elif earlier[0] == earlier[1] and now[0] == now[1]:
        text = f"{'▲ +' if now > earlier else '▼ −'}{abs(now[0] - earlier[0])}"
    else:
        text = f"was {bounds_text(*earlier)}"
    return {"text": text, "trend": trend(earlier, now)}
