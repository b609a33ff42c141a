"""A workspace as a JSON file, as a link, and as the copy that a browser tab keeps. See docs/formats.md.

What one release has written, every later one must open: add fields, or raise VERSION and migrate.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from sidviz.board.state.distances import DISTANCES, MAX_NODES
from sidviz.board.state.examples import EXAMPLES
from sidviz.board.state.focus import SETTINGS, Ask, Focus, Lesson, Mode, Question, Step
from sidviz.board.state.history import Work
from sidviz.board.state.workspace import SIDES, Workspace, set_hidden
from sidviz.board.teaching.steps import MOST_STEPS, clean_words
from sidviz.formats.common.found import check_unpacked, clean_name
from sidviz.formats.common.text import decode, normalise
from sidviz.graph import Graph, GraphError
from sidviz.graph.annotations import Annotations
from sidviz.graph.classes.equivalence import MARKED_KINDS
from sidviz.graph.core import SYMBOLS, check_size
from sidviz.graph.edit import with_kind
from sidviz.graph.notes import Note, as_notes

VERSION = 2
MAX_LINK = 6000
"""Characters. Common web servers refuse an address of 8 kB."""
MAX_COPIED_EDGES = 500_000
"""The edges of both graphs whose copy nearly fills the 5 MB that browsers allow a tab."""
_MAX_UNPACKED = 1 << 20
_MAX_UNPACKED_COPY = 1 << 25
_ROLES = ("exposures", "outcomes")
_FORMAT = "sidviz-workspace"
_PAGE = re.compile(rb'<script type="application/json" id="sidviz-workspaces">')
_WORKSPACE = re.compile(rb'(?:\xef\xbb\xbf)?\s*+\{.*?"format"\s*+:\s*+"sidviz-workspace"', re.DOTALL)
_TOO_BIG = "The link is too big to open. Ask for the workspace as a file."


def to_json(workspace: Workspace, focus: Focus) -> str:
    """The text of a workspace file, with one field on each line."""
    document = _document(workspace, focus)
    fields = (f' "{name}": {json.dumps(value, ensure_ascii=False)}' for name, value in document.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def from_json(data: bytes) -> Work:
    return all_from(data)[0]


def for_page(works: Sequence[Work]) -> str:
    """The works as JSON that can stand in a <script> element, whatever the names are."""
    return json.dumps([_document(*work) for work in works], separators=(",", ":")).replace("<", "\\u003c")


def is_saved(data: bytes) -> bool:
    """Whether this is a workspace file or an offline page."""
    return bool(_PAGE.search(data, 0, 8192) or _WORKSPACE.match(data))


def all_from(data: bytes) -> list[Work]:
    """The workspace in a file, or those in an offline page, which has one for each estimate."""
    check_unpacked(len(data))
    with _readable():
        if page := _PAGE.search(data, 0, 8192):
            documents = json.loads(data[page.end() : data.index(b"</script>", page.end())])
            _require(isinstance(documents, list) and documents, "the page holds none")
            return [_restore(document) for document in documents]
        return [_restore(json.loads(normalise(decode(data)[0])))]


def to_link(workspace: Workspace, focus: Focus) -> str | None:
    """The value of the query parameter ``w``, or None if the workspace is too big for one."""
    if _edge_count(workspace, focus.lesson) > 2 * MAX_LINK:
        return None
    document = _document(workspace, focus)
    text = _compact(document)
    link = _pack(text, document["version"], 9)
    return link if len(link) <= MAX_LINK and len(text) < _MAX_UNPACKED else None


def from_link(link: str) -> Work:
    if len(link) > MAX_LINK:
        raise GraphError(_TOO_BIG)
    return from_json(_unpack(link, _MAX_UNPACKED))


def to_copy(workspace: Workspace, lesson: Lesson | None = None) -> str | None:
    """A link of any length, with the notes. The focus travels apart, as it changes with every click."""
    if _edge_count(workspace, lesson) > MAX_COPIED_EDGES:
        return None
    about = [[note.kind, note.level, note.remedy, note.side] for note in as_notes(workspace.notes)]
    reading = {"notes": workspace.notes, "about_notes": about, "from_matrix": workspace.from_matrix}
    return _pack(_compact(_document(workspace, Focus(lesson=lesson)) | reading), VERSION, 1)


def from_copy(copy: str, focus: Mapping[str, Any]) -> Work:
    """The work in a tab's copy, with the focus that ``focus_fields`` gave for it."""
    with _readable():
        document = json.loads(_unpack(copy, _MAX_UNPACKED_COPY)) | dict(focus)
        workspace, restored = _restore(document)
        notes = tuple(map(Note, document["notes"]))
        for note, about in zip(notes, document.get("about_notes", ())):
            note.kind, note.level, note.remedy, note.side = about
        return replace(workspace, notes=notes, from_matrix=bool(document["from_matrix"])), restored


def lesson_copy(lesson: Lesson) -> str | None:
    """The lesson as a browser tab keeps it, or None if it is too big for that."""
    if _edge_count(Workspace(), lesson) > MAX_COPIED_EDGES:
        return None
    return _pack(_compact(_lesson_document(lesson)), VERSION, 1)


def from_lesson_copy(copy: str) -> Lesson:
    """The lesson in a tab's copy. It has no steps if its author has removed them all."""
    with _readable():
        return _lesson(json.loads(_unpack(copy, _MAX_UNPACKED_COPY)), fewest=0)


def focus_fields(workspace: Workspace, focus: Focus) -> dict[str, Any]:
    """The part of the focus that a file or a link keeps."""
    pair = focus.pair if focus.pair and all(name in workspace.truth.index for name in focus.pair) else None
    settings = {name: getattr(focus, name) for name in SETTINGS if getattr(focus, name)}
    fields: dict[str, Any] = {"pair": pair, "view": focus.view, "adjustment": focus.adjustment, **settings}
    question = focus.question
    # A step asks again. A question that someone put to themselves is over once it is revealed.
    is_set = question and (question.seed is not None or focus.step)
    if question and question.start.nodes == workspace.nodes and (is_set or not question.revealed):
        given = {"kind": question.kind, "pair": question.pair, "seed": question.seed}
        fields["question"] = {name: value for name, value in given.items() if value is not None}
        if question.start != workspace.estimate:
            fields["question"]["start"] = _edges(question.start)
    return fields


@contextmanager
def _readable() -> Iterator[None]:
    """Turns whatever a malformed document makes the code raise into a GraphError."""
    try:
        yield
    except GraphError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError) as error:
        problem = f"it has no {error}" if isinstance(error, KeyError) else str(error)[:120]
        raise GraphError(f"This is not a readable sidviz workspace: {problem}.") from None


def _edge_count(workspace: Workspace, lesson: Lesson | None) -> int:
    workspaces = [workspace, *(step.workspace for step in (lesson.steps if lesson else ()))]
    return sum(each.truth.edge_count + each.estimate.edge_count for each in workspaces)


def _compact(document: dict[str, Any]) -> bytes:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


def _pack(text: bytes, version: int, effort: int) -> str:
    return f"{version}.{base64.urlsafe_b64encode(zlib.compress(text, effort)).decode().rstrip('=')}"


def _unpack(packed: str, limit: int) -> bytes:
    damaged = GraphError("The link is damaged, perhaps cut short when it was copied. Ask for it again.")
    version, dot, payload = packed.partition(".")
    if not dot or not version.isdecimal() or len(version) > 6:
        raise damaged
    _check_version(int(version))
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(payload + "=="), limit)
    except (ValueError, zlib.error):
        raise damaged from None
    if not unpacker.eof:
        raise GraphError(_TOO_BIG) if len(text) == limit else damaged
    return text


def _edges(graph: Graph) -> dict[str, Any]:
    weights = {} if graph.weights is None else {"weights": graph.weights.tolist()}
    marked = {"marked": graph.marks} if graph.marks else {}
    return {"directed": graph.arrows.tolist(), "undirected": graph.lines.tolist(), **weights, **marked}


def _document(workspace: Workspace, focus: Focus) -> dict[str, Any]:
    looking = focus_fields(workspace, focus)
    since_version_2 = {
        "hidden": [workspace.truth.index[name] for name in workspace.truth.hidden],
        "estimate_kind": workspace.estimate_kind or workspace.estimate.declared_kind,
        "truth_kind": workspace.truth.declared_kind,
        "lesson": focus.lesson and _lesson_document(focus.lesson),
        "question": looking.get("question"),
    }
    newer = {name: value for name, value in since_version_2.items() if value}
    has_marks = workspace.truth.marks or workspace.estimate.marks
    # What the first release can open is written as its version.
    is_old = not (newer or has_marks) and focus.adjustment in ("parents", "minimal")
    return {
        "format": _FORMAT,
        "version": 1 if is_old else VERSION,
        "nodes": workspace.nodes,
        "named": workspace.truth.named,
        "positions": workspace.positions,
        "truth": _edges(workspace.truth),
        "estimate": _edges(workspace.estimate),
        **newer,
        **looking,
        "example": workspace.example,
        **({"titles": workspace.titles} if any(workspace.titles) else {}),
        **{role: names for role in _ROLES if (names := getattr(workspace.annotations, role))},
    }


def _lesson_document(lesson: Lesson) -> dict[str, Any]:
    steps = [
        _document(s.workspace, s.focus) | {"title": s.title, "text": s.text, "id": s.key}
        for s in lesson.steps
    ]
    mode = {"mode": lesson.mode} if lesson.mode else {}
    return {"at": lesson.at, "steps": steps, "id": lesson.identity, "revision": lesson.revision, **mode}


def _restore(document: Any) -> Work:
    """The work in a parsed document, which may hold anything. Call it within ``_readable``."""
    is_ours = isinstance(document, dict) and document.get("format") == _FORMAT
    _require(is_ours, f"its format is not “{_FORMAT}”")
    _check_version(document["version"])
    nodes = document["nodes"]
    _require(isinstance(nodes, list) and all(type(name) is str for name in nodes), "the nodes are not names")
    check_size(len(nodes), MAX_NODES)
    nodes = [clean_name(name) for name in nodes]
    positions = np.array(document["positions"], dtype=float).reshape(-1, 2)
    _require(len(positions) == len(nodes) and (np.abs(positions) < 1e7).all(), "the positions do not fit")
    truth, estimate = (_graph(nodes, document[side], bool(document.get("named", True))) for side in SIDES)
    hidden, kind = document.get("hidden", []), document.get("estimate_kind")
    _require(all(_is_below(node, len(nodes)) for node in hidden), "a hidden node is unknown")
    _require(kind in (None, *MARKED_KINDS), "the kind of the estimate is unknown")
    pair, view = document.get("pair"), document.get("view", "best")
    adjustment, example = document.get("adjustment", "parents"), document.get("example")
    _require(pair is None or _is_pair(pair, nodes), "the pair is not two of its nodes")
    _require(view in ("best", "worst", "overview") and adjustment in DISTANCES, "an option is unknown")
    points = tuple((round(x), round(y)) for x, y in positions.tolist())
    first, second = (clean_name(str(title))[:200] for title in document.get("titles", ("", "")))
    example = example if example in EXAMPLES else ""
    workspace = Workspace(truth, estimate, points, example, titles=(first, second))
    truth_kind = document.get("truth_kind", "")
    _require(truth_kind in ("", "mag", "pag"), "the kind of the truth is unknown")
    exposures, outcomes = (tuple(n for n in document.get(role, ()) if n in truth.index) for role in _ROLES)
    noted = Annotations(exposures, outcomes)
    workspace = replace(workspace, truth=with_kind(truth, truth_kind), estimate_kind=kind, annotations=noted)
    if hidden:
        workspace = set_hidden(workspace, truth.names(hidden), True)
    settings = {name: document[name] for name, values in SETTINGS.items() if document.get(name) in values}
    question = _question(document["question"], workspace) if "question" in document else None
    lesson = _lesson(document["lesson"]) if "lesson" in document else None
    pair = question.pair if question and question.pair else pair
    focus = Focus((pair[0], pair[1]) if pair else None, view=view, adjustment=adjustment, **settings)
    return workspace, replace(focus, question=question, lesson=lesson)


def _question(given: Any, workspace: Workspace) -> Question:
    kind, pair, seed = given["kind"], given.get("pair"), given.get("seed")
    _require(kind in get_args(Ask), "the kind of question is unknown")
    _require(kind == "repair" or _is_pair(pair, workspace.nodes), "the question has no pair")
    _require(seed is None or _is_below(seed, 2**32), "the seed is no small number")
    start = workspace.estimate
    if "start" in given:
        start = _graph(workspace.nodes, given["start"], workspace.truth.named)
    return Question(kind, None if kind == "repair" else (pair[0], pair[1]), start, seed)


def _lesson(given: Any, fewest: int = 1) -> Lesson:
    at, steps = given["at"], given["steps"]
    fits = fewest <= len(steps) <= MOST_STEPS and not any("lesson" in step for step in steps)
    _require(fits, "the steps do not fit")
    _require(at is None or _is_below(at, len(steps)), "the lesson has no such step")
    keys = [str(step.get("id", number))[:20] for number, step in enumerate(steps)]
    revision, mode = given.get("revision", 0), given.get("mode", "")
    is_sound = len(set(keys)) == len(keys) and type(revision) is int and mode in get_args(Mode)
    _require(is_sound, "the lesson is damaged")
    # One from before lessons had an identity goes by its content.
    identity = str(given.get("id") or f"{zlib.crc32(json.dumps(steps).encode()):x}")[:20]
    restored = (
        Step(*_restore(step), *clean_words(step["title"], step["text"]), key)
        for step, key in zip(steps, keys)
    )
    return Lesson(tuple(restored), at, identity, revision, mode)


def _graph(nodes: Sequence[str], edges: Any, named: bool) -> Graph:
    marks = [(a, symbol, b) for a, symbol, b in edges.get("marked", ())]
    _require(all(symbol in SYMBOLS for _, symbol, _ in marks), "an edge mark is unknown")
    arrows, lines = edges["directed"], edges["undirected"]
    for pairs in (arrows, lines, [(a, b) for a, _, b in marks]):
        valid = all(
            len(pair) == 2 and all(type(end) is int and 0 <= end < len(nodes) for end in pair)
            for pair in pairs
        )
        _require(valid, "an edge does not join two of its nodes")
    weights = np.array(edges["weights"], dtype=float) if "weights" in edges else None
    fit = weights is None or (weights.shape == (len(arrows),) and np.isfinite(weights).all())
    _require(fit, "the weights do not fit")
    return Graph.checked(nodes, arrows, lines, weights=weights, named=named, marks=marks)


def _is_pair(pair: Any, nodes: Sequence[str]) -> bool:
    return len(pair) == len(set(pair) & set(nodes)) == 2


def _is_below(number: object, limit: int) -> bool:
    return type(number) is int and 0 <= number < limit


def _check_version(version: Any) -> None:
    if type(version) is not int or not 1 <= version <= VERSION:
        raise GraphError(
            f"This was saved in format version {str(version)[:12]}, and this sidviz reads up to {VERSION}."
        )


def _require(condition: object, problem: str) -> None:
    if not condition:
        raise ValueError(problem)
