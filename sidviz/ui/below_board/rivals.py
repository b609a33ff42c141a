"""Several estimates against the truth on screen."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st
from numpy.typing import NDArray

from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.sources import Source
from sidviz.board.state.workspace import with_matched, with_sources
from sidviz.figures import charts
from sidviz.figures.heatmap import count_heatmap
from sidviz.figures.scores import AID_TITLES, allows_hidden_causes
from sidviz.formats.common.codings import DIRECTIONS
from sidviz.formats.tables.table import records_csv
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_kind, with_notes
from sidviz.graph.matching.nodes import Match, Matched, match_nodes
from sidviz.graph.notes import assumed
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, isolated
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import obstacle, score
from sidviz.metrics.transposition import transposition_hint
from sidviz.ui.common.widgets import chart, say, stoppable
from sidviz.ui.dialogs.files import OTHER_EDGE_LABELS


@dataclass(frozen=True)
class _Scored:
    both: Matched
    standing: charts.Standing
    wrong: NDArray[np.bool_] | None
    source: Source | None
    row: dict[str, Any]
    seems_transposed: bool


@dataclass(frozen=True)
class _Attempt:
    given: Source | Graph
    read: Source | Graph
    """With the choices on how to read it."""
    inputs: object
    outcome: _Scored | GraphError


def intake(session: Session, snapshot: Snapshot) -> tuple[dict[str, Any], Match]:
    """Returns how to read the files, and how to match their nodes."""
    key = f"rival-files-{st.session_state.setdefault('rival-uploads', 0)}"

    def take() -> None:
        for file in st.session_state[key]:
            session.add_rival(file.name, Source(file.name, file.getvalue()))
        st.session_state["rival-uploads"] += 1  # A new key empties the uploader.

    st.file_uploader(
        "Estimates of the truth on screen",
        accept_multiple_files=True,
        key=key,
        on_change=take,
        label_visibility="collapsed",
    )
    _follow(session.sources.get("estimate"))
    buttons = st.container(horizontal=True)

    def add_on_screen() -> None:
        kind = snapshot.workspace.estimate_kind or snapshot.result.estimate.declared_kind
        estimate = with_kind(with_notes(snapshot.result.estimate, ()), kind)
        session.add_rival(snapshot.workspace.titles[1] or "on screen", estimate)

    buttons.button("Add the estimate on screen", on_click=add_on_screen)
    with buttons.popover("How files are read"):
        kept: dict[str, Any] = {"persist_state": "session"}
        choices = {
            "direction": st.selectbox("Matrices run", DIRECTIONS, key="rival-direction", **kept),
            "threshold": st.number_input(
                "Weights above", 0.0, step=0.05, format="%g", key="rival-threshold", **kept
            ),
            "other_edges": st.selectbox(
                "↔ and circle edges",
                OTHER_EDGE_LABELS,
                None,
                OTHER_EDGE_LABELS.__getitem__,
                placeholder="As they are, or ask",
                key="rival-other",
                **kept,
            ),
        }
        match: Match = st.selectbox("Match nodes by", ["name", "position"], key="rival-match", **kept)
    if session.rivals:
        buttons.button("Empty the list", on_click=session.rivals.clear)
    return choices, match


def _follow(source: Source | None) -> None:
    """A direction or threshold newly chosen for the estimate on screen becomes that of all estimates."""
    for name in ("direction", "threshold"):
        choice = getattr(source, name, None)
        if choice is not None and choice != st.session_state.get(f"rival-followed-{name}"):
            st.session_state[f"rival-{name}"] = choice
        st.session_state[f"rival-followed-{name}"] = choice


def show(session: Session, snapshot: Snapshot, choices: dict[str, Any], match: Match) -> None:
    scored = _score_all(session, snapshot.result.true, choices, match, snapshot.focus.adjustment)
    if not scored:
        return
    rows = [{"Estimate": name} | each.row for name, each in scored.items()]
    if any(each.seems_transposed for each in scored.values()):
        say(
            "Some estimates would fit much better transposed. “How files are read” has the switch.", "warning"
        )

    def open_one() -> None:
        name = rows[st.session_state["open-rival"].row]["Estimate"]
        each = scored[name]
        notes = (f"The estimate is {isolated(name)}.",)
        opened = with_matched(snapshot.workspace, each.both, notes=notes)
        opened = with_sources(opened, {"estimate": each.source} if each.source else {})
        session.load(replace(opened, titles=(snapshot.workspace.titles[0], name)))
        if each.source:
            session.sources["estimate"] = each.source

    st.dataframe(
        [{"Explorer": "Open"} | row for row in rows],
        hide_index=True,
        key="rival-table",
        column_config={
            "Explorer": st.column_config.ButtonColumn(
                "", on_click=open_one, key="open-rival", width=70, pinned=True
            )
        },
    )
    st.download_button(
        "Download the table", lambda: records_csv(rows), "estimates.csv", "text/csv", on_click="ignore"
    )
    named = [(name, each.standing) for name, each in scored.items() if each.wrong is not None]
    if not named:
        return
    scatter, heat = st.columns(2, gap="medium")
    with scatter:
        st.markdown("**SID against SHD**")
        chart(charts.sid_against_shd(named), "rival-scatter")
    with heat:
        bounds = ", at their lower bounds" if any(result.is_range for _, result in named) else ""
        st.markdown(f"**How many get each pair wrong**{bounds}")
        counts = _wrong_counts(snapshot.result.nodes, scored.values())
        chart(count_heatmap(snapshot.result.nodes, counts, len(named)), "rival-heatmap")


def _wrong_counts(nodes: Sequence[str], scored: Iterable[_Scored]) -> NDArray[np.int64]:
    """By name, since an estimate may have further nodes, or observe one that is hidden on screen."""
    counts = np.zeros((len(nodes), len(nodes)), dtype=np.int64)
    for each in scored:
        if each.wrong is not None:
            places = [each.both.estimate.index[name] for name in nodes]
            counts += each.wrong[np.ix_(places, places)]
    return counts


def _score_all(
    session: Session, truth: Graph, choices: dict[str, Any], match: Match, adjustment: str
) -> dict[str, _Scored]:
    """One estimate that fails does not stop the others. Results are kept until their inputs change."""
    rivals = list(session.rivals.items())
    aid = adjustment if adjustment in AID_TITLES else None
    known: dict[str, _Attempt] = st.session_state.setdefault("rival-scores", {})
    for name in known.keys() - session.rivals.keys():
        del known[name]

    def score_each(progress: Progress) -> dict[str, _Scored | GraphError]:
        results = {}
        for number, (name, given) in enumerate(rivals):

            def report(share: float, number: int = number) -> None:
                progress((number + share) / len(rivals))

            report(0)
            earlier = known.get(name)
            read = _as_chosen(earlier.read if earlier and earlier.given is given else given, choices)
            inputs = (truth, truth.nodes, read, match, aid)
            if earlier is None or earlier.inputs != inputs:
                outcome = score_one(truth, read, match, report, aid)
                earlier = known[name] = _Attempt(given, read, inputs, outcome)
            results[name] = earlier.outcome
        return results

    key = (truth, truth.nodes, rivals, choices, match, aid)
    results = stoppable("rivals", key, "Scoring the estimates", score_each) or {}
    for name, result in results.items():
        if isinstance(result, GraphError):
            say(f"{isolated(name)}: {result}", "error")
    return {name: result for name, result in results.items() if isinstance(result, _Scored)}


def _as_chosen(rival: Source | Graph, choices: dict[str, Any]) -> Source | Graph:
    if isinstance(rival, Graph):
        return rival
    applies = rival.has_direction or isinstance(rival.found, GraphError)
    turned = applies and choices["direction"] != DIRECTIONS[0]
    return rival.choosing(**choices | {"direction": choices["direction"] if turned else None})


def score_one(
    truth: Graph, rival: Source | Graph, match: Match, progress: Progress, aid: str | None = None
) -> _Scored | GraphError:
    """``aid`` names a distance to give beside SID."""
    rival = rival.beside(truth) if isinstance(rival, Source) else rival
    source = rival if isinstance(rival, Source) else None
    graph = rival.graph if isinstance(rival, Source) else rival
    if isinstance(graph, GraphError):
        return graph
    progress(0)
    further: dict[str, int | None] = {}
    try:
        both = match_nodes(with_notes(truth, ()), graph, match)
        # Scoring caches lists on a graph that are many times its size. On copies, they are freed afterwards.
        true, estimate, notes = copy(both.true), copy(both.estimate), both.all_notes
        if aid and (why := obstacle(true, estimate, aid)):
            further[AID_TITLES[aid]] = None
            notes = (*notes, assumed("no-aid", f"There is no {AID_TITLES[aid]}, because {why}."))
        elif aid:
            further[AID_TITLES[aid]] = score(true, estimate, adjustment=aid, progress=progress).sid_lower
        result = score(true, estimate, notes=notes, progress=progress)
    except GraphError as error:
        return error
    hint = transposition_hint(result.true, result.estimate) if source and source.has_direction else None
    return _Scored(
        both, charts.Standing.of(result), result.wrong, source, _row(result, hint, further), bool(hint)
    )


def _row(result: Result, hint: str | None, further: dict[str, int | None]) -> dict[str, Any]:
    if allows_hidden_causes(result):
        dags = ""
    else:
        dags = "too many to count" if result.extensions is None else counted(result.extensions, "DAG")
    return {
        "Kind": str(result.estimate_structure.kind),
        "SID lower": result.sid_lower,
        "SID upper": result.sid_upper,
        "Exact": result.exact,
        "SHD": result.shd,
        "DNE": result.dne,
        **further,
        "DAGs": dags,
        "Notes": " ".join(filter(None, [hint, *result.notes])),
    }
