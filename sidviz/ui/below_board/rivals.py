"""Several estimates against the truth on screen."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

from sidviz.board.state.opened_run import workspace_of
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.sources import Source
from sidviz.figures.charts import sid_against_shd
from sidviz.figures.heatmap import count_heatmap
from sidviz.formats.reading import Reading
from sidviz.formats.tables.table import records_csv
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_kind, with_notes
from sidviz.graph.notes import Note
from sidviz.graph.pacing import Progress, reporting
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.batches import rows_of
from sidviz.studies.conclusions.recurring import Shares, wrong_share
from sidviz.studies.conclusions.summary import TITLES
from sidviz.studies.inputs import Loaded
from sidviz.studies.results import ScoredRuns
from sidviz.studies.rows import ScoredRow
from sidviz.studies.runs import AID_COLUMNS, Options, Run
from sidviz.ui.common import reading_form
from sidviz.ui.common.widgets import chart, download, kept, openable, say, stoppable

_AIDS = {f"aid-{name}": name for name in AID_COLUMNS}
_ON_SCREEN = "on screen"


@dataclass(frozen=True)
class _Attempt:
    """An estimate as it was last scored."""

    given: Source | Graph
    read: Source | Graph
    """The same, with the choices on how to read it."""
    inputs: object
    row: ScoredRow


def intake(session: Session, snapshot: Snapshot) -> None:
    """Shows the uploader, and the choices on how to read the files and match their nodes."""
    key = f"rival-files-{st.session_state.setdefault('rival-uploads', 0)}"

    def take() -> None:
        for file in st.session_state[key]:
            session.add_rival(file.name, Source(file.name, file.getvalue()))
        st.session_state["rival-uploads"] += 1  # A new key empties the uploader.

    label = "Estimates of the truth on screen"
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=take, label_visibility="collapsed")
    _follow(session.sources.get("estimate"))
    buttons = st.container(horizontal=True)
    why = "Keeps it in the list as it is now, while you go on editing."
    buttons.button("Add the estimate on screen", on_click=keep_on_screen, args=(session, snapshot), help=why)
    with buttons.popover("How files are read"):
        reading_form.show(_reading(), "rivals", _choose)
        st.selectbox("Match nodes by", ["name", "position"], **kept("rival-match"))
    if session.rivals:
        buttons.button("Empty the list", on_click=session.rivals.clear)


def _reading() -> Reading:
    return st.session_state.get("rival-reading", Reading())


def _choose(**choices: Any) -> None:
    st.session_state["rival-reading"] = replace(_reading(), **choices)


def _follow(source: Source | None) -> None:
    """Gives all estimates a direction or threshold that was newly chosen for the one on screen."""
    for name in ("direction", "threshold"):
        choice = getattr(source.reading, name) if source else None
        if choice is not None and choice != st.session_state.get(f"rival-followed-{name}"):
            _choose(**{name: choice})
        st.session_state[f"rival-followed-{name}"] = choice


def keep_on_screen(session: Session, snapshot: Snapshot) -> None:
    """Adds the estimate on the board to the list, unless it is there already."""
    for name, estimate in _on_screen(session, snapshot).items():
        session.add_rival(name.replace(_ON_SCREEN, "kept"), estimate)


def _on_screen(session: Session, snapshot: Snapshot) -> dict[str, Graph]:
    """The estimate on the board, unless it is in the list already."""
    workspace, title = snapshot.workspace, snapshot.workspace.titles[1]
    estimate = snapshot.result.estimate
    estimate = with_kind(with_notes(estimate, ()), workspace.estimate_kind or estimate.declared_kind)
    if title not in session.rivals:
        return {} if estimate in session.rivals.values() else {title or _ON_SCREEN: estimate}
    is_changed = title.endswith("(edited)") and estimate not in session.rivals.values()
    return {f"{title}, {_ON_SCREEN}": estimate} if is_changed else {}


def show(session: Session, snapshot: Snapshot) -> None:
    """Shows the table and the charts. :func:`intake` must have run, since it holds the choices."""
    aid = _AIDS.get(snapshot.focus.adjustment)
    estimates = {**_on_screen(session, snapshot), **session.rivals}
    options = Options(match=st.session_state["rival-match"], aid=[aid] if aid else [])
    found = _scored(snapshot.result.true, estimates, options, has_charts=bool(session.rivals))
    if found is None:
        return
    results, shares = found
    for name, error in zip(estimates, results.errors):
        if error:
            say(f"{isolated(name)}: {error}", "error")
    results = results.part(np.flatnonzero(~results.failed))
    if not len(results):
        return
    _table(session, snapshot, results)
    _notes(results)
    if shares:
        scatter, heat = st.columns(2, gap="medium")
        with scatter:
            st.markdown("**SID against SHD**")
            chart(sid_against_shd(scored := results.with_sid), "rival-scatter")
        with heat:
            st.markdown(f"**How many get each pair wrong**{', at their lower bounds' * results.has_ranges}")
            nodes, share = shares
            counts = (share * len(scored)).round().astype(int)
            chart(count_heatmap(nodes, counts, len(scored)), "rival-heatmap")


def _table(session: Session, snapshot: Snapshot, results: ScoredRuns) -> None:
    rows = _rows(results)

    def open_one(row: int) -> None:
        run = results.run(row)
        name = run.labels["estimate"]
        note = f"The estimate is {isolated(name)}."
        opened = workspace_of(run, results.options, note, name, snapshot.workspace)
        keep_on_screen(session, snapshot)
        session.load(opened)
        if source := opened.source("estimate"):
            session.sources["estimate"] = source

    counts = (f"{len(notes)} below" if notes else "" for notes in results.columns["notes"])
    openable((row | {"Notes": count} for row, count in zip(rows, counts)), "rival-table", open_one)
    download("Download the table", lambda: records_csv(rows), "estimates.csv", mime="text/csv")


def _notes(results: ScoredRuns) -> None:
    """Shows each note once, with the estimates that it is about."""
    names: dict[Note, list[str]] = {}
    for name, notes in zip(results.labels["estimate"], results.columns["notes"]):
        for note in notes:
            names.setdefault(note, []).append(name)
    if any(note.kind == "transposed" for note in names):
        advice = "Some estimates would fit much better transposed. “How files are read” has the switch."
        say(advice, "warning")
    for note, each in names.items():
        say(f"{listing(each)}: {note}", "plain" if note.level == "doubtful" else "muted")


def _rows(results: ScoredRuns) -> list[dict[str, object]]:
    """The rows of the table, under the titles of its columns."""

    def dags(kind: str, count: int | None) -> str:
        if kind in ("ADMG", "MAG", "PAG"):
            return ""
        return "too many to count" if count is None else counted(count, "DAG")

    titles = {"estimate": "Estimate", "kind": "Kind", "sid_lower": "SID lower", "sid_upper": "SID upper"}
    titles |= {"exact": "Exact", "shd": "SHD", "dne": "DNE"}
    titles |= {AID_COLUMNS[name]: TITLES[AID_COLUMNS[name]] for name in results.options.aid}
    return [
        {title: row[key] for key, title in titles.items()}
        | {"DAGs": dags(row["kind"], count), "Notes": row["notes"]}
        for row, count in zip(results.records(), results.columns["extensions"])
    ]


def run_of(truth: Graph, estimate: Source | Graph, name: str = "") -> Run:
    """The run that scores one estimate of the list. The truth's notes are left to the board."""
    given = estimate if isinstance(estimate, Source) else Loaded(estimate, False)
    return Run(Loaded(with_notes(truth, ()), False), given, {"estimate": name})


def _scored(
    truth: Graph, estimates: dict[str, Source | Graph], options: Options, has_charts: bool
) -> tuple[ScoredRuns, Shares | None] | None:
    """The scores of the estimates. Each row is kept until its inputs change."""
    choices = asdict(_reading())
    known: dict[str, _Attempt] = st.session_state.setdefault("rival-scores", {})
    for name in known.keys() - estimates.keys():
        del known[name]

    def score_each(progress: Progress) -> tuple[ScoredRuns, Shares | None]:
        runs, rows = list[Run](), list[ScoredRow]()
        with reporting(progress) as report:
            for name, given in estimates.items():
                report(len(rows) / len(estimates))
                earlier = known.get(name)
                read = _as_chosen(earlier.read if earlier and earlier.given is given else given, choices)
                runs.append(run_of(truth, read, name))
                inputs = truth, truth.nodes, read, options
                if earlier is None or earlier.inputs != inputs:
                    earlier = known[name] = _Attempt(given, read, inputs, *rows_of(runs[-1:], options))
                rows.append(earlier.row)
        results = ScoredRuns.of(runs, rows, options)
        return results, wrong_share(results, progress) if has_charts and len(results.with_sid) else None

    key = (truth, truth.nodes, estimates, choices, options, has_charts)
    return stoppable("rivals", key, "Scoring the estimates", score_each)


def _as_chosen(rival: Source | Graph, choices: dict[str, Any]) -> Source | Graph:
    """A file with the choices of reading applied. The direction is left out if it holds no matrix."""
    if isinstance(rival, Graph):
        return rival
    applies = rival.has_direction or isinstance(rival.found, GraphError)
    return rival.choosing(**choices | {"direction": choices["direction"] if applies else None})
