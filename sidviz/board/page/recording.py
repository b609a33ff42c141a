"""Every answer that the board can be asked for without editing, worked out in advance for the offline page.

static/player.js looks them up. They come from the functions that serve the app, so the two cannot differ.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, permutations, product
from typing import TypedDict, get_args

import numpy as np

from sidviz.board.state.focus import Focus, Lens
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.board import board_data
from sidviz.board.view.bulky import drawing_of, heatmap_of
from sidviz.board.view.data import BoardData, Feedback, ListedNote
from sidviz.board.view.fixes import fixes_of
from sidviz.board.view.questions import feedback
from sidviz.board.view.staging import spotlight_of
from sidviz.board.view.subject import subject_of
from sidviz.board.view.whole import LISTED_CHOICES
from sidviz.diagnosis.choices import has_extensions
from sidviz.graph.pacing import Progress
from sidviz.metrics.claims.base import View

WHOLE_UP_TO = 80
"""Nodes. Up to here every pair is explained."""
_MOST_PAIRS = 3000  # Of a larger graph.
_MOST_PATHS = 3000  # Beyond the first of each pair.
_MOST_EDGES = 150
_WORK = 20_000_000  # Nodes and edges visited for all explanations of a larger graph.


class ViewRecord(TypedDict):
    """What was recorded of one view. Numbers are places in the pool."""

    first: str
    heatmap: int
    mistakes: int
    fixes: dict[str, int]
    """The corrections by selected node, with "" for none."""
    subjects: dict[str, tuple[int, int]]
    """The subject, and its drawing by itself."""


class Recording(TypedDict):
    start: BoardData
    whole: int
    overviewLens: Lens
    views: dict[str, ViewRecord]
    concealed: BoardData | None
    """The board while its question is open."""
    feedback: dict[str, Feedback | None]
    """The feedback by the answer given, with "" for none."""


class Pool:
    """Values as JSON, each held once. Most answers are the same in every view, and many drawings recur."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}

    def add(self, value: object) -> int:
        return self.places.setdefault(json.dumps(value, separators=(",", ":")), len(self.places))


def part_of(progress: Progress, done: int, parts: int) -> Progress:
    """The progress of the next of some equal parts of the work."""
    return lambda share: progress((done + share) / parts)


class Recorder:
    """Works out the answers for one board, and adds them to a pool that all boards of a page share."""

    def __init__(self, session: Session, pool: Pool) -> None:
        self._session, self._pool, self._asked = session, pool, session.snapshot()
        self._start = replace(self._asked, focus=replace(self._asked.focus, question=None))
        self._result = self._start.result
        self._is_whole = len(self._result.nodes) <= WHOLE_UP_TO
        self._drawings: dict[object, int] = {}
        self._omissions: dict[str, None] = {}

    def record(self, progress: Progress) -> Recording:
        names: tuple[View, ...] = get_args(View) if self._result.is_range else ("best",)
        views: dict[str, ViewRecord] = {}
        for done, view in enumerate(names):
            views[view] = self._view(view, part_of(progress, done, len(names)))
        start = board_data(self._session, self._start, {})
        start["parts"] = {name: start["parts"][name] for name in ("key", "names", "texts")}
        omissions = [ListedNote(text=text, tone="plain-note") for text in self._omissions]
        start["notes"] = [*start["notes"], *omissions]
        concealed, said = self._question()
        for data in filter(None, (start, concealed)):
            if data["lesson"] and not self._start.focus.lesson:  # The other examples are not on this page.
                data["lesson"]["place"] = ""
        whole = self._pool.add(drawing_of(self._at(lens="whole")))
        start["settings"]["lens"] = self._start.chosen_lens
        lens = self._at(unselected=True).lens
        return Recording(
            start=start, whole=whole, overviewLens=lens, views=views, concealed=concealed, feedback=said
        )

    def _question(self) -> tuple[BoardData | None, dict[str, Feedback | None]]:
        if (question := self._asked.concealing) is None:
            return None, {}
        concealed = board_data(self._session, self._asked, {})
        if question.kind != "verdict":
            concealed["subject"] |= {
                "text": "Work it out, then reveal. To have attempts checked, open this file in sidviz.",
                "lead": "",
                "offers": concealed["subject"]["offers"][-1:],
            }
        answers = ("", "right", "wrong")
        return concealed, {guess: feedback(self._start, replace(question, guess=guess)) for guess in answers}

    def _at(self, **changes: object) -> Snapshot:
        """The board with only these changes to a fresh focus."""
        focus = replace(Focus(adjustment=self._start.focus.adjustment, lens="pair"), **changes)  # type: ignore[arg-type]
        return replace(self._start, focus=focus)

    def _view(self, view: View, progress: Progress) -> ViewRecord:
        at, pool = partial(self._at, view=view), self._pool
        focus = replace(self._start.focus, view=view, subject="pair", unselected=False)
        opening = replace(self._start, focus=focus)
        first = _key("pair", *opening.pair, 0) if opening.pair else ""
        subjects = {first: self._subject(at(pair=opening.pair) if opening.pair else opening)}
        for key, snapshot in self._as_wholes(view):
            subjects[key] = pool.add(subject_of(snapshot)), pool.add(drawing_of(snapshot))
        pairs, nodes = self._chosen(view)
        further = []
        for done, pair in enumerate(pairs):
            snapshot = at(pair=pair)
            subjects[_key("pair", *pair, 0)] = self._subject(snapshot)
            paths = snapshot.explanation.paths if snapshot.explanation else ()
            further += [(pair, path) for path in range(1, len(paths))]
            progress(0.7 * done / len(pairs))
        if len(further) > _MOST_PATHS or not self._is_whole:
            self._omissions["This page shows only the first offending path of each pair."] = None
            further = []
        for done, (pair, path) in enumerate(further):
            subjects[_key("pair", *pair, path)] = self._subject(at(pair=pair, path=path))
            progress(0.7 + 0.2 * done / len(further))
        fixes = {"": fixes_of(at())}
        for node in nodes:
            snapshot = at(subject="node", node=node, pair=pairs[0] if pairs else None)
            subjects[_key("node", node)], fixes[node] = self._subject(snapshot), fixes_of(snapshot)
            progress(0.9)
        listed = [each["edge"] for part in fixes.values() for each in part["corrections"]]
        edges = dict.fromkeys(tuple(sorted(edge)) for edge in (*listed, *self._wrong_edges()))
        for edge in islice(edges, self._affordable(_MOST_EDGES, 40)):
            subjects[_key("edge", *edge)] = self._subject(at(subject="edge", edge=edge))
            progress(0.95)
        return {
            "first": first,
            "heatmap": pool.add(heatmap_of(at())),
            "mistakes": pool.add(drawing_of(at(lens="mistakes"))),
            "fixes": {node: pool.add(part) for node, part in fixes.items()},
            "subjects": subjects,
        }

    def _as_wholes(self, view: View) -> Iterator[tuple[str, Snapshot]]:
        """The overview, and the best and the worst DAG with each choice between them, with their keys."""
        yield _key("all"), self._at(view=view, unselected=True)
        if has_extensions(self._result):
            listed = range(min(len(self._start.choices), LISTED_CHOICES))
            for choice, whole in product((None, *listed), (0, 1)):
                snapshot = self._at(view=view, subject="extensions", choice=choice, whole_dags=bool(whole))
                yield _key("extensions", "" if choice is None else choice, whole), snapshot

    def _subject(self, snapshot: Snapshot) -> tuple[int, int]:
        """The places in the pool of the subject's words, and of its drawing by itself."""
        spotlight = spotlight_of(snapshot)
        key = spotlight.essential, spotlight.concerned
        if key not in self._drawings:
            self._drawings[key] = self._pool.add(drawing_of(snapshot))
        return self._pool.add(subject_of(snapshot)), self._drawings[key]

    def _chosen(self, view: View) -> tuple[list[tuple[str, str]], tuple[str, ...]]:
        """The pairs and the nodes to explain."""
        result = self._result
        if result.sid_lower is None:
            return [], result.true.nodes[:WHOLE_UP_TO]
        if self._is_whole:
            return list(permutations(result.nodes, 2)), result.true.nodes[:WHOLE_UP_TO]
        wrong = result.wrong_in(view)
        rows = np.argsort(-wrong.sum(axis=1), kind="stable").tolist()
        cells = ((result.nodes[i], result.nodes[j]) for i in rows for j in np.flatnonzero(wrong[i]).tolist())
        most = self._affordable(_MOST_PAIRS, 1)
        pairs = list(islice(cells, most))
        self._omissions[
            f"Above {WHOLE_UP_TO} nodes this page has every verdict, but explains at most {most:,} wrong "
            "pairs, from the worst row down. The app explains all."
        ] = None
        return pairs, result.true.names(rows[: self._affordable(40, 200)])

    def _affordable(self, most: int, passes: int) -> int:
        """How many answers to record if each takes that many passes over the graphs."""
        result = self._result
        if self._is_whole:
            return most
        size = len(result.nodes) + result.true.edge_count + result.estimate.edge_count
        return max(2, min(most, _WORK // (passes * size)))

    def _wrong_edges(self) -> Iterator[tuple[str, str]]:
        if self._is_whole:
            drawing = drawing_of(self._at(lens="whole"))
            for a, b, _, style, *_ in (*drawing["edges"]["truth"], *drawing["edges"]["estimate"]):
                if style != "same":
                    yield drawing["nodes"][a][0], drawing["nodes"][b][0]


def _key(*words: object) -> str:
    return "\n".join(map(str, words))
