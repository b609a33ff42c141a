"""The page that runs the paper's experiments."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import streamlit as st

from sidviz.board.state.session import Session
from sidviz.board.state.workspace import from_graphs
from sidviz.figures import charts
from sidviz.formats.tables.table import records_csv
from sidviz.graph import Graph
from sidviz.graph.pacing import Progress
from sidviz.simulate import estimators, workers
from sidviz.studies.batches import rows_of
from sidviz.studies.conclusions.remarks import remarks
from sidviz.studies.conclusions.summary import Mean
from sidviz.studies.paper import experiments
from sidviz.studies.paper.experiments import DEFAULT_RUNS, Simulated, settings
from sidviz.studies.paper.published import FINDINGS, published, published_settings
from sidviz.studies.results import ScoredRuns
from sidviz.studies.rows import ScoredRow
from sidviz.studies.runs import Options
from sidviz.ui.common.widgets import (
    chart,
    download,
    in_a_row,
    kept,
    on_request,
    one_of,
    only_work_shown_here,
    own_jobs,
    refusals,
    say,
)

_TITLES = {"methods": "Comparing methods", "sid-vs-shd": "SID against SHD", "scaling": "Scaling"}
_LEVELS = {0.05: "0.05", 0.01: "0.01 (the paper's, inferred)", 0.001: "0.001"}
_INTRODUCTIONS = {
    "sid-vs-shd": (
        "Pairs of independent random DAGs, at 5 nodes (dense) and 20 nodes (sparse). SHD says little "
        "about SID, while SID equals the number of linear effects that come out wrong."
    ),
    "methods": (
        "Data from a linear Gaussian model on a sparse random DAG, and each method's estimate against it. "
        "The paper does not state its significance level for PC and CPC: 0.01 is inferred from the match "
        "with its SHD."
    ),
    "scaling": (
        "The time for one SID between two random DAGs: sparse (0.75 edges per node) and dense "
        "(edge probability 0.3)."
    ),
}


@dataclass
class _Outcome:
    """The runs of an experiment, and the rows of those that have finished."""

    runs: list[Simulated]
    rows: list[ScoredRow] = field(default_factory=list)

    @property
    def tally(self) -> str:
        return f"{len(self.rows):,} of {len(self.runs):,} runs"

    def fill(self, progress: Progress) -> None:
        tasks = [partial(rows_of, [run], Options()) for run in self.runs]
        with closing(workers.spread(tasks, lambda: progress(len(self.rows) / len(tasks)))) as rows:
            for row in rows:
                self.rows += row


def show(session: Session, explorer: st.Page) -> None:
    with only_work_shown_here(), refusals("error"):
        _page(session, explorer)


def _page(session: Session, explorer: st.Page) -> None:
    st.header("The paper's experiments")
    name = one_of("Experiment", _TITLES, format_func=_TITLES.__getitem__, **kept("experiment"))
    say(_INTRODUCTIONS[name], "muted")
    outcomes: dict[str, _Outcome] = st.session_state.setdefault("outcomes", {})
    with st.container():
        for other, each in outcomes.items():
            if other != name and own_jobs().is_running(other):
                on_request(other, id(each), f"“{_TITLES[other]}” goes on: {each.tally}", each.fill, False)
    with in_a_row("bottom"):
        plan = _settings(name)
        started = st.button("Run", type="primary", icon=":material/play_arrow:")
    if name == "methods" and estimators.available() != list(estimators.METHODS):
        say(f"PC, CPC and GES need the package causal-learn. {estimators.INSTALL_HINT}", "warning")
    if started:
        outcomes[name] = _Outcome(plan())
    if (outcome := outcomes.get(name)) is None:
        _the_paper(name)
        return
    with st.container(), refusals("error"):
        on_request(name, id(outcome), outcome.tally, outcome.fill, started)
    if not own_jobs().is_running(name):
        _results(name, outcome, session, explorer)


def _settings(name: str) -> Callable[[], list[Simulated]]:
    """Shows the settings of an experiment. Returns a function that makes its runs, or refuses to."""
    if name == "methods":
        offered = estimators.available()
        methods = st.multiselect("Methods", offered, offered, width=420, **kept("methods"))
        nodes = st.multiselect("Nodes", [5, 10, 20, 40], [5], width=190, **kept("methods-Nodes"))
        samples = st.multiselect("Samples", [100, 1000], [100], width=190, **kept("methods-Samples"))
        label = "Level for PC and CPC"
        alpha = st.selectbox(label, _LEVELS, format_func=_LEVELS.__getitem__, width=250, **kept("alpha"))
    elif name == "scaling":
        usual = list(experiments.SCALING_NODES)
        nodes = st.multiselect("Nodes", [*usual, 1000, 2000], usual, width=620, **kept("scaling-Nodes"))
    most = 10_000 if name == "sid-vs-shd" else 1000
    runs = st.number_input(
        "Runs of each", 1, most, DEFAULT_RUNS[name], width=130, **kept(f"{name}-Runs of each")
    )
    seed = st.number_input("Seed", 0, 10**9, 0, width=130, **kept(f"{name}-Seed"))
    if name == "methods":
        return lambda: experiments.methods(runs, seed, methods, sorted(nodes), sorted(samples), alpha)
    if name == "scaling":
        return lambda: experiments.scaling(runs, seed, sorted(nodes))
    return lambda: experiments.sid_vs_shd(runs, seed)


def _results(name: str, outcome: _Outcome, session: Session, explorer: st.Page) -> None:
    rows = outcome.rows.copy()
    if len(rows) < len(outcome.runs):
        say(f"Stopped after {outcome.tally}.", "warning")
    if not rows:
        return
    results = ScoredRuns.of(outcome.runs[: len(rows)], rows, Options())
    if results.failed.any():
        say(remarks(results)[0].text, "warning")
    st.dataframe(experiments.summarise(name, results), hide_index=True, height="content")
    {"sid-vs-shd": _histograms, "methods": _beside_the_paper, "scaling": _times}[name](results)
    lines = experiments.records(name, results)

    st.subheader("Single runs")
    table, actions = st.columns([4, 1])
    picked = table.dataframe(
        lines,
        hide_index=True,
        height=280,
        on_select="rerun",
        selection_mode="single-row-required",
        key=f"runs-{id(outcome)}",
    )
    number = (picked.selection.rows or [0])[0]
    run = outcome.runs[number]

    def rebuild(progress: Progress) -> tuple[Graph, Graph]:
        return workers.call(run.graphs, lambda: progress(0))

    with actions:
        opened = st.button("Open in the explorer", type="primary", width="stretch")
        if graphs := on_request("rebuild", run, "Rebuilding", rebuild, opened):
            own_jobs().forget("rebuild")
            note = f"From the experiment “{_TITLES[name]}”: {results.name(number)}."
            session.load(from_graphs(*graphs, note))
            session.look(adjustment="parents")
            session.episodes.skip_entry()
            st.switch_page(explorer)
        download("Download CSV", lambda: records_csv(lines), f"{name}.csv", mime="text/csv", width="stretch")


def _histograms(results: ScoredRuns) -> None:
    others = {"shd": "SHD", "wrong_effects": "wrong linear effects", "sid_minimal": "SID with smallest sets"}
    for (nodes, density), group in settings(results, "nodes", "density").items():
        st.markdown(f"**{nodes} nodes, {density}**")
        for column, (key, title) in zip(st.columns(3), others.items()):
            x, y = (group.columns[each].astype(int).tolist() for each in (key, "sid"))
            figure = charts.joint_histogram(x, y, title, "SID")
            with column:
                chart(figure, f"{nodes}-{key}")


def _the_paper(name: str) -> None:
    st.subheader("What the paper found")
    if name in FINDINGS:
        st.markdown(f"{FINDINGS[name]} **Run** draws your own.")
        return
    say("Tables 1 and 2 of Peters and Bühlmann, over 100 runs each. Run sets yours beside them.", "muted")
    chosen = [st.session_state[f"methods-{label}"] for label in ("Samples", "Nodes")]
    tables = published_settings()
    for setting in [each for each in product(*map(sorted, chosen)) if each in tables] or list(tables)[:1]:
        _means(*setting, dict.fromkeys(tables[setting]))


def _beside_the_paper(results: ScoredRuns) -> None:
    for (samples, nodes), setting in settings(results, "samples", "nodes").items():
        _means(samples, nodes, {method: group for (method,), group in settings(setting, "method").items()})


def _means(samples: int, nodes: int, by_method: Mapping[str, ScoredRuns | None]) -> None:
    """A row of charts with the paper's means, and with those of any runs."""
    titles = {"sid_lower": "SID, lower bound", "sid_upper": "SID, upper bound", "shd": "SHD"}
    st.markdown(f"**{nodes} nodes, {samples:,} samples**: mean and standard deviation")
    for column, (key, title) in zip(st.columns(3), titles.items()):
        spreads = [None if group is None else Mean.of(group.columns[key]) for group in by_method.values()]
        ours = [(each.mean, each.sd if each.runs > 1 else 0.0) if each else None for each in spreads]
        paper = [published(samples, nodes, method).get(key) for method in by_method]
        with column:
            figure = charts.beside_published(list(by_method), {"here": ours, "paper": paper}, title)
            chart(figure, f"{samples}-{nodes}-{key}")


def _times(results: ScoredRuns) -> None:
    series = {
        density: (group.labels["nodes"].tolist(), group.columns["seconds"].tolist())
        for (density,), group in settings(results, "density").items()
    }
    chart(charts.times_by_size(series), "times")
