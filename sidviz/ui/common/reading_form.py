"""The one form that edits a `Reading`: for an opened file, the list of estimates, or a method of a study."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sidviz.board.state.sources import Source
from sidviz.formats.common.codings import CODINGS, DIRECTIONS
from sidviz.formats.common.found import Found, OtherEdges
from sidviz.formats.lagged.choice import LAGS
from sidviz.formats.reading import Reading
from sidviz.formats.registry import TITLES
from sidviz.graph import Graph
from sidviz.ui.common import table_preview
from sidviz.ui.common.widgets import bound, in_a_row, say

_OTHER_EDGES = {"drop": "Drop them", "undirected": "Treat them as undirected"}


def show(reading: Reading, key: str, choose: Callable[..., None], sample: Source | None = None) -> None:
    """Draw the form. ``choose`` is called with the choices that change, as keywords.

    With a ``sample`` file, it offers only what applies to that file, and shows how it is read.
    """
    found = sample.found if sample and isinstance(sample.found, Found) else None
    graph = sample.graph if sample else None

    def tied(name: str, widget: str = "") -> dict[str, Any]:
        """The arguments that tie a widget to one choice."""
        return bound(f"{widget or name}-{key}", getattr(reading, name), lambda to: choose(**{name: to}))

    def select(label: str, name: str, labels: dict[str, str], unchosen: str = "as detected") -> None:
        st.selectbox(label, labels, None, labels.__getitem__, placeholder=unchosen, **tied(name))

    if not sample or sample.has_lags:
        st.segmented_control("Lags", LAGS, format_func=LAGS.__getitem__, **tied("lags"))
    if is_asked := bool(sample and (isinstance(graph, OtherEdges) or reading.other_edges)):
        st.segmented_control(
            "These edges", _OTHER_EDGES, format_func=_OTHER_EDGES.__getitem__, **tied("other_edges", "odd")
        )
    if sample and sample.cell_in_words:
        with in_a_row():
            say(sample.cell_in_words)
            turned = {"direction": sample.other_direction}
            st.button("Switch direction", key=f"switch-{key}", on_click=choose, kwargs=turned)
    elif not sample or sample.has_direction:
        select("Matrices run", "direction", dict(zip(DIRECTIONS, DIRECTIONS)), DIRECTIONS[0])
    if not sample or reading.threshold is not None or (found and found.weighted):
        _threshold(reading, key, choose)
    with st.container(horizontal=True):
        select("Format", "format", TITLES)
        if not sample or reading.coding or (found and (found.coding or found.weighted)):
            select("Coding", "coding", CODINGS)
        if not is_asked and (not sample or (isinstance(graph, Graph) and graph.marked)):
            select("↔ and circle edges", "other_edges", _OTHER_EDGES, "as they are")
    if sample:
        table_preview.show(sample, key, choose)


def _threshold(reading: Reading, key: str, choose: Callable[..., None]) -> None:
    is_acyclic = reading.threshold == "acyclic"
    value, hint = (None, "as needed") if is_acyclic else (reading.threshold, "0")
    number = bound(f"threshold-{key}", value, lambda to: choose(threshold=to))
    tick = bound(f"acyclic-{key}", is_acyclic, lambda to: choose(threshold="acyclic" if to else None))
    with in_a_row("bottom"):
        label = "Keep absolute weights above"
        st.number_input(label, 0.0, value=None, step=0.05, format="%g", placeholder=hint, **number)
        st.checkbox("Just enough to leave no cycle", **tick)
