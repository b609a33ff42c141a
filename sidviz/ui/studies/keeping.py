"""Keeps an uploaded study on the server through a reload, for the tab that holds its ticket."""

import secrets
import threading
import time
from collections import OrderedDict

import streamlit as st

from sidviz.graph.phrases import isolated
from sidviz.ui.common import components
from sidviz.ui.studies.desk import Desk, Visit

HOURS = 4
MOST_BYTES = 2 << 30
PROMISE = (
    f"It outlasts a reload of this tab for {HOURS} hours after its last use, while the studies of all "
    f"visitors fit in {MOST_BYTES >> 30} GB."
)


class Cloakroom:
    """Studies by ticket. Those that were used longest ago go first, when time or memory runs out."""

    def __init__(self) -> None:
        self._kept: OrderedDict[str, tuple[float, Desk]] = OrderedDict()
        self._lock = threading.Lock()

    def keep(self, ticket: str, desk: Desk) -> None:
        with self._lock:
            self._kept[ticket] = time.monotonic(), desk
            self._kept.move_to_end(ticket)
        self.tidy()

    def fetch(self, ticket: str) -> Desk | None:
        self.tidy()
        with self._lock:
            return self._kept[ticket][1] if ticket in self._kept else None

    def tidy(self) -> None:
        with self._lock:
            size = sum(desk.size for _, desk in self._kept.values())
            for ticket, (used, desk) in list(self._kept.items()):
                if size > MOST_BYTES or time.monotonic() - used > 3600 * HOURS:
                    del self._kept[ticket]
                    size -= desk.size


@st.cache_resource(show_spinner=False)
def _cloakroom() -> Cloakroom:
    """The server's one cloakroom. It is tidied also while nobody visits."""
    room = Cloakroom()

    def patrol() -> None:
        while True:
            time.sleep(60)
            room.tidy()

    threading.Thread(target=patrol, daemon=True).start()
    return room


def visit(session: str) -> Visit | None:
    """This tab's visit, with the study that it had before a reload. None until the tab has answered."""
    own: Visit = st.session_state.setdefault("study-visit", Visit())
    held = components.held_ticket(session) if own.ticket is None else None
    if held is not None:
        own.desk = _cloakroom().fetch(ticket := str(held.get("id", "")))
        own.ticket = ticket if own.desk else secrets.token_urlsafe(24)
        if held and not own.desk:
            own.loss = (
                f"Your study {isolated(str(held.get('title')))} is gone. The server was restarted, needed "
                f"the memory, or had kept it for {HOURS} hours. Hand it over again."
            )
    return None if own.ticket is None else own


def remember(own: Visit | None, session: str) -> None:
    """Keep the study, and give the tab its ticket. Or ask the tab for the one that it holds."""
    ticket = None
    if own and own.ticket and own.desk:
        _cloakroom().keep(own.ticket, own.desk)
        ticket = {"id": own.ticket, "title": own.desk.title}
    components.ticket({"ticket": ticket, "isAsked": own is None, "session": session})
