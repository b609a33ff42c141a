"""The dialog that opens files and says how they were read. Nothing changes until “Compare” is pressed."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

import streamlit as st

from sidviz.board import storage
from sidviz.board.state.session import Session
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import SIDES, Side, from_matched, with_sources
from sidviz.formats.common.found import OtherEdges
from sidviz.formats.lagged.choice import NeedsLags
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import observed_nodes, with_notes
from sidviz.graph.matching.likeness import likely_pairs
from sidviz.graph.matching.nodes import Match, Matched, NoCommonNames, match_nodes
from sidviz.graph.notes import Note
from sidviz.graph.phrases import counted, isolated, joined, listing
from sidviz.metrics.transposition import transposition_hint
from sidviz.ui.common import reading_form
from sidviz.ui.common.widgets import in_a_row, refusals, say

_PAIRING_UP_TO = 60
_PASTED = "pasted text"


@st.dialog("Open files", width="large")
def show(session: Session) -> None:
    if saved := st.session_state.pop("saved-work", None):
        with refusals("error"):
            session.open_saved(storage.all_from(saved))
            st.rerun()
    with st.spinner("Reading"):
        _share_names(session)
    for side, column in zip(SIDES, st.columns(2, gap="medium")):
        with column.container(key=f"file-{side}", gap="small"):
            st.markdown(f"**{side.capitalize()}**")
            if side in session.sources:
                _reading(session, side)
            else:
                _intake(session, side)
    sources = session.sources
    graphs = {side: source.graph for side, source in sources.items() if isinstance(source.graph, Graph)}
    if not sources:
        st.caption(
            "Matrices and edge lists (CSV, xlsx, npy, npz, Matrix Market), what Python and R print, arrows, "
            "Tetrad, DAGitty, DOT, Mermaid, GML, GraphML, GEXF, JSON, SIF, and Bayesian networks (BIF, net, "
            "dsc, xdsl, XMLBIF, bnlearn). The format is detected. Files can also be dropped on the board."
        )
    titles = {side: "" if source.name == _PASTED else source.name for side, source in sources.items()}
    kind = None
    if len(graphs) == len(sources) == 1:
        other: Side = "estimate" if "truth" in graphs else "truth"
        graphs[other], titles[other], is_kept = _counterpart(session, other, *graphs.values())
        if is_kept and other == "estimate":
            kind = session.workspace.estimate_kind
    both = None
    if len(graphs) == 2:
        with refusals("error"):
            both = _match(graphs["truth"], graphs["estimate"])
    matrices = [side for side, source in sources.items() if source.has_direction]
    if both and matrices and (hint := transposition_hint(both.true, both.estimate)):
        turned = hint.side if hint.side in matrices else next(iter(matrices))
        with in_a_row():
            say(hint, "warning")
            st.button(f"Transpose the {turned}", on_click=_transpose, args=(session, turned))
    if st.button("Compare", type="primary", disabled=both is None) and both:
        notes = tuple(sources[side].note.about(side) for side in SIDES if side in sources)
        with refusals("error"):
            opened = from_matched(both, notes=notes)
            opened = replace(opened, titles=(titles["truth"], titles["estimate"]), estimate_kind=kind)
            session.load(with_sources(opened, sources), keep_sources=True)
            st.rerun()


def _transpose(session: Session, side: Side) -> None:
    if side in session.sources:  # “Remove” may have been pressed in the same moment.
        session.sources[side] = session.sources[side].transposed()


def _share_names(session: Session) -> None:
    """Lets each file see the names of the other graph, which may show that its first row is a header."""
    for side, other in zip(SIDES, reversed(SIDES)):
        if side in session.sources:
            beside = session.sources.get(other)
            graph = beside.graph if beside else session.workspace.graph(other)
            if isinstance(graph, Graph):
                session.sources[side] = session.sources[side].beside(graph)


def _intake(session: Session, side: Side) -> None:
    """Shows an uploader and a text box, for a side that has no file yet."""

    def take(key: str) -> None:
        if value := st.session_state[key]:
            pasted = isinstance(value, str)
            if not pasted and storage.is_saved(value.getvalue()):
                st.session_state["saved-work"] = value.getvalue()
                return
            session.sources[side] = Source(_PASTED, value) if pasted else Source(value.name, value.getvalue())

    upload, paste = f"upload-{side}", f"paste-{side}"
    st.file_uploader(
        f"File with the {side}", key=upload, on_change=take, args=(upload,), label_visibility="collapsed"
    )
    st.text_area(
        "or paste it", key=paste, on_change=take, args=(paste,), placeholder="a -> b -> c", height=110
    )


def _reading(session: Session, side: Side) -> None:
    """Says how the file of one side was read, and shows the form that changes that."""
    source = session.sources[side]
    with st.spinner("Reading"):
        graph, structure = source.graph, source.structure

    def choose(**choices: object) -> None:
        if side in session.sources:  # “Remove” may have been pressed in the same moment.
            session.sources[side] = session.sources[side].choosing(**choices)

    def remove() -> None:
        session.sources.pop(side, None)

    with in_a_row():
        say(source.name, "strong")
        st.button("Remove", key=f"remove-{side}", on_click=remove, icon=":material/close:")
    if isinstance(graph, GraphError):
        say(str(graph), "warning" if isinstance(graph, OtherEdges | NeedsLags) else "error")
    else:
        say(f"Read as {source.summary}.", "info")
        if structure and structure.flaw:
            say(f"It {structure.flaw}.", "warning")
        _show_notes(graph.notes, but="direction")  # The sample below says that.
    reading_form.show(source.reading, side, choose, source)


def _show_notes(notes: Iterable[Note], but: str) -> None:
    for note in notes:
        if note.kind != but:
            say(note, "warning" if note.level == "doubtful" else "muted")


def _counterpart(session: Session, side: Side, given: Graph) -> tuple[Graph, str, bool]:
    """The graph and the title for the side that has no file, and whether they are those on screen."""
    workspace = session.workspace
    on_screen = with_notes(workspace.truth if side == "truth" else workspace.observed_estimate, ())
    # A new estimate is nearly always for the truth on screen. A new truth may be another problem.
    related = side == "truth" or set(given.nodes) >= set(on_screen.nodes)
    if st.checkbox(f"Keep the {side} that is on screen", related, key=f"keep-{side}-{related}"):
        return on_screen, session.workspace.titles[SIDES.index(side)], True
    say(f"The {side} will start with no edges.", "muted")
    return Graph.build(observed_nodes(given), named=given.named), "", False


def _match(true: Graph, estimate: Graph) -> Matched | None:
    """Shows how the nodes go together, and asks where that is not clear."""
    match: Match = "name"
    try:
        both = match_nodes(true, estimate)
    except NoCommonNames as error:
        say(str(error), "warning")
        how = st.segmented_control("Match the nodes", ["By position", "By pairing names"], key="matching")
        if how == "By position":
            match = "position"
        elif how and (pairs := _pairs(estimate.nodes, true.nodes)):
            match = pairs
        else:
            return None
    else:
        match = _better_match(both)
    if match != "name":
        both = match_nodes(true, estimate, match)
    if (lacking := both.only_true) and estimate.size:
        nodes = "node" if len(lacking) == 1 else counted(len(lacking), "node")
        if st.checkbox(f"Treat the {nodes} that the estimate lacks as hidden", key="hide-lacking"):
            both = match_nodes(true, estimate, match, hidden=lacking)
    _show_notes(both.notes, but="unpaired-names")  # The boxes above ask that.
    return both


def _better_match(both: Matched) -> Match:
    """Asks about what matching by name left in doubt: the order of unnamed rows, or names that differ."""
    if remedy := next((note.remedy for note in both.notes if note.kind == "accidental-order"), None):
        is_sorted = remedy["match"] != "position"
        label = "The rows are in alphabetical order" if is_sorted else "That order is right"
        return cast(Match, remedy["match"]) if st.checkbox(label, key="order") else "name"
    if both.only_true and both.only_estimate:
        say("Some names differ. Pair those that mean the same node.", "warning")
        _offer_likely_pairs(both)
        return _pairs(both.only_estimate, both.only_true)
    return "name"


def _offer_likely_pairs(both: Matched) -> None:
    likely = likely_pairs(both.only_true, both.only_estimate[:_PAIRING_UP_TO])
    boxes = {f"pair-{theirs}": ours for theirs, ours in likely.items()}
    if any(st.session_state.get(key) != ours for key, ours in boxes.items()):
        with in_a_row():
            say(f"Likely: {listing(joined('=', pair) for pair in likely.items())}.")
            st.button("Pair these names", on_click=st.session_state.update, args=(boxes,))


def _pairs(theirs: tuple[str, ...], ours: tuple[str, ...]) -> dict[str, str]:
    """Shows a box for each of the estimate's names. Returns the partners chosen among the truth's."""
    pairs = {}
    if len(theirs) > _PAIRING_UP_TO:
        limit = f"Only the first {_PAIRING_UP_TO} names can be paired here."
        say(f"{limit} The command line has --pair.", "muted")
    for number, name in enumerate(theirs[:_PAIRING_UP_TO]):
        if number % 3 == 0:
            columns = st.columns([1, 2] * 3, vertical_alignment="center")
        with columns[2 * (number % 3)]:
            say(f"{isolated(name)} is")
        if partner := columns[2 * (number % 3) + 1].selectbox(
            f"Partner of name {number + 1} in the truth",
            ours,
            None,
            key=f"pair-{name}",
            placeholder="a node of its own",
            label_visibility="collapsed",
        ):
            pairs[name] = partner
    return pairs
