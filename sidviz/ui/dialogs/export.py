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
from sidviz.ui.common.widgets import download, in_a_row, on_request, one_of, own_jobs, say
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
FILES = {
    "report": ("text/html", ":material/description:"),
    "wrong-pairs": ("text/csv", ":material/table:"),
    "verdicts": ("text/csv", ":material/table:"),
    "graph": ("text/plain", ":material/download:"),
    "page": ("text/html", ":material/web:"),
}
"""The media type and the icon of each file, by the name of the job that prepares it."""
_PREVIEW_EDGES = 300
# Streamlit cannot end the work behind a download button, so files past these sizes are prepared first.
AT_ONCE_NODES = 100
AT_ONCE_EDGES = 50_000


def end_work() -> None:
    """Ends the jobs that prepare files, and drops what they made."""
    for job in FILES:
        own_jobs().forget(job)


def show_pictures(snapshot: Snapshot) -> None:
    workspace, focus = snapshot.workspace, snapshot.focus
    names = ["figure", *staged(snapshot).stage.scenes, "overlay"]
    if snapshot.result.sid_lower is not None:
        names.append("heatmap")
    with in_a_row():
        name = one_of("Picture", names, format_func=_TITLES.__getitem__)
        titles = name == "figure" and st.toggle("Titles", True)
    follows = "the view and the selection on the board"
    if name == "figure":
        follows = "the selected pair. For the overview, first click empty space on the board"
    say(f"The picture follows {follows}.", "muted")

    def draw() -> str:
        if name == "figure":
            return pictures.figure(snapshot, titles)
        return pictures.heatmap(snapshot) if name == "heatmap" else pictures.drawing(snapshot, name)

    svg = snapshot.analysis.keep("svg", (workspace, focus, name, titles), draw)
    picture(svg, "export-picture", pictures.file_name(workspace, name, of_truth=name == "truth"), 440)


def show_page(session: Session) -> None:
    """Offers the offline page, with a board for each estimate or each step of the lesson."""
    (workspace, focus), lesson = session.shared(), session.focus.lesson
    others = [] if lesson else other_estimates.other_estimates(session)
    is_cut = len(workspace.nodes) > WHOLE_UP_TO
    extent = f" Above {WHOLE_UP_TO} nodes it explains the worst rows." if is_cut else ""
    several = f" It has {len(others) + 1} estimates." if others else ""
    say(f"Or the whole board as one file that opens in any browser, without sidviz.{several}{extent}")
    alike = Focus(adjustment=focus.adjustment)
    sessions = [Session(workspace, focus), *(Session(other, alike) for other in others)]
    if lesson:
        sessions = [Session(*lesson.opened_at(number)) for number in range(len(lesson.steps))]
    file_name = pictures.file_name(workspace, "sid-page.html")
    key = session.workspace, session.focus, list(session.rivals)
    at_once = sum(len(each.workspace.nodes) ** 2 for each in sessions) <= 400
    _download("page", "Offline page", file_name, partial(page_html, sessions), key, at_once)


def show_report(snapshot: Snapshot) -> None:
    result, workspace, view = snapshot.result, snapshot.workspace, snapshot.single_view
    token, at_once = snapshot.analysis.token, len(result.nodes) <= AT_ONCE_NODES
    say("One offline page: the scores, the view on the board with its explanation, and the wrong pairs.")
    file_name, key = pictures.file_name(workspace, "sid-report.html"), (token, workspace, snapshot.focus)
    _download("report", "HTML report", file_name, partial(pictures.report, snapshot), key, at_once)
    if result.sid_lower is None:
        return
    say("Tables for a spreadsheet: each wrong pair with its reason and path, or the verdict on every pair.")
    for job, label, make in (
        ("wrong-pairs", "Wrong pairs as CSV", downloads.wrong_pairs_csv),
        ("verdicts", "Every verdict as a matrix", downloads.verdicts_csv),
    ):
        label = f"{label} ({view})" if result.is_range else label
        file_name = pictures.file_name(workspace, f"{job}.csv")
        _download(job, label, file_name, partial(make, result, view), (token, view), at_once)
    if omissions := downloads.wrong_pairs_omissions(result, view):
        say(omissions, "muted")


def show_graphs(snapshot: Snapshot) -> None:
    result, workspace, stage = snapshot.result, snapshot.workspace, staged(snapshot).stage
    graphs = {"truth": result.true, "estimate": result.estimate}
    if result.is_range and result.best and result.worst:
        graphs |= {"best": result.best, "worst": result.worst}
    with in_a_row("bottom"):
        name = st.selectbox("Graph", list(graphs), format_func=_TITLES.__getitem__, width=220)
        format = st.selectbox("Format", list(WRITERS), format_func=lambda key: WRITERS[key].label, width=300)
        graph, positions = graphs[name], stage.positions
        if format == "tikz" and stage.names != graph.nodes:
            is_whole = len(stage.names) == result.true.size
            if is_whole or st.toggle(f"Only the {len(stage.names)} nodes on the board", True):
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

    def make(progress: Progress) -> str | bytes:
        return write() if at_once else workers.call(write, lambda: progress(0))

    file_name = pictures.file_name(workspace, f"{name}.{WRITERS[format].suffix}", of_truth=name == "truth")
    key = snapshot.analysis.token, positions, name, format, graph.annotations
    _download("graph", "Download the graph", file_name, make, key, at_once)


def _download(
    job: str, label: str, file_name: str, make: Callable[[Progress], str | bytes], key: object, at_once: bool
) -> None:
    """The button for one of ``FILES``. Unless ``at_once``, a first click prepares it and a second saves it.

    ``key`` stands for all that the file depends on.
    """
    mime, icon = FILES[job]
    if at_once:
        download(label, lambda: make(lambda _: None), file_name, mime=mime, icon=icon)
        return
    # One container each, so that a bar that comes or goes does not move the others' controls.
    with st.container():
        place, button = st.empty(), f"prepare-{job}"
        content = on_request(job, key, "Preparing the file", make, st.session_state.get(button, False))
    with place:
        if content is None:
            st.button(label, key=button, icon=icon, disabled=own_jobs().is_running(job))
        else:
            # As a function, so that the file is not sent to Streamlit's store again on every run.
            label, icon = f"Ready to save: {label}", ":material/download:"
            download(label, lambda: content, file_name, mime=mime, type="primary", icon=icon)
