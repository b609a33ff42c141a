"""Graphs, pictures, the wrong pairs and the report, to take away."""

from itertools import chain

import streamlit as st

from sidviz.figures.grid import verdict_grid
from sidviz.figures.report import report_html
from sidviz.figures.svg import grid_svg, scene_svg
from sidviz.formats import snippets
from sidviz.formats.table import csv_text
from sidviz.formats.writer import WRITERS
from sidviz.metrics.offending import WrongPair
from sidviz.ui.board import scenes_of
from sidviz.ui.components import picture
from sidviz.ui.state.session import Session, Snapshot

_TITLES = {"truth": "Truth", "estimate": "Estimate", "best": "Best extension", "worst": "Worst extension"}
_PREVIEW_EDGES = 300


def show(_: Session, now: Snapshot) -> None:
    c, w = now.c, now.workspace
    scenes = scenes_of(now)
    graphs = {"truth": c.true, "estimate": c.estimate, "best": c.best, "worst": c.worst}
    with st.container(horizontal=True):
        st.download_button(
            "HTML report",
            lambda: report_html("as on screen", [("The estimate", c)], w.positions, w.notes),
            "sid-report.html",
            "text/html",
            on_click="ignore",
            icon=":material/description:",
        )
        st.download_button(
            "Wrong pairs as CSV" + (f" ({now.single_view})" if c.is_range else ""),
            # The byte-order mark makes Excel read the arrows as UTF-8.
            lambda: csv_text(chain([WrongPair._fields], c.wrong_pairs(now.single_view))).encode("utf-8-sig"),
            "wrong-pairs.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/table:",
            disabled=c.sid_lower is None,
        )
    text, drawing, heatmap = st.columns(3, gap="medium")
    with text:
        with st.container(horizontal=True):
            name = st.selectbox("Graph", list(scenes), format_func=_TITLES.__getitem__)
            format = st.selectbox("Format", list(WRITERS), format_func=lambda key: WRITERS[key].label)
        graph, writer = graphs[name] or c.estimate, WRITERS[format]

        def written() -> str:
            return snippets.tikz(graph, w.positions) if format == "tikz" else writer.write(graph)

        if graph.edge_count + graph.size <= _PREVIEW_EDGES:
            st.code(written(), language=None, height=290)
        st.download_button(
            "Download the graph", written, f"{name}.{writer.suffix}", "text/plain", on_click="ignore"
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
