"""The page that judges estimators on many runs, and leads from any run to the board."""

from functools import partial
from pathlib import PurePath

import streamlit as st

from sidviz.board.state.runs import workspace_of
from sidviz.board.state.session import Session
from sidviz.figures.runs import distributions, series_of, sid_against_shd
from sidviz.formats.tables.table import records_csv
from sidviz.graph import GraphError
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies import summary
from sidviz.studies.finding.search import Unsure
from sidviz.studies.inputs import name_of
from sidviz.studies.remarks import remarks
from sidviz.studies.results import Results
from sidviz.ui.common import visitor
from sidviz.ui.common.widgets import chart, only_work_shown_here, openable, say, stoppable
from sidviz.ui.studies import intake, readings, recurring, sample
from sidviz.ui.studies.desk import Visit

_CHOSEN = "study-run"


def show(session: Session, explorer: st.Page) -> None:
    st.header("Studies")
    with only_work_shown_here():
        try:
            if chosen := st.session_state.pop(_CHOSEN, None):
                _open(session, *chosen)
                session.changes_page()
                st.switch_page(explorer)
        except GraphError as error:
            say(f"That run cannot be opened. {error}", "error")
        try:
            _study()
        except GraphError as error:
            say(str(error), "error")


def _study() -> None:
    visit = st.session_state.setdefault("study-visit", Visit())
    intake.uploaders(visit)
    if visit.refusal:
        say(visit.refusal, "error")
    desk, by = visit.desk, None
    if desk and isinstance(desk.listing, Unsure):
        intake.question(visit, desk, desk.listing)
        return
    if desk:
        intake.patterns_form(visit, desk)
        results = desk.results or stoppable("study", desk.inputs, "Scoring the runs", desk.score)
    elif visitor.STUDY:
        say(f"The {counted(len(visitor.STUDY[0]), 'run')} that “sidviz study” scored.", "muted")
        results, by = visitor.STUDY
    else:
        say(
            f"Until you add yours, an example: {listing(sample.methods())} estimate the Asia network from "
            f"{sample.SEEDS} linear Gaussian data sets of {sample.SAMPLES} samples each.",
            "muted",
        )
        results = stoppable("sample-study", None, "Running the estimators", sample.study)
    if results:
        said = remarks(results)
        readings.doubts(said, desk)
        if desk:
            readings.methods(results, desk)
        _results(results, by, [remark.text for remark in said if not remark.is_doubt])


def _results(results: Results, by: list[str] | None, routine: list[str]) -> None:
    by = results.usual_grouping() if by is None else by
    offered = list(dict.fromkeys([*results.labels, *by, "kind", "node_count"]))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by = st.multiselect(
            "Mean ± standard deviation, by",
            offered,
            by,
            key=f"study-by-{hash((*offered, *by))}",
            width=420,
            persist_state="session",
        )
        st.download_button(
            "Summary as LaTeX",
            lambda: summary.latex_table(results, by),
            "study.tex",
            "text/x-tex",
            on_click="ignore",
        )
        st.download_button(
            "All runs as CSV",
            lambda: records_csv(list(results.records())),
            "study.csv",
            "text/csv",
            on_click="ignore",
        )
    lines = summary.lines(results, by)
    numbers = {name: st.column_config.Column(alignment="right") for name in list(lines[0])[len(by) :]}
    st.dataframe(lines, hide_index=True, key="study-summary", column_config=numbers)
    if routine:
        with st.expander(f"{counted(len(routine), 'note')} on how the runs were read and scored"):
            for line in routine:
                say(line)
    _charts(results, ["method"] if "method" in by else by[-1:])
    recurring.show(results, by, _choose)
    if (runs := st.expander(f"All {counted(len(results), 'run')}", key="study-runs", on_change="rerun")).open:
        with runs:
            openable(results.records(), "study-table", partial(_choose, results))


def _charts(results: Results, by: list[str]) -> None:
    if not (series := series_of(results, by)):
        return
    titles = (
        "**SID of each run.** Click one to see why.",
        "**SID against SHD.** Points are spread a little sideways.",
    )
    for column, title, draw in zip(st.columns(2, gap="medium"), titles, (distributions, sid_against_shd)):
        with column:
            st.markdown(title)
            key = f"study-{draw.__name__}"
            chart(draw(results, series), key, partial(_choose, results))


def _choose(results: Results, row: int) -> None:
    """In a callback, which cannot change the page."""
    st.session_state[_CHOSEN] = results, row


def _open(session: Session, results: Results, row: int) -> None:
    run, name = results.run(row), results.name(row)
    title = PurePath(name).name if name_of(run.estimate) else name
    session.load(workspace_of(run, results.options, f"From the study: {isolated(name)}.", title))
    session.look(adjustment=results.options.adjustment)
