"""Each visitor's session, and its mirror in the address bar."""

import streamlit as st

from sidviz.graph import GraphError
from sidviz.ui.state import storage
from sidviz.ui.state.session import Session

START: Session | None = None
"""What ``sidviz open`` preloaded."""


def current() -> Session:
    if "session" not in st.session_state:
        session = Session(START.workspace, START.focus, rivals=dict(START.rivals)) if START else Session()
        if link := st.query_params.get("w"):
            try:
                session.workspace, session.focus = storage.from_link(link)
            except GraphError as error:
                session.message = str(error)
        st.session_state["session"] = session
    return st.session_state["session"]


def update_address(session: Session) -> bool:
    """False when the workspace is too big for a link."""
    state = session.workspace, session.focus
    if st.session_state.get("link", (None, None))[0] != state:
        st.session_state["link"] = state, storage.to_link(*state)
    link: str | None = st.session_state["link"][1]
    if link != st.query_params.get("w"):
        st.query_params.from_dict({"w": link} if link else {})
    return link is not None
