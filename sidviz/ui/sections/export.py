"""Graphs, pictures, the wrong pairs and the report, to take away."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sidviz.board.session import Session, Snapshot
from sidviz.board.view import scenes_of
from sidviz.figures.grid import verdict_grid
from sidviz.figures.report import report_html
from sidviz.figures.svg import grid_svg, scene_svg
from sidviz.formats import snippets
from sidviz.formats.writer import WRITERS
from sidviz.metrics.truth import Progress
from sidviz.simulate import workers
from sidviz.ui import downloads
from sidviz.ui.components import picture
from sidviz.ui.widgets import is_running, on_request, say

_TITLES = {"truth": "Truth", "estimate": "Estimate", "best": "Best extension", "worst": "Worst extension"}
_PREVIEW_EDGES = 300
# Streamlit cannot end the work behind a download button, so files past these sizes are prepared first.
AT_ONCE_NODES = 100
AT_ONCE_EDGES = 50_000


def show(_: Session, now: Snapshot) -> None:
    c, w = now.c, now.workspace
    scenes = scenes_of(now)
    graphs = {"truth": c.true, "estimate": c.estimate, "best": c.best, "worst": c.worst}
    _files(now)
    text, drawing, heatmap = st.columns(3, gap="medium")
    with text:
        with st.container(horizontal=True):
            name = st.selectbox("Graph", list(scenes), format_func=_TITLES.__getitem__)
            format = st.selectbox("Format", list(WRITERS), format_func=lambda key: WRITERS[key].label)
        graph, writer = graphs[name] or c.estimate, WRITERS[format]

        write = (
            partial(snippets.tikz, graph, w.positions) if format == "tikz" else partial(writer.write, graph)
        )
        if graph.edge_count + graph.size <= _PREVIEW_EDGES:
            st.code(write(), language=None, height=290)
        at_once = graph.edge_count <= AT_ONCE_EDGES
        _download(
            "Download the graph",
            f"{name}.{writer.suffix}",
            "text/plain",
            lambda progress: write() if at_once else workers.call(write, lambda: progress(0)),
            key=(now.analysis.token, w.positions, name, format),
            at_once=at_once,
        )
    with drawing:
        part = " (around the selected pair)" * (len(scenes[name].nodes) < len(c.nodes))
        picture(scene_svg(scenes[name], _TITLES[name] + part), "export-graph", name)
    if c.sid_lower is not None:
        title = f"SID {c.sid_text}" + (f" ({now.view})" if c.is_range else "")
        with heatmap:
            svg = now.analysis.keep(
                "heatmap svg", now.view, lambda: grid_svg(verdict_grid(c, now.view), title)
            )
            picture(svg, "export-heatmap", "heatmap")


def _files(now: Snapshot) -> None:
    c, w, view = now.c, now.workspace, now.single_view
    at_once = len(c.nodes) <= AT_ONCE_NODES
    with st.container(horizontal=True, vertical_alignment="center"):
        _download(
            "HTML report",
            "sid-report.html",
            "text/html",
            partial(report_html, "as on screen", [("The estimate", c)], w.positions, w.notes),
            key=(now.analysis.token, w.positions, w.notes),
            at_once=at_once,
            icon=":material/description:",
        )
        if c.sid_lower is None:
            return
        for label, file_name, make in (
            ("Wrong pairs as CSV", "wrong-pairs.csv", downloads.wrong_pairs_csv),
            ("Every verdict as a matrix", "verdicts.csv", downloads.verdicts_csv),
        ):
            _download(
                f"{label} ({view})" if c.is_range else label,
                file_name,
                "text/csv",
                partial(make, c, view),
                key=(now.analysis.token, view),
                at_once=at_once,
                icon=":material/table:",
            )
    if omissions := downloads.wrong_pairs_omissions(c, view):
        say(omissions, "muted")


def _download(
    label: str,
    file_name: str,
    mime: str,
    make: Callable[[Progress], str | bytes],
    *,
    key: object,
    at_once: bool,
    icon: str | None = None,
) -> None:
    if at_once:
        st.download_button(label, lambda: make(lambda _: None), file_name, mime, on_click="ignore", icon=icon)
        return
    place, button = st.empty(), f"prepare-{label}"
    content = on_request(label, key, "Preparing the file", make, st.session_state.get(button, False))
    if content is None:
        place.button(label, key=button, icon=icon, disabled=is_running(label))
    else:
        # As a function, so that the file is not sent to Streamlit's store again on every run.
        place.download_button(
            f"Save {file_name}",
            lambda: content,
            file_name,
            mime,
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
