"""Small pieces that the pages share.

Streamlit reads Markdown, and fetches images, in nearly every string it is given. Text that may hold a
name from the user goes through :func:`say`, a data frame or a select box, and nowhere else.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st

from sidviz.metrics.truth import Progress

_QUIET_SECONDS = 0.4


def say(text: str, tone: Literal["plain", "strong", "muted", "info", "warning", "error"] = "plain") -> None:
    role = ' role="alert"' if tone == "error" else ""
    st.html(f'<p class="sv-say sv-{tone}"{role}>{escape(text)}</p>')


def chart(figure: go.Figure | dict[str, Any], key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False, "showSendToCloud": False})


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar that appears only if the work is slow. Each update also lets Streamlit stop an outdated run."""
    place, last = st.empty(), time.monotonic() + _QUIET_SECONDS

    def update(share: float) -> None:
        nonlocal last
        if time.monotonic() > last:
            last = time.monotonic() + 0.15
            place.progress(min(1.0, share), label)

    yield update
    place.empty()
