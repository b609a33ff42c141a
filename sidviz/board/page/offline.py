"""The board as one HTML file that needs no server and no network."""

import base64
import gzip
import json
import re
from collections.abc import Sequence
from html import escape

from sidviz.board import storage
from sidviz.board.page import bundle, files
from sidviz.board.page.recording import Pool, Recorder, part_of
from sidviz.board.state.session import Session
from sidviz.graph.pacing import Progress
from sidviz.studies.conclusions.summary import run_lines
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options, Run, sid_row

_SLOT = re.compile(r"\{\{(\w+)\}\}")


def page_html(sessions: Sequence[Session], progress: Progress = lambda _: None) -> str:
    """The offline page as HTML.

    One session for each estimate, or for each step of a lesson. The page opens on the first.
    """
    pool, recordings = Pool(), []
    for done, session in enumerate(sessions):
        recordings.append(Recorder(session, pool).record(part_of(progress, done, len(sessions))))
    titles = [session.workspace.titles[1] or f"Estimate {done + 1}" for done, session in enumerate(sessions)]
    rows = [sid_row(session.snapshot().result) for session in sessions]
    lines = run_lines(ScoredRuns.of([Run()] * len(sessions), rows, Options()))
    boards = [
        {"row": [title, *line.values()], **recording}
        for title, line, recording in zip(titles, lines, recordings)
    ]
    lesson = sessions[0].focus.lesson
    answers = json.dumps({"pool": list(pool.places), "boards": boards, "isLesson": bool(lesson)}).encode()
    truth, estimate = sessions[0].workspace.titles
    against = f"{estimate} against {truth}" if truth and estimate and len(sessions) == 1 else truth
    works = [(each.workspace, each.focus) for each in (sessions[:1] if lesson else sessions)]
    slots = {
        "title": "A lesson on SID" if lesson else escape(against or "The estimate against the truth"),
        "styles": bundle.styles("offline.css"),
        "workspaces": storage.for_page(works),
        "markup": bundle.text("board.html"),
        "answers": base64.b64encode(gzip.compress(answers, 6, mtime=0)).decode(),
        "script": _inline(f"{bundle.script('offline.js')}.start();"),
        **{name: _inline(path.read_text(encoding="utf-8")) for name, path in files.libraries().items()},
    }
    return _SLOT.sub(lambda slot: slots[slot[1]], bundle.text("offline.html"))


def _inline(script: str) -> str:
    """JavaScript in which nothing ends, or changes the parsing of, its <script> element."""
    return re.sub(r"<(?=/script|!--)", r"\\x3c", script, flags=re.IGNORECASE)
