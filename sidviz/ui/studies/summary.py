"""A scored study on the page: the answer first, then the chart, the table, the habits and every run."""

from collections.abc import Sequence
from functools import lru_cache, partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sidviz.figures.study.chart import Chart
from sidviz.figures.study.pages import chart_html, grid_html, study_report
from sidviz.formats.tables.table import records_csv
from sidviz.graph.phrases import counted
from sidviz.studies.conclusions import grid, latex
from sidviz.studies.conclusions.grouping import usual_grouping
from sidviz.studies.conclusions.remarks import Remark, remarks
from sidviz.studies.conclusions.summary import TITLES, usual_scores
from sidviz.studies.conclusions.verdict import Verdict, verdict
from sidviz.studies.finding.saving import as_zip
from sidviz.studies.results import TRUTH, ScoredRuns
from sidviz.ui.common import components
from sidviz.ui.common.visitor import ask_for_run
from sidviz.ui.common.widgets import download, in_a_row, kept, one_of, openable, own_jobs, say, stoppable
from sidviz.ui.studies import readings, recurring
from sidviz.ui.studies.desk import Desk


class Digest:
    """What the page says of one set of results, worked out once for each grouping."""

    def __init__(self, results: ScoredRuns) -> None:
        self.results, self.usual, self.verdict = results, usual_grouping(results), verdict(results)
        self.remarks = lru_cache(2)(partial(remarks, results))
        self.chart = lru_cache(4)(
            lambda by, score: chart_html(Chart(results, by, score), "Click a mark to see why.")
        )
        self.table = lru_cache(2)(lambda by, score: grid_html(grid.usual(results, by, score)))


def show(results: ScoredRuns, given_by: list[str] | None, desk: Desk | None, bar: DeltaGenerator) -> None:
    """Shows the answer, the chart and the table. The example has no desk.

    ``bar`` is the container at the top of the page, which gets the downloads.
    """
    digest: Digest | None = st.session_state.get("study-digest")
    if digest is None or digest.results is not results:
        digest = st.session_state["study-digest"] = Digest(results)
    usual = digest.usual if given_by is None else given_by
    offered = list(dict.fromkeys([*results.labels, *usual, TRUTH, "kind", "node_count"]))
    key = f"study-by-{hash((*offered, *usual))}"
    if desk:
        readings.methods(results, desk)
    if results.failed.all():
        readings.doubts(digest.remarks(None), desk)
        return
    doubts, answer = st.container(key="study-doubts"), st.container(key="study-answer")
    scores = [score for score in usual_scores(results) if score != "sid_upper"]
    with in_a_row(key="study-controls"):
        names = TITLES | {"sid_lower": "SID"}
        score = one_of("Score", scores, format_func=names.__getitem__, **kept(f"study-score-{len(scores)}"))
        say("by", "muted", width="content")
        options = kept(key, width=380, label_visibility="collapsed", placeholder="nothing: pool all runs")
        chosen = st.multiselect("Group by", offered, usual, **options)
        by = tuple(chosen)
        said: list[Remark] = digest.remarks(by)
        say(" ".join(each.text for each in said if each.kind == "pooled"), "muted")
    with doubts:
        readings.doubts(said, desk)
    with answer:
        _answer(digest.verdict, is_in_doubt=any(each.is_doubt and each.remedies for each in said))
    components.markup(digest.chart(by, score), "study-chart", partial(ask_for_run, results))
    title = desk.title if desk else "The example"
    with bar:
        _downloads(results, title, by, score, given_by if chosen == usual else chosen)
    st.subheader("The table")
    columns = ("sid_lower", "sid_upper") if score == "sid_lower" and results.has_ranges else (score,)
    components.markup(digest.table(by, columns), "study-table")
    say(" ".join(each.text for each in said if each.kind == "which-shd"), "muted")
    recurring.show(results, chosen, digest.verdict and digest.verdict.leader)
    routine = [each.text for each in said if not each.is_doubt and each.kind not in ("pooled", "which-shd")]
    if routine:
        with st.expander(f"{counted(len(routine), 'note')} on how the runs were read and scored"):
            for line in routine:
                say(line)
    if (runs := st.expander(f"All {counted(len(results), 'run')}", key="study-runs", on_change="rerun")).open:
        with runs:
            openable(results.records(), "study-all", partial(ask_for_run, results))


def _answer(found: Verdict | None, is_in_doubt: bool) -> None:
    if found and is_in_doubt:
        say(f"As the files are read so far: {found.headline}", "muted")
    elif found:
        say(found.headline, "lead")
        say(" ".join(found.details))


def _downloads(
    results: ScoredRuns, title: str, by: Sequence[str], score: str, saved_by: list[str] | None
) -> None:
    menu = st.popover("Save and export", icon=":material/download:", key="study-save", on_change="rerun")
    if not menu.open:
        own_jobs().forget("study-report")
        return
    button = partial(download, width="stretch")
    with menu:
        button("The study, as a zip that opens again", lambda: as_zip(results, saved_by), "study.zip")
        # The habits can take long, so the report is made where it can be stopped.
        make = partial(study_report, results, by, title)
        if report := stoppable("study-report", (results, by), "Writing the report", make):
            button("A report, as one HTML file", lambda: report, "study.html")
        button("The chart as SVG", Chart(results, by, score).document, "study.svg")
        button("The table as LaTeX", lambda: latex.table(grid.usual(results, by)), "study.tex")
        button("All runs as CSV", lambda: records_csv(list(results.records())), "study.csv")
