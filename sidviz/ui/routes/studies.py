"""The page that judges estimators on many runs, and leads from any run to the board."""

from pathlib import PurePath

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sidviz.board.state.opened_run import workspace_of
from sidviz.board.state.session import Session
from sidviz.graph import GraphError
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.finding.listing import Listing
from sidviz.studies.finding.search import Unsure
from sidviz.studies.inputs import name_of
from sidviz.studies.results import ScoredRuns
from sidviz.ui.common import visitor
from sidviz.ui.common.widgets import in_a_row, only_work_shown_here, refusals, say, stoppable
from sidviz.ui.studies import intake, keeping, sample, summary
from sidviz.ui.studies.desk import Desk, Visit


def show(session: Session, explorer: st.Page) -> None:
    visit = keeping.visit(session.id)
    with st.container(key="study-ticket"):
        keeping.remember(visit, session.id)
    if visit is None:
        return
    with only_work_shown_here():
        try:
            if chosen := st.session_state.pop(visitor.ASKED_RUN, None):
                _open(session, *chosen)
                session.episodes.skip_entry()
                st.switch_page(explorer)
        except GraphError as error:
            visit.refusal = f"That run cannot be opened. {error}"
        with refusals("error"):
            _study(visit)


def _study(visit: Visit) -> None:
    bar = in_a_row(key="actions", width="content")
    desk = visit.desk
    is_shown = desk or (visitor.STUDY and not visit.loss)
    with st.container(key="study-head"):
        if is_shown:
            key = f"study-open-{visit.uploads}"
            with bar, st.popover("Open a study", icon=":material/upload_file:", key=key):
                intake.uploaders(visit, side_by_side=False)
        else:
            st.subheader("Which method is better, and why?")
            intake.uploaders(visit, side_by_side=True)
        say(visit.refusal or visit.loss, "error")
    if desk and isinstance(desk.listing, Listing):
        intake.source(visit, desk, desk.listing)
        _scored(desk, desk.listing.saved.by if desk.listing.saved else None, bar)
    elif desk and isinstance(desk.listing, Unsure):
        intake.question(visit, desk, desk.listing)
    elif visit.loss:
        return
    elif visitor.STUDY:
        visit.given = visit.given or Desk.of_command(visitor.STUDY)
        say(f"The {counted(len(visitor.STUDY.results), 'run')} that “sidviz study” scored.", "muted")
        _scored(visit.given, visitor.STUDY.by, bar)
    else:
        say(
            f"Until you add yours, an example: {listing(sample.methods())} estimate the Asia network from "
            f"{sample.SEEDS} linear Gaussian data sets of {sample.SAMPLES} samples each.",
            "muted",
        )
        if example := stoppable("sample-study", None, "Running the estimators", sample.study):
            summary.show(example, None, None, bar)


def _scored(desk: Desk, by: list[str] | None, bar: DeltaGenerator) -> None:
    if results := desk.results or stoppable("study", desk.inputs, "Scoring the runs", desk.score):
        summary.show(results, by, desk, bar)


def _open(session: Session, results: ScoredRuns, row: int, edge: tuple[str, str] | None) -> None:
    run, name = results.run(row), results.name(row)
    title = PurePath(name).name if name_of(run.estimate) else name
    session.load(workspace_of(run, results.options, f"From the study: {isolated(name)}.", title))
    session.look(adjustment=results.options.adjustment)
    if edge:
        session.look(subject="edge", edge=edge)
