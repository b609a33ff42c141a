"""Everything the board in the browser shows, as plain data."""

from collections.abc import Mapping

from sidviz.board.state.distances import DISTANCES, obstacle
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace
from sidviz.board.teaching.steps import stays_in_question
from sidviz.board.view.bulky import parts_of
from sidviz.board.view.data import BoardData, Change, Distance, Note, Offer, Status
from sidviz.board.view.fixes import bounds_text, trend
from sidviz.board.view.lesson_header import lesson_of, lesson_text
from sidviz.board.view.subject import subject_of
from sidviz.figures.scores import Score, scores
from sidviz.graph import Graph
from sidviz.graph.classes.equivalence import Kind, Structure
from sidviz.graph.phrases import counted, listing
from sidviz.metrics.scoring import score
from sidviz.metrics.transposition import transposition_hint


def board_data(
    session: Session, now: Snapshot, held: Mapping[str, str], *, presenting: bool = False
) -> BoardData:
    """``held`` has the keys of the bulky parts that the browser already has, which are not sent again."""
    c, focus = now.c, now.focus
    data: BoardData = {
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
        "ask": None,
        "scores": [each._asdict() for each in now.analysis.keep("scores", (), lambda: _scores(now))],
        "distances": now.analysis.keep("distances", (), lambda: _distances(now)),
        "change": None if _is_symmetric(now) else _change(session.earlier_sid, now),
        "kind": now.workspace.estimate_kind,
        "lesson": lesson_of(now),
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
    if question := now.concealing:
        return data | {
            "ask": question.kind,
            "settings": data["settings"] | {"overlay": False, "fixing": False},
            "scores": [{**each, "value": "?", "detail": ""} for each in data["scores"]],
            "change": None,
            "range": None,
            "notes": [Note(text=text, tone="lesson-note") for text in lesson_text(now)],
            "canUndo": stays_in_question(now, session.past),
            "canRedo": stays_in_question(now, session.future),
        }
    return data


def _is_symmetric(now: Snapshot) -> bool:
    return now.focus.adjustment == "symmetric" and not now.c.given_notes


def _scores(now: Snapshot) -> list[Score]:
    """Whatever else is counted, SID stays in sight."""
    c = now.c
    first, *others = scores(c)
    if _is_symmetric(now):
        there, back = c.sid_lower or 0, score(c.estimate, c.true).sid_lower or 0
        mean = f"{(there + back) / 2:.1f}".removesuffix(".0")
        detail = f"SID {there}, as in the heatmap, and {back} if swapped"
        first = first._replace(
            title="Symmetric SID", value=mean, meaning="The mean of both directions", detail=detail
        )
    elif c.adjustment != "parents":
        sid = score(c.true, c.estimate, estimate_kind=now.workspace.estimate_kind).sid_text
        title = "SID, smallest sets" if c.adjustment == "minimal" else first.title
        first = first._replace(title=title, detail=f"{first.detail} · SID is {sid}")
    return [first, *others]


def _distances(now: Snapshot) -> list[Distance]:
    c, chosen = now.c, "symmetric" if _is_symmetric(now) else now.c.adjustment
    return [
        {
            "key": key,
            "label": label,
            "chosen": key == chosen,
            "obstacle": obstacle(c.true, c.estimate, key, now.workspace.estimate_kind) or "",
        }
        for key, label in DISTANCES.items()
    ]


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


def _lacking(w: Workspace) -> list[Note]:
    """The offer to take the nodes that the estimate never mentioned for hidden ones."""
    if not w.lacking:
        return []
    index, neighbours = w.estimate.index, w.estimate.adjacent_masks
    names = [name for name in w.lacking if name in index and not neighbours[index[name]]]
    if not names or len(names) > len(w.nodes) - 2:
        return []
    label = f"Treat {'it' if len(names) == 1 else 'them'} as hidden"
    offer = Offer(label=label, tag="", type="hide", details={"names": names, "hidden": True}, isEdit=True)
    return [Note(text=f"The estimate lacks {listing(names, 3)}.", tone="plain-note", offer=offer)]


def _notes(now: Snapshot, can_switch: bool) -> list[Note]:
    """Doubts about the result first, then the lesson, then what else was found or assumed."""
    c, w = now.c, now.workspace
    doubts, others = list[str](), list[str]()
    if w.from_matrix and (
        hint := now.analysis.keep("hint", (), lambda: transposition_hint(c.true, c.estimate))
    ):
        doubts.append(f"{hint} “Open files” has the switch." if can_switch else hint)
    if c.is_range and c.contains_truth:
        others.append("The truth is a member of the estimated class.")
    doubts += c.given_notes
    is_sound = c.exact or (c.estimate.marked and not c.estimate_structure.flaw and c.sid_lower is not None)
    caveats = list(c.notes[len(c.given_notes) :])
    if c.reference_name:  # The first says what SHD is taken against, which casts no doubt.
        others.append(caveats.pop(0))
    (others if is_sound else doubts).extend(caveats)
    return [
        *_lacking(w),
        *(Note(text=text, tone="warning-note") for text in doubts),
        *(Note(text=text, tone="lesson-note") for text in lesson_text(now)),
        *(Note(text=text, tone="plain-note") for text in (*others, *w.notes)),
    ]
