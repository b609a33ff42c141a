"""The parts of “Save and share” that make pictures, the report, tables and graph files."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sidviz.board.page.offline import page_html
from sidviz.board.page.recording import WHOLE_UP_TO
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import annotated
from sidviz.board.view.staging import staged
from sidviz.formats import format_graph
from sidviz.formats.code import snippets
from sidviz.formats.registry import WRITERS
from sidviz.graph.edit import with_nodes
from sidviz.graph.pacing import Progress
from sidviz.simulate import workers
from sidviz.ui.common.components import picture
from sidviz.ui.common.widgets import forget, is_running, on_request, say, spare
from sidviz.ui.dialogs import downloads, other_estimates, pictures

_TITLES = {
    "figure": "Figure",
    "heatmap": "Heatmap",
    "truth": "Truth",
    "estimate": "Estimate",
    "best": "Best extension",
    "worst": "Worst extension",
    "overlay": "Overlay",
}
_JOBS = ("report", "wrong-pairs", "verdicts", "graph", "page")
_PREVIEW_EDGES = 300
# Streamlit cannot end the work behind a download button, so files past these sizes are prepared first.
AT_ONCE_NODES = 100
AT_ONCE_EDGES = 50_000


def spare_work() -> None:
    """Keeps the dialog's jobs running.

    For the page behind the dialog, which would end all work that it does not show itself.
    """
    spare(_JOBS)


def end_work() -> None:
    for job in _JOBS:
        forget(job)


def show_pictures(snapshot: Snapshot) -> None:
    workspace, focus = snapshot.workspace, snapshot.focus
    names = [
        "figure",
        *staged(snapshot).stage.scenes,
        "overlay",
        *(["heatmap"] if snapshot.result.sid_lower is not None else []),
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.segmented_control(
            "Picture",
            names,
            default="figure",
            required=True,
            format_func=_TITLES.__getitem__,
            label_visibility="collapsed",
        )
        titles = name == "figure" and st.toggle("Titles", True)
    follows = "the view and the selection on the board"
    if name == "figure":
        follows = "the selected pair. For the overview, first click empty space on the board"
    say(f"The picture follows {follows}.", "muted")
    draw: dict[str, Callable[[Snapshot], str]] = {
        "figure": partial(pictures.figure, titles=titles),
        "heatmap": pictures.heatmap,
    }
    make = draw.get(name, partial(pictures.drawing, name=name))
    svg = snapshot.analysis.keep("svg", (workspace, focus, name, titles), lambda: make(snapshot))
    picture(svg, "export-picture", pictures.file_name(workspace, name, of_truth=name == "truth"), 440)


def show_page(session: Session) -> None:
    (workspace, focus), lesson = session.shared(), session.focus.lesson
    others = [] if lesson else other_estimates.other_estimates(session)
    extent = (
        f" Above {WHOLE_UP_TO} nodes it explains the worst rows."
        if len(workspace.nodes) > WHOLE_UP_TO
        else ""
    )
    several = f" It has {len(others) + 1} estimates." if others else ""
    say(f"Or the whole board as one file that opens in any browser, without sidviz.{several}{extent}")
    alike = Focus(adjustment=focus.adjustment)
    sessions = [Session(workspace, focus), *(Session(other, alike) for other in others)]
    if lesson:
        sessions = [Session(*lesson.opened_at(number)) for number in range(len(lesson.steps))]
    _download(
        "page",
        "Offline page",
        pictures.file_name(workspace, "sid-page.html"),
        "text/html",
        partial(page_html, sessions),
        key=(session.workspace, session.focus, list(session.rivals)),
        at_once=sum(len(each.workspace.nodes) ** 2 for each in sessions) <= 400,
        icon=":material/web:",
    )


def show_report(snapshot: Snapshot) -> None:
    result, workspace, view = snapshot.result, snapshot.workspace, snapshot.single_view
    at_once = len(result.nodes) <= AT_ONCE_NODES
    say("One offline page: the scores, the view on the board with its explanation, and the wrong pairs.")
    _download(
        "report",
        "HTML report",
        pictures.file_name(workspace, "sid-report.html"),
        "text/html",
        partial(pictures.report, snapshot),
        key=(snapshot.analysis.token, workspace, snapshot.focus),
        at_once=at_once,
        icon=":material/description:",
    )
    if result.sid_lower is None:
        return
    say("Tables for a spreadsheet: each wrong pair with its reason and path, or the verdict on every pair.")
    for job, label, make in (
        ("wrong-pairs", "Wrong pairs as CSV", downloads.wrong_pairs_csv),
        ("verdicts", "Every verdict as a matrix", downloads.verdicts_csv),
    ):
        _download(
            job,
            f"{label} ({view})" if result.is_range else label,
            pictures.file_name(workspace, f"{job}.csv"),
            "text/csv",
            partial(make, result, view),
            key=(snapshot.analysis.token, view),
            at_once=at_once,
            icon=":material/table:",
        )
    if omissions := downloads.wrong_pairs_omissions(result, view):
        say(omissions, "muted")


def show_graphs(snapshot: Snapshot) -> None:
    result, workspace, stage = snapshot.result, snapshot.workspace, staged(snapshot).stage
    graphs = {"truth": result.true, "estimate": result.estimate}
    if result.is_range and result.best and result.worst:
        graphs |= {"best": result.best, "worst": result.worst}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Graph", list(graphs), format_func=_TITLES.__getitem__, width=220)
        format = st.selectbox("Format", list(WRITERS), format_func=lambda key: WRITERS[key].label, width=300)
        graph, positions = graphs[name], stage.positions
        if format == "tikz" and stage.names != graph.nodes:
            if len(stage.names) == result.true.size or st.toggle(
                f"Only the {len(stage.names)} nodes on the board", True
            ):
                place = dict(zip(stage.names, stage.positions))
                # An estimate lacks the hidden nodes.
                graph = with_nodes(graph, [node for node in stage.names if node in graph.index])
            else:
                place = dict(zip(workspace.nodes, workspace.positions))
            positions = tuple(place[node] for node in graph.nodes)
    if format == "dagitty":
        e = snapshot.explanation
        graph = annotated(workspace, graph, (e.intervention, e.target) if e else None)
    write = (
        partial(snippets.tikz, graph, positions) if format == "tikz" else partial(format_graph, graph, format)
    )
    if graph.edge_count + graph.size <= _PREVIEW_EDGES:
        st.code(write(), language=None, height=330)
    at_once = graph.edge_count <= AT_ONCE_EDGES
    if at_once and (graph.hidden or graph.marked):
        write()  # A format that cannot hold these must say so here: behind the button nobody would hear it.
    _download(
        "graph",
        "Download the graph",
        pictures.file_name(workspace, f"{name}.{WRITERS[format].suffix}", of_truth=name == "truth"),
        "text/plain",
        lambda progress: write() if at_once else workers.call(write, lambda: progress(0)),
        key=(snapshot.analysis.token, positions, name, format, graph.annotations),
        at_once=at_once,
        icon=":material/download:",
    )


def _download(
    job: str,
    label: str,
    file_name: str,
    mime: str,
    make: Callable[[Progress], str | bytes],
    *,
    key: object,
    at_once: bool,
    icon: str,
) -> None:
    if at_once:
        st.download_button(label, lambda: make(lambda _: None), file_name, mime, on_click="ignore", icon=icon)
        return
    # One container each, so that a bar that comes or goes does not move the others' controls.
    with st.container():
        place, button = st.empty(), f"prepare-{job}"
        content = on_request(job, key, "Preparing the file", make, st.session_state.get(button, False))
    if content is None:
        place.button(label, key=button, icon=icon, disabled=is_running(job))
    else:
        # As a function, so that the file is not sent to Streamlit's store again on every run.
        place.download_button(
            f"Ready to save: {label}",
            lambda: content,
            file_name,
            mime,
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
