"""Each visitor's session, and what lets it outlive the server: the address bar and a copy in the tab.

The address holds ``w=LINK`` or, for work that is too big for a link, ``kept=EPISODE``. static/keeper.js is
the browser's half.
"""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlencode

import streamlit as st

from sidviz.board import storage
from sidviz.board.state.focus import Focus, Lesson
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import Workspace
from sidviz.graph import GraphError
from sidviz.studies.choices import ReadingChoice
from sidviz.studies.finding.listing import Listing
from sidviz.studies.results import ScoredRuns
from sidviz.ui.common import components


class OpenedStudy(NamedTuple):
    """What ``sidviz study --open`` scored, the labels to group it by, and what it takes to score it again."""

    results: ScoredRuns
    by: list[str]
    listing: Listing
    choices: tuple[ReadingChoice, ...]


START: Session | None = None
"""What ``sidviz open`` preloaded."""
STUDY: OpenedStudy | None = None

ASKED_RUN = "study-run"

_NOT_KEPT = (
    "The graphs at this address were too big for a link, and this tab has no copy of them. "
    "Open their files or their saved workspace again."
)


@dataclass
class _Mirror:
    """The session as the browser holds it."""

    awaited: str | None = None
    """The episode whose copy the tab has been asked for."""
    runs: int = 0
    linked: tuple[Workspace, Focus] | None = None
    """The work that ``link`` was made of."""
    link: str | None = None
    written: dict[str, str] | None = None
    """The query that Streamlit was last given."""
    told: object = None
    """The work at that time."""
    copied: tuple[Workspace, Lesson | None] | None = None
    """The work that ``copy`` was made of."""
    copy: dict[str, str | None] = field(default_factory=dict)


def current() -> tuple[Session, bool]:
    """The session, and whether it is ready: it is not while the tab is being asked for its copy."""
    if "session" not in st.session_state:
        st.session_state["session"], st.session_state["mirror"] = _arrive()
    session, mirror = st.session_state["session"], _mirror()
    mirror.runs += 1
    if request := components.keeper_request():
        _reopen(session, request["episode"], request["address"], request["kept"])
        if mirror.awaited:  # What stood in while waiting is nothing to go back to.
            session.edits.past.clear()
            mirror.awaited = None
    components.keeper({"session": session.id, "episode": session.episodes.current, "awaited": mirror.awaited})
    return session, not mirror.awaited


def comes_for_study() -> bool:
    """Whether this is the first run for a visitor to a server that was started with one."""
    return bool(STUDY) and _mirror().runs == 1 and not st.query_params


def ask_for_run(results: ScoredRuns, row: int, edge: tuple[str, str] | None = None) -> None:
    """Asks the Studies page to take a run to the board, perhaps with one of its edges.

    For callbacks, which cannot change the page themselves.
    """
    st.session_state[ASKED_RUN] = results, row, edge


def update_address(session: Session, *, for_edits_only: bool = False) -> bool:
    """Puts the work into the page's address. False when it is too big for a link.

    keeper.js keeps the address itself up to date. Telling Streamlit, which needs it after a restart, makes
    the browser render the whole page again, and a mere click is not worth that.
    """
    mirror, query = _mirror(), _query(session)
    work = session.workspace, session.focus.question, session.focus.lesson
    if for_edits_only and mirror.told == work:
        return "w" in query
    # Streamlit would add an entry to the history for the first address, so keeper.js writes that one.
    if mirror.runs > 1 or components.board_log():
        if query != mirror.written or query != st.query_params.to_dict():
            st.query_params.from_dict(query)
        mirror.written, mirror.told = query, work
    return "w" in query


def keeping(session: Session, held: str | None, revisions: Mapping[str, int]) -> dict[str, Any]:
    """What the tab should keep. It has the copy with the key ``held`` already, and those lessons."""
    mirror, query = _mirror(), _query(session)
    copy = None
    if "kept" in query:
        if mirror.copied != (work := (session.workspace, session.focus.lesson)):
            mirror.copy = {"key": uuid.uuid4().hex, "value": storage.to_copy(*work)}
            mirror.copied = work
        copy = {"key": held} if held == mirror.copy["key"] else mirror.copy
    return {
        "session": session.id,
        "episode": session.episodes.current,
        "loads": session.episodes.entries,
        "address": f"?{urlencode(query)}",
        "copy": copy,
        "hasLessons": session.lessons.is_complete,
        "lessons": [
            {"identity": identity, "revision": lesson.revision, "value": storage.lesson_copy(lesson)}
            for identity, lesson in session.lessons.written.items()
            if revisions.get(identity) != lesson.revision
        ],
        "focus": storage.focus_fields(session.workspace, session.focus),
    }


def _arrive() -> tuple[Session, _Mirror]:
    """A new visitor's session: the work in the address, or else what the server was started with."""
    session = Session(START.workspace, START.focus, rivals=dict(START.rivals)) if START else Session()
    if st.query_params.get("present"):
        st.session_state["presenting"] = True
    if link := st.query_params.get("w"):
        try:
            session.workspace, session.focus = storage.from_link(link)
        except GraphError as error:
            session.message = str(error)
        return session, _Mirror()
    return session, _Mirror(awaited=st.query_params.get("kept") or None)


def _reopen(session: Session, episode: str, address: str, kept: dict[str, Any] | None) -> None:
    """Puts an episode's work back on the board, after Back, Forward, a reload or a restart."""
    if episode == session.episodes.current:
        return
    try:
        if episode in session.episodes.left:
            work = session.episodes.left[episode]
        elif links := parse_qs(address.removeprefix("?")).get("w"):
            work = storage.from_link(links[0])
        elif kept:
            work = storage.from_copy(kept["copy"], kept["focus"])
        else:
            raise GraphError(_NOT_KEPT)
    except GraphError as error:
        session.resume(episode, START.workspace if START else Workspace(), Focus())
        instead = " These are the files that the app was started with." if START else ""
        session.message = f"{error}{instead}"
    else:
        session.resume(episode, *work)


def _query(session: Session) -> dict[str, str]:
    mirror, state = _mirror(), (session.workspace, session.focus)
    if mirror.linked != state:
        mirror.link, mirror.linked = storage.to_link(*state), state
    query = {"w": mirror.link} if mirror.link else {"kept": session.episodes.current}
    return query | {"present": "1"} if st.session_state.get("presenting") else query


def _mirror() -> _Mirror:
    return st.session_state["mirror"]
